package dev.urva.integration.check;

import static com.mongodb.client.model.Filters.and;
import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Filters.in;
import static com.mongodb.client.model.Filters.or;
import static com.mongodb.client.model.Filters.regex;
import static com.mongodb.client.model.Updates.inc;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.integration.support.Values.pushed;
import static dev.urva.integration.support.Values.with;
import static dev.urva.mongo.Options.collation;
import static dev.urva.mongo.Options.enforceSchema;
import static dev.urva.mongo.Options.multi;
import static dev.urva.mongo.Options.returnUpdated;
import static dev.urva.mongo.Options.upsert;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.map;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static dev.urva.test.ValidationAssertions.assertInvalid;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.mongodb.client.model.Collation;
import com.mongodb.client.model.CollationStrength;
import com.mongodb.client.model.UpdateOneModel;
import com.mongodb.client.model.WriteModel;
import com.mongodb.client.result.UpdateResult;
import dev.urva.annotation.ConstructorChecks;
import dev.urva.annotation.Unique;
import dev.urva.error.UniqueViolationException;
import dev.urva.error.ValidationException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Deployment;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.BatchException;
import dev.urva.mongo.BatchResult;
import dev.urva.mongo.Model;
import dev.urva.mongo.UpdateRoute;
import dev.urva.schema.Schema;
import dev.urva.test.NeedsRealServer;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Size;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.Document;
import org.bson.conversions.Bson;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Under {@code enforceSchema()}, a guard fails an update that would break a declared rule. */
@Tag(Deployment.MATRIX)
class GuardsTest extends DatabaseTest {
    private static final String STORED = "{_id: 1, sku: 'a', stock: 3, tags: ['a', 'b'], note: 'x'}";

    record Part(@NotNull String name, @Min(0) Integer qty) {}

    static class MutablePart {
        @NotNull
        String name;

        @Min(0)
        Integer qty;
    }

    record Product(
            int id,
            @Unique String sku,
            @Min(0) @Max(10) Integer stock,
            Integer sold,
            @Size(min = 1, max = 3) List<String> tags,
            Part main,
            Map<String, Part> spares,
            List<Part> parts,
            String note) {}

    static class MutableProduct {
        int id;

        @Unique
        String sku;

        @Min(0)
        @Max(10)
        Integer stock;

        Integer sold;

        @Size(min = 1, max = 3)
        List<String> tags;

        MutablePart main;
        Map<String, MutablePart> spares;
        List<MutablePart> parts;
        String note;
    }

    private static final Shape PRODUCT = Shape.of(Product.class, MutableProduct.class, () -> {
        Schema part = embedded()
                .withoutVersionKey()
                .path("name", string().required())
                .path("qty", int32().min(0))
                .build();
        return numbered()
                .withoutVersionKey()
                .path("sku", string().unique())
                .path("stock", int32().min(0).max(10))
                .path("sold", int32())
                .path("tags", array(string()).minSize(1).maxSize(3))
                .path("main", subdocument(part))
                .path("spares", map(subdocument(part)))
                .path("parts", array(subdocument(part)).noDefault())
                .path("note", string());
    });

    private Model<Object> products(Kind kind, String... documents) {
        Model<Object> model =
                PRODUCT.model(odmBuilder().checking(enforceSchema()).build(), kind, "Thing");
        model.schema()
                .path("note", String.class)
                .validate(note -> !"bad".equals(note))
                .kind("polite");
        model.init();
        store(documents);
        return model;
    }

    static Stream<Arguments> aValidUpdateIsOneCommand() {
        return Kind.times(
                "{$inc: {stock: -3}}",
                "{$inc: {sold: 1}}",
                "{$mul: {stock: 3}}",
                "{$min: {stock: 0}}",
                "{$max: {stock: 10}}",
                "{$push: {tags: 'c'}}",
                "{$push: {tags: {$each: ['c', 'd'], $slice: -3}}}",
                "{$addToSet: {tags: {$each: ['a', 'b', 'c']}}}",
                "{$pop: {tags: 1}}",
                "{$pull: {tags: 'a'}}",
                "{$pull: {tags: {$gt: 'a'}}}",
                "{$pullAll: {tags: ['a', 'z']}}",
                "{$set: {'main.name': 'n'}}",
                "{$set: {'spares.k.name': 'n'}, $inc: {'spares.k.qty': 1}}",
                "{$set: {note: 'fine'}, $inc: {stock: 1}}");
    }

