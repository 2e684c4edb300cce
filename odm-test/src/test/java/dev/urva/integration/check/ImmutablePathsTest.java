package dev.urva.integration.check;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Updates.combine;
import static com.mongodb.client.model.Updates.set;
import static com.mongodb.client.model.Updates.setOnInsert;
import static dev.urva.integration.support.Values.get;
import static dev.urva.integration.support.Values.with;
import static dev.urva.integration.support.Values.without;
import static dev.urva.mongo.Options.castOnly;
import static dev.urva.mongo.Options.enforceSchema;
import static dev.urva.mongo.Options.returnUpdated;
import static dev.urva.mongo.Options.runValidators;
import static dev.urva.mongo.Options.upsert;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.map;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.client.model.UpdateOneModel;
import dev.urva.annotation.Immutable;
import dev.urva.annotation.Version;
import dev.urva.error.StrictModeException;
import dev.urva.error.VersionConflictException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Deployment;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.Model;
import dev.urva.mongo.Option;
import dev.urva.schema.Schema;
import dev.urva.schema.Strict;
import dev.urva.test.NeedsRealServer;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.bson.Document;
import org.bson.codecs.pojo.annotations.BsonProperty;
import org.bson.conversions.Bson;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** No write changes an immutable value by way of what holds it, or sets a version back. */
@Tag(Deployment.MATRIX)
class ImmutablePathsTest extends DatabaseTest {
    private static final String STORED =
            "{_id: 1, code: 'c', main: {sku: 'a', qty: 1}, byName: {k: {sku: 'a', qty: 1}, other: {sku: 'o'}}, lines: [{sku: 'a', qty: 1}, {sku: 'b', qty: 2}]}";

    record Line(@Immutable String sku, Integer qty) {}

    static class MutableLine {
        @Immutable
        String sku;

        Integer qty;
    }

    record Order(int id, @Immutable String code, Line main, Map<String, Line> byName, List<Line> lines) {}

    static class MutableOrder {
        int id;

        @Immutable
        String code;

        MutableLine main;
        Map<String, MutableLine> byName;
        List<MutableLine> lines;
    }

    record Counter(
            int id, Integer n, @Version @BsonProperty("__v") Integer version) {}

    static class MutableCounter {
        int id;
        Integer n;

        @Version
        @BsonProperty("__v")
        Integer version;
    }

    private static final Shape ORDER = Shape.of(Order.class, MutableOrder.class, () -> {
        Schema line = embedded()
                .withoutVersionKey()
                .strict(Strict.THROW)
                .path("sku", string().immutable())
                .path("qty", int32())
                .build();
        return numbered()
                .withoutVersionKey()
                .path("code", string().immutable())
                .path("main", subdocument(line))
                .path("byName", map(subdocument(line)))
                .path("lines", array(subdocument(line)));
    });

    private static final Shape COUNTER = Shape.of(
            Counter.class,
            MutableCounter.class,
            () -> numbered().path("n", int32()).optimisticConcurrency());

    private static void assertImmutable(String path, ThrowingCallable write) {
        assertThatThrownBy(write)
                .isInstanceOfSatisfying(
                        StrictModeException.class, e -> assertThat(path).endsWith(e.path()));
    }

    static Stream<Arguments> settingTheHolderIsRefusedAtEveryLevel() {
        return Kind.times(
                Arguments.of("{$set: {main: {sku: 'z', qty: 5}}}", "main.sku"),
                Arguments.of("{$unset: {main: 1}}", "main.sku"),
                Arguments.of("{$max: {main: {sku: 'z', qty: 1}}}", "main.sku"),
                Arguments.of("{$min: {'lines.1': {sku: 'a', qty: 1}}}", "lines.1.sku"),
                Arguments.of("{$rename: {'byName.other': 'byName.k'}}", "byName.k.sku"),
                Arguments.of("{$set: {main: {qty: 5}}}", "main.sku"),
                Arguments.of("{$set: {'byName.k': {sku: 'z'}}}", "byName.k.sku"),
                Arguments.of("{$set: {byName: {k: {sku: 'z'}}}}", "byName.k.sku"),
                Arguments.of("{$set: {'lines.1': {sku: 'z', qty: 9}}}", "lines.1.sku"),
                Arguments.of("{$set: {'lines.$[]': {sku: 'a'}}}", "lines.1.sku"),
                Arguments.of("{$set: {lines: [{sku: 'a', qty: 1}, {sku: 'z', qty: 2}]}}", "lines.1.sku"));
    }

    @ParameterizedTest
    @MethodSource
    @NeedsRealServer("transactions")
    void settingTheHolderIsRefusedAtEveryLevel(Kind kind, String text, String path) {
        Model<Object> model = model(kind, ORDER);
        store(STORED);
        for (Option.Checking level : List.of(castOnly(), runValidators(), enforceSchema())) {
            for (Bson filter : List.of(eq("_id", 1), empty())) {
                assertImmutable(path, () -> model.updateOne(filter, json(text), level));
                assertImmutable(path, () -> model.updateMany(filter, json(text), level));
                assertImmutable(path, () -> model.findOneAndUpdate(filter, json(text), level, returnUpdated()));
                assertThatThrownBy(() -> model.bulkWrite(List.of(new UpdateOneModel<>(filter, json(text))), level))
                        .hasCauseInstanceOf(StrictModeException.class);
            }
        }
        assertStored(STORED);
    }

