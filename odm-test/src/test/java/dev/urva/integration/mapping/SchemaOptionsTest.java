package dev.urva.integration.mapping;

import static com.mongodb.client.model.Filters.and;
import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Updates.combine;
import static com.mongodb.client.model.Updates.inc;
import static com.mongodb.client.model.Updates.push;
import static com.mongodb.client.model.Updates.set;
import static com.mongodb.client.model.Updates.unset;
import static dev.urva.mongo.Options.projection;
import static dev.urva.mongo.Options.runValidators;
import static dev.urva.mongo.Options.select;
import static dev.urva.mongo.Options.upsert;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.number;
import static dev.urva.schema.Types.self;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static dev.urva.test.ValidationAssertions.assertInvalid;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.client.model.Projections;
import com.mongodb.client.model.UpdateOneModel;
import com.mongodb.client.model.UpdateOptions;
import dev.urva.document.Doc;
import dev.urva.error.DocumentNotFoundException;
import dev.urva.error.StrictModeException;
import dev.urva.error.VersionConflictException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.mongo.Model;
import dev.urva.schema.Schema;
import dev.urva.schema.Strict;
import dev.urva.test.NeedsRealServer;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.bson.Document;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class SchemaOptionsTest extends DatabaseTest {
    private Model<Doc> at(long second, Schema schema) {
        return odmBuilder()
                .clock(Clock.fixed(Instant.ofEpochSecond(second), ZoneOffset.UTC))
                .build()
                .model("Thing", schema);
    }

    private static Doc fresh(Model<Doc> model) {
        return model.newDocument(Map.of("_id", 1, "n", 7));
    }

    static Stream<Consumer<Model<Doc>>> writes() {
        return Stream.of(
                m -> m.save(m.findById(1).orElseGet(() -> fresh(m)).set("n", 9)),
                m -> m.updateOne(eq("_id", 1), inc("n", 1), upsert()),
                m -> m.updateMany(eq("_id", 1), inc("n", 1), upsert()),
                m -> m.findOneAndUpdate(eq("_id", 1), inc("n", 1), upsert()),
                m -> m.updateOne(eq("_id", 1), List.of(json("{$set: {n: 5}}")), upsert()),
                m -> m.replaceOne(eq("_id", 1), fresh(m), upsert()),
                m -> m.findOneAndReplace(eq("_id", 1), fresh(m), upsert()),
                m -> m.bulkWrite(
                        List.of(new UpdateOneModel<>(eq("_id", 1), inc("n", 1), new UpdateOptions().upsert(true)))));
    }

    @ParameterizedTest
    @MethodSource("writes")
    @NeedsRealServer("pipeline updates")
    void everyWriteKeepsTimestampsAndRaisesTheVersion(Consumer<Model<Doc>> write) {
        Schema schema = numbered()
                .path("n", number())
                .timestamps()
                .optimisticConcurrency()
                .build();
        write.accept(at(1, schema));
        assertThat(first(at(0, schema)).toMap())
                .containsEntry("createdAt", Instant.ofEpochSecond(1))
                .containsEntry("updatedAt", Instant.ofEpochSecond(1));
        things.deleteMany(empty());
        Doc stale = at(1, schema).insertMany(List.of(fresh(at(1, schema)))).get(0);
        write.accept(at(2, schema));
        assertThat(first(at(0, schema)).toMap())
                .containsEntry("createdAt", Instant.ofEpochSecond(1))
                .containsEntry("updatedAt", Instant.ofEpochSecond(2))
                .containsEntry("__v", 1);
        assertThatThrownBy(() -> at(3, schema).save(stale.set("n", 0))).isInstanceOf(VersionConflictException.class);
        things.deleteMany(empty());
        assertThatThrownBy(() -> at(3, schema).save(stale)).isInstanceOf(DocumentNotFoundException.class);
    }

    @Test
    void subdocumentsKeepTheirOwnTimestamps() {
        Schema schema = numbered()
                .path(
                        "notes",
                        array(subdocument(
                                embedded().path("text", string()).timestamps().build())))
                .build();
        at(1, schema).create(Map.of("_id", 1, "notes", List.of(Map.of(), Map.of(), Map.of())));
        at(2, schema).save(first(at(2, schema)).set("notes.1.text", "b"));
        at(3, schema).updateOne(empty(), set("notes.2.text", "c"));
        at(4, schema).updateOne(empty(), push("notes", new Document()));
        assertThat(first(at(0, schema)).getList("notes", Doc.class))
                .extracting(note -> note.get("updatedAt", Instant.class).getEpochSecond())
                .containsExactly(1L, 2L, 3L, 4L);
    }

    @Test
    @NeedsRealServer("pipeline updates")
    void immutablePathsKeepTheirValues() {
        Model<Doc> model = model(numbered()
                .path("code", string().immutable())
                .path("list", array(number()).immutable())
                .withoutVersionKey());
        model.updateOne(eq("_id", 1), set("code", "a"), upsert());
        model.updateOne(eq("_id", 1), combine(unset("code"), push("list", 1)));
        model.replaceOne(eq("_id", 1), model.newDocument(Map.of("code", "b")));
        Doc doc = first(model);
        doc.getList("list", Number.class).add(1);
        assertThatThrownBy(() -> model.save(doc)).isInstanceOf(StrictModeException.class);
        assertStored("{_id: 1, code: 'a', list: []}");
        Model<Doc> strict = model(numbered().path("code", string().immutable()).strict(Strict.THROW));
        assertThatThrownBy(() -> first(strict).set("code", "b")).hasMessage("Path `code` is immutable");
        assertThatThrownBy(() -> strict.updateOne(empty(), set("code", "b"))).hasMessage("Path `code` is immutable");
    }

    @Test
    void hiddenPathsLoadOnlyOnRequest() {
        Model<Doc> model = model(numbered()
                .path("name", string())
                .path("auth.hash", string().required().select(false)));
        store("{_id: 1, auth: {hash: 'h'}}");
        assertThat(first(model).has("auth.hash")).isFalse();
        assertThat(model.findOneAndUpdate(empty(), set("name", "a"))
                        .orElseThrow()
                        .has("auth.hash"))
                .isFalse();
        assertThat(first(model, select("auth.hash")).get("auth.hash")).isEqualTo("h");
        model.save(first(model).set("auth", Map.of()).set("name", "b"));
        assertStored("{_id: 1, auth: {hash: 'h'}, name: 'b'}");
    }

    @Test
    void anUpsertGetsTheDefaultsThatNothingElseGives() {
        Model<Doc> model = model(numbered()
                .path("a", number().defaultValue(1))
                .path("b", number().defaultValue(2))
                .path("c.d", number().defaultValue(3))
                .path("list", array(number())));
        model.updateOne(and(eq("_id", 1), eq("a", 9)), set("b", 8), upsert());
        assertStored("{_id: 1, a: 9, b: 8, c: {d: 3}, list: [], __v: 0}");
    }

    @Test
    void validateModifiedOnlyStillReportsRejectedInput() {
        Model<Doc> model = model(numbered()
                .path("a", number().min(5))
                .path("sub", subdocument(embedded().path("n", number()).build()))
                .validateModifiedOnly());
        store("{_id: 1, a: 1, sub: {n: 1}}");
        assertInvalid(() -> model.save(first(model).set("sub.n", "x"))).onlyAt("sub.n");
        assertThat(model.save(first(model).set("sub.n", 2)).isModified()).isFalse();
    }

    @Test
    void theStoredShardKeyGoesIntoTheFilterOfASave() {
        Model<Doc> model =
                model(numbered().path("region", string()).path("n", number()).shardKey("region"));
        store("{_id: 1, region: 'eu'}");
        Doc doc = first(model, projection(Projections.include("n"))).set("region", "us");
        assertThat(updateOf(() -> model.save(doc)).get("q")).isEqualTo(json("{_id: 1, region: 'eu'}"));
    }

    @Test
    void strictModesAndRecursionHoldOnUpdates() {
        store("{_id: 1}");
        model(numbered().strict(Strict.KEEP)).updateOne(empty(), set("free", 1));
        assertInvalid(() -> model(numbered().path("n", number().notNull()).path("next", self()))
                        .updateOne(empty(), set("next.next.n", null), runValidators()))
                .onlyAt("next.next.n");
        assertInvalid(() ->
                        model(numbered().path("n", number()).strictCasting()).updateOne(empty(), set("n", "1")))
                .hasCastError("n");
        assertStored("{_id: 1, free: 1}");
    }
}