    @ParameterizedTest
    @MethodSource
    @NeedsRealServer("pipeline updates")
    void aValidUpdateIsOneCommand(Kind kind, String update) {
        Model<Object> model = products(kind, STORED);
        assertThat(namesOf(() -> assertThat(model.updateOne(eq("_id", 1), json(update)))
                        .isEqualTo(UpdateResult.acknowledged(1, 1L, null))))
                .containsExactly("update");
        things.replaceOne(empty(), Document.parse(STORED));
        assertThat(namesOf(() -> assertThat(model.findOneAndUpdate(eq("sku", "a"), json(update)))
                        .isPresent()))
                .containsExactly("findAndModify");
        assertThat(model.audit()).isEmpty();
    }

    static Stream<Arguments> aMissIsToldFromNoMatch() {
        return Kind.times(
                Arguments.of("{$inc: {stock: -5}}", "stock", "min", "Min"),
                Arguments.of("{$mul: {stock: 4}}", "stock", "max", "Max"),
                Arguments.of("{$min: {stock: -1}}", "stock", "min", "Min"),
                Arguments.of("{$push: {tags: {$each: ['c', 'd']}}}", "tags", "maxsize", "Size"),
                Arguments.of("{$pullAll: {tags: ['a', 'b']}}", "tags", "minsize", "Size"),
                Arguments.of("{$pull: {tags: /[ab]/}}", "tags", "minsize", "Size"),
                Arguments.of("{$set: {'main.qty': 1}}", "main.name", "required", "NotNull"),
                Arguments.of("{$set: {'spares.k.qty': 1}}", "spares.k.name", "required", "NotNull"),
                Arguments.of("{$push: {parts: {qty: 1}}}", "parts.0.name", "required", "NotNull"));
    }

    @ParameterizedTest
    @MethodSource
    void aMissIsToldFromNoMatch(Kind kind, String update, String path, String docKind, String typedKind) {
        Model<Object> model = products(kind, STORED);
        assertThat(namesOf(() -> assertInvalid(() -> model.updateOne(eq("_id", 1), json(update)))
                        .onlyAt(path)
                        .hasKind(path, kind.either(docKind, typedKind))))
                .endsWith("aggregate")
                .hasSizeLessThan(3);
        assertInvalid(() -> model.findOneAndUpdate(eq("_id", 1), json(update), returnUpdated()))
                .onlyAt(path);
        assertThat(model.updateOne(eq("_id", 2), json(update))).isEqualTo(UpdateResult.acknowledged(0, 0L, null));
        assertThat(model.findOneAndUpdate(and(eq("_id", 1), eq("sku", "b")), json(update)))
                .isEmpty();
        assertStored(STORED);
    }

    @ParameterizedTest
    @EnumSource
    void nullIsTheLeastValueInsideAnElementToo(Kind kind) {
        Model<Object> model = products(kind, "{_id: 1, tags: ['a'], parts: [{name: 'n', qty: 1}]}");
        model.schema().path("parts.$.qty").required();
        assertInvalid(() -> model.updateOne(eq("_id", 1), json("{$min: {'parts.0.qty': null}}")))
                .hasKind("parts.0.qty", "required");
    }

    @ParameterizedTest
    @EnumSource
    void aWholeNumberKeepsToItsType(Kind kind) {
        Model<Object> model = products(kind, "{_id: 1, tags: ['a'], sold: 2147483647}");
        assertInvalid(() -> model.updateOne(eq("_id", 1), inc("sold", 1))).hasCastError("sold");
    }

    @ParameterizedTest
    @EnumSource
    void theWayCanBeAskedForWithoutACommand(Kind kind) {
        Model<Object> model = products(kind, STORED);
        model.schema().path("sold").validate(sold -> true).kind("plausible");
        Map<String, String> ways = new LinkedHashMap<>();
        assertThat(commandsOf(() -> {
                    ways.put(
                            "VALUES: the values",
                            model.explainUpdate(empty(), set("note", "y")).toString());
                    ways.put(
                            "GUARDS: a guard holds the rules of path `stock`",
                            model.explainUpdate(in("sku", "a"), inc("stock", 1)).toString());
                    ways.put(
                            "PREVIEW: path `sold` has the custom rule `plausible`",
                            model.explainUpdate(eq("_id", 1), inc("sold", 1)).toString());
                    ways.put(
                            "PREVIEW: the document that the upsert would insert",
                            model.explainUpdate(eq("_id", 1), inc("stock", -1), upsert())
                                    .toString());
                    ways.put(
                            "GUARDS: a guard holds the rules of path `main`",
                            model.explainUpdate(empty(), set("main.qty", 1), multi())
                                    .toString());
                }))
                .isEmpty();
        assertThat(ways).allSatisfy((start, route) -> assertThat(route).startsWith(start));
        assertThat(model.explainUpdate(eq("_id", 1), inc("parts.$.qty", 1)).reason())
                .contains("no guard can tell the outcome at path `parts.$.qty`");
    }