    static Stream<Arguments> whatKeepsOrRemovesItsOwnerIsAccepted() {
        return Kind.times(
                "{$set: {main: {sku: 'a', qty: 5}}}",
                "{$set: {'byName.j': {sku: 'z'}}}",
                "{$unset: {'byName.k': 1}}",
                "{$set: {lines: [{sku: 'b', qty: 2}, {sku: 'n', qty: 7}]}}",
                "{$push: {lines: {$each: [{sku: 'z', qty: 1}], $slice: -2}}}");
    }

    @ParameterizedTest
    @MethodSource
    void whatKeepsOrRemovesItsOwnerIsAccepted(Kind kind, String text) {
        Model<Object> model = model(kind, ORDER);
        for (Option.Checking level : List.of(castOnly(), enforceSchema())) {
            things.deleteMany(empty());
            store(STORED);
            assertThat(model.updateOne(eq("_id", 1), json(text), level).getModifiedCount())
                    .isEqualTo(1);
        }
    }

    static Stream<Arguments> aPipelineIsRefusedToo() {
        return Kind.times(
                Arguments.of("{$set: {code: {$toUpper: '$code'}}}", "code"),
                Arguments.of("{$unset: 'main'}", "main.sku"),
                Arguments.of("{$set: {main: {sku: 'z'}}}", "main.sku"),
                Arguments.of("{$set: {'byName.k.sku': 'z'}}", "byName.k.sku"),
                Arguments.of("{$project: {main: 1}}", "code"),
                Arguments.of("{$replaceWith: {_id: 1, main: '$main'}}", "code"),
                Arguments.of("{$replaceWith: {$mergeObjects: ['$$ROOT', {code: 'z'}]}}", "code"),
                Arguments.of("{$set: {main: {$literal: {sku: 'z'}}}}", "main.sku"),
                Arguments.of("{$set: {'lines.sku': {$ifNull: ['$lines.sku', 'z']}}}", "lines.0.sku"),
                Arguments.of(
                        "{$set: {lines: {$map: {input: '$lines', in: {sku: 'z', qty: '$$this.qty'}}}}}",
                        "lines.0.sku"));
    }

    @ParameterizedTest
    @MethodSource
    @NeedsRealServer("transactions")
    void aPipelineIsRefusedToo(Kind kind, String stage, String path) {
        Model<Object> model = model(kind, ORDER);
        store(STORED);
        for (Option.Checking level : List.of(castOnly(), enforceSchema())) {
            assertImmutable(path, () -> model.updateOne(empty(), List.of(json(stage)), level));
            assertImmutable(path, () -> model.updateMany(empty(), List.of(json(stage)), level));
            assertThat(model.updateOne(empty(), List.of(json("{$set: {code: {$ifNull: ['$code', 'z']}}}")), level)
                            .getMatchedCount())
                    .isEqualTo(1);
        }

        assertStored(STORED);
    }

    @ParameterizedTest
    @EnumSource
    void asAreASaveAndAReplacement(Kind kind) {
        Model<Object> model = model(kind, ORDER);
        store(STORED);
        Map<String, Object> other = Map.of("sku", "z", "qty", 1);
        assertImmutable("main.sku", () -> model.save(with(first(model), "main", other)));
        assertImmutable("main.sku", () -> model.save(without(first(model), "main")));
        assertImmutable("lines.0.sku", () -> model.save(with(first(model), "lines.0", other)));
        Object replacement = model.newDocument(Document.parse(STORED.replace("{k: {sku: 'a'", "{k: {sku: 'z'")));
        assertImmutable("byName.k.sku", () -> model.save(with(first(model), "byName", get(replacement, "byName"))));
        assertImmutable("byName.k.sku", () -> model.replaceOne(empty(), replacement));
        assertStored(STORED);
    }

    static Stream<Arguments> anUpdateCannotSetTheVersionBack() {
        return Kind.times(
                "{$set: {__v: 0}}",
                "{$unset: {__v: 1}}",
                "{$inc: {__v: -1}}",
                "{$inc: {__v: 0}}",
                "{$min: {__v: 1}}",
                "{$mul: {__v: 0}}",
                "{$rename: {n: '__v'}}");
    }

    @ParameterizedTest
    @MethodSource
    void anUpdateCannotSetTheVersionBack(Kind kind, String update) {
        store("{_id: 1, n: 1, __v: 5}");
        assertThatThrownBy(() -> model(kind, COUNTER).updateOne(empty(), json(update)))
                .isInstanceOf(StrictModeException.class)
                .hasMessageContaining("is the version");
        assertStored("{_id: 1, n: 1, __v: 5}");
    }

    @ParameterizedTest
    @EnumSource
    @NeedsRealServer("pipeline updates")
    void everyOtherWriteRaisesIt(Kind kind) {
        Model<Object> model = model(kind, COUNTER);
        store("{_id: 1, n: 1, __v: 5}");
        model.updateOne(eq("__v", 5), set("__v", 6));
        model.updateOne(eq("_id", 1), combine(set("n", 2), setOnInsert("__v", 0)), upsert());
        model.updateOne(empty(), List.of(json("{$replaceWith: {_id: 1, n: 3, __v: 0}}")));
        model.updateOne(empty(), List.of(json("{$project: {n: 1}}")));
        assertThatThrownBy(() -> model.updateOne(empty(), List.of(json("{$unset: '__v'}"))))
                .isInstanceOf(StrictModeException.class);
        assertThatThrownBy(() -> model.save(with(with(first(model), "n", 4), "__v", 0)))
                .isInstanceOfAny(StrictModeException.class, VersionConflictException.class);
        assertStored("{_id: 1, n: 3, __v: 9}");
    }
}