    @ParameterizedTest
    @EnumSource
    void everyFilterGetsGuards(Kind kind) {
        Model<Object> model = products(kind, STORED);
        Collation anyCase = Collation.builder()
                .locale("en")
                .collationStrength(CollationStrength.SECONDARY)
                .build();
        assertThat(List.of(
                        empty(),
                        in("_id", 1, 2),
                        or(eq("_id", 1), eq("sku", "b")),
                        regex("sku", "a"),
                        eq("sku", null),
                        eq("note", "x")))
                .allSatisfy(filter -> assertThat(
                                model.explainUpdate(filter, inc("stock", -1)).way())
                        .isEqualTo(UpdateRoute.Way.GUARDS));
        assertThat(model.explainUpdate(eq("sku", "a"), inc("stock", -1), collation(anyCase))
                        .way())
                .isEqualTo(UpdateRoute.Way.GUARDS);
        assertThat(model.explainUpdate(eq("_id", 1), inc("stock", -1), collation(anyCase))
                        .way())
                .isEqualTo(UpdateRoute.Way.GUARDS);
    }

    @ParameterizedTest
    @EnumSource
    @NeedsRealServer("pipeline updates")
    void aGuardDoesNotSteerAnUpdateToTheNextMatch(Kind kind) {
        Model<Object> model = PRODUCT.model(odmBuilder().autoIndex(false).build(), kind, "Thing");
        store("{_id: 1, sku: 'a', stock: 0, tags: ['a']}", "{_id: 2, sku: 'a', stock: 5, tags: ['a']}");
        assertInvalid(() -> model.updateOne(eq("sku", "a"), inc("stock", -1), enforceSchema()))
                .onlyAt("stock");
        things.deleteOne(eq("_id", 1));
        model.init();
        assertThat(namesOf(() -> model.updateOne(eq("sku", "a"), inc("stock", -1), enforceSchema())))
                .containsExactly("update");
    }

    @ParameterizedTest
    @EnumSource
    @NeedsRealServer("pipeline updates")
    void aRaceWithTheDiagnosisIsRetried(Kind kind) {
        Model<Object> model = products(kind, "{_id: 1, stock: 0, tags: ['a']}");
        // The stock is there for each look, and gone again for the first two writes.
        AtomicInteger writes = new AtomicInteger();
        beforeCommand = name -> {
            if (name.equals("aggregate") || (name.equals("update") && writes.incrementAndGet() < 3)) {
                things.updateOne(empty(), set("stock", name.equals("update") ? 0 : 4));
            }
        };
        assertThat(model.updateOne(eq("_id", 1), inc("stock", -1)).getModifiedCount())
                .isEqualTo(1);
        assertThat(writes).hasValue(3);
        assertStored("{_id: 1, stock: 3, tags: ['a']}");
    }

    @ParameterizedTest
    @EnumSource
    @NeedsRealServer("pipeline updates")
    void aSaveNeedsNoTransaction(Kind kind) {
        Model<Object> model = products(kind, STORED);
        Object loaded = first(model);
        assertThat(namesOf(() -> model.save(pushed(with(loaded, "stock", 1), "tags", "c"))))
                .containsExactly("update");
        model.schema().path("sold").validate((sold, self) -> true);
        Object again = first(model);
        assertThat(namesOf(() -> model.save(with(again, "stock", 2)))).containsExactly("update");
        assertStored("{_id: 1, sku: 'a', stock: 2, tags: ['a', 'b', 'c'], note: 'x'}");
    }

    /** Only saves of a {@code Doc} merge. */
    @Test
    void twoPushesCannotMergePastTheSize() {
        Model<Object> model = products(Kind.DOC, STORED);
        Object other = pushed(first(model), "tags", "d");
        model.save(pushed(first(model), "tags", "c"));
        assertInvalid(() -> model.save(other)).hasKind("tags", "maxsize");
        assertThat(stored().get(0)).containsEntry("tags", List.of("a", "b", "c"));
    }

    private static List<WriteModel<Object>> decrements(int documents, int times) {
        return IntStream.range(0, documents * times)
                .<WriteModel<Object>>mapToObj(i -> new UpdateOneModel<>(eq("_id", i % documents), inc("stock", -1)))
                .toList();
    }

    static Stream<Arguments> aThousandUpdatesByIdAreAFewCommands() {
        return Kind.times(true, false);
    }

    @ParameterizedTest
    @MethodSource
    @NeedsRealServer("transactions")
    @Tag(Deployment.TRANSACTIONS)
    void aThousandUpdatesByIdAreAFewCommands(Kind kind, boolean hasCustomRule) {
        Model<Object> model = products(
                kind,
                IntStream.range(0, 999)
                        .mapToObj(i ->
                                "{_id: " + i + ", sku: 's" + i + "', tags: ['a'], stock: " + (i == 700 ? 1 : 9) + "}")
                        .toArray(String[]::new));
        if (hasCustomRule) {
            model.schema().path("stock").validate(stock -> true);
        }
        assertThat(namesOf(() -> assertThat(model.bulkWrite(decrements(1000, 1)).modifiedCount())
                        .isEqualTo(999)))
                .hasSizeLessThan(6);
        List<Document> before = stored();
        assertThat(namesOf(() -> assertThat(
                                catchThrowableOfType(BatchException.class, () -> model.bulkWrite(decrements(1000, 1)))
                                        .failures())
                        .containsOnlyKeys(700)))
                .hasSizeLessThan(6);
        assertThat(stored()).isEqualTo(before);
    }

    @ParameterizedTest
    @EnumSource
    @NeedsRealServer("transactions")
    @Tag(Deployment.TRANSACTIONS)
    void eachItemOfABatchIsJudgedAsItWouldBeAlone(Kind kind) {
        Model<Object> model = products(
                kind,
                "{_id: 0, sku: 'a', stock: 9, tags: ['a']}",
                "{_id: 1, sku: 'b', stock: 4, tags: ['a']}",
                "{_id: 2, sku: 'c', stock: -7}");
        assertThat(namesOf(() -> model.bulkWrite(decrements(2, 3)))).containsExactly("update", "commitTransaction");
        List<WriteModel<Object>> dipping = new ArrayList<>(decrements(2, 2));
        dipping.add(new UpdateOneModel<>(eq("_id", 1), inc("stock", 5)));
        assertThat(catchThrowableOfType(BatchException.class, () -> model.bulkWrite(dipping))
                        .failures())
                .containsOnlyKeys(3);

        BatchResult result = model.bulkWrite(List.of(
                new UpdateOneModel<>(and(eq("_id", 2), eq("sku", "other")), inc("stock", 1)),
                new UpdateOneModel<>(eq("_id", 0), inc("stock", 1))));
        assertThat(result.matchedCount()).isEqualTo(1);
        BatchException clash = catchThrowableOfType(
                BatchException.class,
                () -> model.bulkWrite(List.of(
                        new UpdateOneModel<>(eq("_id", 0), inc("stock", 1)),
                        new UpdateOneModel<>(eq("_id", 1), set("sku", "a")))));
        assertThat(clash.failures().get(1)).isInstanceOf(UniqueViolationException.class);
        assertThat(stored()).extracting(each -> each.get("stock")).containsExactly(7, 1, -7);
    }

    record Checked(int id, int balance) {
        Checked {
            if (balance < 0) {
                throw new IllegalArgumentException("overdrawn");
            }
        }
    }

    @ConstructorChecks(false)
    record Tidied(int id, int balance, String name) {
        Tidied {
            name = name == null ? null : name.strip();
        }
    }

    @ConstructorChecks
    record Declared(int id, int balance) {}

    @Test
    void aConstructorThatMayRefuseSeesEveryOutcome() {
        store("{_id: 1, balance: 1}");
        for (Bson update : List.of(set("balance", -1), inc("balance", -2))) {
            assertThatThrownBy(() -> model(Checked.class).updateOne(eq("_id", 1), update, enforceSchema()))
                    .isInstanceOf(ValidationException.class)
                    .hasMessageContaining("The constructor of Checked refused the values: overdrawn");
        }
        assertStored("{_id: 1, balance: 1}");
        assertThat(model(Declared.class)
                        .explainUpdate(eq("_id", 1), set("balance", 1))
                        .reason())
                .contains("constructor of Declared");
        assertThat(model(Tidied.class)
                        .explainUpdate(eq("_id", 1), inc("balance", 1))
                        .way())
                .isEqualTo(UpdateRoute.Way.GUARDS);
    }
}
