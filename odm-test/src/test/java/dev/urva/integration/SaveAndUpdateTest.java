package dev.urva.integration;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Filters.gt;
import static com.mongodb.client.model.Updates.combine;
import static com.mongodb.client.model.Updates.inc;
import static com.mongodb.client.model.Updates.pull;
import static com.mongodb.client.model.Updates.set;
import static com.mongodb.client.model.Updates.unset;
import static dev.urva.hook.Event.SAVE;
import static dev.urva.hook.Event.UPDATE_ONE;
import static dev.urva.mongo.Options.castOnly;
import static dev.urva.mongo.Options.enforceSchema;
import static dev.urva.mongo.Options.multi;
import static dev.urva.mongo.Options.runValidators;
import static dev.urva.mongo.Options.upsert;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.map;
import static dev.urva.schema.Types.number;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static dev.urva.test.ValidationAssertions.assertInvalid;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.urva.document.Doc;
import dev.urva.document.QueryView;
import dev.urva.document.Scope;
import dev.urva.error.UniqueViolationException;
import dev.urva.error.ValidationException;
import dev.urva.mongo.Model;
import dev.urva.schema.Schema;
import dev.urva.schema.StringType;
import dev.urva.test.NeedsRealServer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.Document;
import org.bson.conversions.Bson;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Validated saves and update validators, with the worked examples of each. */
class SaveAndUpdateTest extends DatabaseTest {
    @Test
    @NeedsRealServer("transactions")
    void aTourOfDocuments() {
        Schema breakfast = Schema.builder()
                .path("eggs", number().min(6, "Too few eggs").max(12))
                .path("bacon", number().required("Why no bacon?"))
                .path("drink", string().oneOf("Coffee", "Tea").requiredWhen(self -> self.getInt("bacon", 0) > 3))
                .path("table", string().unique())
                .pre(SAVE, doc -> doc.set("table", "7"))
                .build();
        Model<Doc> meals = odm.model("Breakfast", breakfast);
        meals.init();
        Doc meal = meals.newDocument(Map.of("eggs", "2"));
        assertThat(meal.validateSync().errors().get("eggs").message()).isEqualTo("Too few eggs");
        assertInvalid(meal::validate).onlyAt("eggs", "bacon");
        meals.save(meal.set("eggs", 8).set("bacon", 1));
        assertInvalid(() -> meals.updateOne(eq("table", "7"), set("eggs", 2), runValidators()))
                .onlyAt("eggs");
        assertInvalid(() -> meals.updateOne(eq("table", "7"), inc("eggs", -9), enforceSchema()))
                .onlyAt("eggs");
        assertThat(meals.findById(meal.id().toString()).orElseThrow().toMap()).isEqualTo(meal.toMap());
    }

    @Test
    void validationIsTheFirstPreSaveHook() {
        Model<Doc> cats = model(numbered().path("name", string().required()).pre(SAVE, cat -> cat.set("name", "")));
        assertInvalid(() -> cats.create(Map.of("_id", 1))).hasMessage("name", "Path `name` is required.");
        cats.create(Map.of("_id", 1, "name", "Tom"));
        assertStored("{_id: 1, name: '', __v: 0}");
    }

    @Test
    void aValueThatWasNotCastStopsEvenAnUnvalidatedSave() {
        Model<Doc> model = model(numbered().path("n", number().min(1)).validateBeforeSave(false));
        assertInvalid(() -> model.create(Map.of("_id", 1, "n", "x"))).hasCastError("n");
        assertInvalid(() -> model.create(Map.of("n", 1))).hasKind("_id", "required");
        model.create(Map.of("_id", 1, "n", 0));
        assertStored("{_id: 1, n: 0, __v: 0}");
    }

    @Test
    void uniqueIsAnIndexAndTheFirstWriteWaitsForIt() {
        Model<Doc> users = model(Schema.builder().path("username", string().unique()));
        List<Throwable> outcomes = IntStream.range(0, 8)
                .mapToObj(i -> CompletableFuture.supplyAsync(
                        () -> catchThrowable(() -> users.create(Map.of("username", "Val"))),
                        task -> new Thread(task).start()))
                .toList()
                .stream()
                .map(CompletableFuture::join)
                .filter(Objects::nonNull)
                .toList();
        assertThat(outcomes)
                .hasSize(7)
                .allSatisfy(e -> assertThat(e)
                        .hasMessageContaining("duplicate key error")
                        .isInstanceOfSatisfying(
                                UniqueViolationException.class,
                                unique -> assertThat(unique.paths()).containsExactly("username")));
        odm.database().drop();
        users.init();
        assertThat(users.diffIndexes().missing()).isEmpty();
    }

    @Test
    void aDuplicateKeyIsTheSameErrorOnEveryPathAndHidesSensitiveValues() {
        Model<Doc> users = model(numbered().path("token", string().unique().sensitive()));
        store("{_id: 1, token: 'hunter2'}", "{_id: 2}");
        Stream.<Runnable>of(
                        () -> users.create(Map.of("_id", 3, "token", "hunter2")),
                        () -> users.updateMany(eq("_id", 2), set("token", "hunter2")),
                        () -> users.findOneAndUpdate(eq("_id", 2), set("token", "hunter2")),
                        () -> users.replaceOne(eq("_id", 2), users.newDocument(Map.of("token", "hunter2"))))
                .forEach(write -> assertThatThrownBy(write::run)
                        .isInstanceOf(UniqueViolationException.class)
                        .hasMessageContaining("[token]")
                        .hasMessageNotContaining("hunter2")
                        .hasNoCause());
    }

    @Test
    void updateValidatorsAreOffByDefaultAndCostNoRoundTrip() {
        Model<Doc> toys = model(Schema.builder().path("color", string()));
        toys.schema().path("color", String.class).validate(v -> v.matches("(?i)red|green|blue"), "Invalid color");
        store("{_id: 1}", "{_id: 2}");
        Bson update = new Document("color", "not a color");
        assertInvalid(() -> toys.update(empty(), update, runValidators())).hasMessage("color", "Invalid color");
        assertInvalid(() -> toys.updateOne(empty(), update, runValidators())).hasMessage("color", "Invalid color");
        assertInvalid(() -> toys.updateMany(empty(), update, runValidators())).hasMessage("color", "Invalid color");
        assertInvalid(() -> toys.findOneAndUpdate(empty(), update, runValidators()))
                .hasMessage("color", "Invalid color");
        assertThat(toys.update(empty(), update).getModifiedCount()).isEqualTo(1);
        assertThat(namesOf(() -> toys.update(empty(), set("color", "red"), multi(), runValidators())))
                .containsExactly("update");
        assertStored("{_id: 1, color: 'red'}", "{_id: 2, color: 'red'}");
    }

    @Test
    void anOdmCanMakeValidatorsItsDefault() {
        Model<Doc> model = odmBuilder()
                .checking(runValidators())
                .build()
                .model("Thing", numbered().path("n", number().min(0)).build());
        store("{_id: 1}");
        assertInvalid(() -> model.updateOne(empty(), set("n", -1))).onlyAt("n");
        assertThat(model.updateOne(empty(), set("n", -1), castOnly()).getModifiedCount())
                .isEqualTo(1);
    }

    @Test
    void selfIsTheDocumentOrTheQuery() {
        Model<Doc> figures = model(Schema.builder()
                .path("name", string())
                .path(
                        "color",
                        string().validate((color, self) ->
                                !String.valueOf(self.get("name")).contains("Red") || color.equals("red"))));
        Map<String, Object> values = Map.of("color", "green", "name", "Red Power Ranger");
        assertInvalid(figures.newDocument(values).validateSync()).onlyAt("color");
        assertInvalid(() -> figures.updateOne(empty(), new Document(values), runValidators()))
                .hasMessage("color", "Validator failed for path `color` with value `green`");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "$set: {'items.0.sku': 'a', name: 'n'}",
                "$set: {items: [{sku: 'a'}], name: 'n'}",
                "$push: {tags: 'a'}",
                "$addToSet: {items: {$each: [{sku: 'a'}]}}",
                "$pull: {tags: {$in: ['a']}}",
                "$pullAll: {tags: ['a']}"
            })
    void selfIsAQueryViewForEveryOperator(String update) {
        List<Scope> seen = new ArrayList<>();
        StringType watched = string().validate((value, self) -> seen.add(self));
        Model<Doc> model = model(numbered()
                .path("name", string())
                .path("tags", array(watched))
                .path("items", array(subdocument(embedded().path("sku", watched).build()))));
        model.updateOne(eq("_id", "1"), json("{" + update + "}"), runValidators());
        assertThat(seen)
                .singleElement()
                .isInstanceOfSatisfying(
                        QueryView.class, view -> assertThat(view.filter()).isEqualTo(json("{_id: 1}")));
    }

    @Test
    void requiredFailsOnlyForAPathThatTheUpdateNames() {
        Model<Doc> kittens =
                model(Schema.builder().path("name", string().required()).path("age", number()));
        store("{_id: 1, name: 'Tom'}");
        assertThat(kittens.updateOne(empty(), new Document("color", "blue"), runValidators())
                        .getMatchedCount())
                .isEqualTo(1);
        assertInvalid(() -> kittens.updateOne(empty(), unset("name"), runValidators()))
                .onlyAt("name");
        assertStored("{_id: 1, name: 'Tom'}");
    }

    @Test
    void incAndArrayValidatorsAreNotChecked() {
        Model<Doc> tests = model(Schema.builder()
                .path("number", number().max(0))
                .path(
                        "arr",
                        array(subdocument(embedded()
                                        .path("message", string().maxLength(10))
                                        .build()))
                                .validate(v -> v.size() < 2)));
        store("{_id: 1}");
        tests.updateOne(empty(), inc("number", 1), runValidators());
        tests.updateOne(
                empty(), json("{$push: {arr: {$each: [{message: 'hello'}, {message: 'world'}]}}}"), runValidators());
        assertStored("{_id: 1, number: 1, arr: [{message: 'hello'}, {message: 'world'}]}");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> tests.updateOne(empty(), json("{$push: [{message: 'hello'}]}")))
                .withMessageStartingWith("$push names no path");
    }

    @Test
    void pullValidatesLiteralsAndOnlyCastsBounds() {
        Model<Doc> model =
                model(Schema.builder().path("ns", array(number().max(5))).path("stock", map(number().max(3))));
        store("{_id: 1, ns: [1, 9]}");
        assertInvalid(() -> model.updateOne(empty(), pull("ns", 9), runValidators()))
                .onlyAt("ns");
        ValidationException e = catchThrowableOfType(
                ValidationException.class,
                () -> model.updateOne(empty(), combine(set("stock", Map.of("a", 4)), set("ns.0", 6)), runValidators()));
        assertThat(e.errors().keySet()).containsExactly("ns.0", "stock.a");
        model.updateOne(empty(), json("{$pull: {ns: {$gt: '8'}}}"), runValidators());
        assertStored("{_id: 1, ns: [1]}");
    }

    @Test
    void theCallersClausesAreNeverChanged() {
        Model<Doc> model = model(numbered()
                .path("n", number())
                .path("by", string())
                .timestamps()
                .pre(UPDATE_ONE, query -> query.set("by", "hook").filter().remove("n")));
        BsonDocument filter = json("{_id: '1', n: 2}");
        BsonDocument update = json("{$set: {n: '5'}}");
        model.updateOne(filter, update, upsert());
        assertThat(List.of(filter, update)).containsExactly(json("{_id: '1', n: 2}"), json("{$set: {n: '5'}}"));
        assertThat(stored().get(0)).containsEntry("n", 5).containsEntry("by", "hook");
    }

    @Test
    void settingANestedPathWholeAddsNoDefaults() {
        store("{_id: 1}");
        model(numbered().path("at.city", string().defaultValue("x")).path("at.zip", number()))
                .updateOne(empty(), set("at", Map.of("zip", "1")));
        assertStored("{_id: 1, at: {zip: 1}}");
    }

    @Test
    void anEmptiedNestedPathStaysAndReadsAsAbsent() {
        Model<Doc> model = model(numbered().path("reset.token", string()).path("reset.tries", number()));
        store(
                "{_id: 1, reset: {token: 'a'}}",
                "{_id: 2, reset: {token: 'b', tries: 1}}",
                "{_id: 3, reset: {token: 'c'}}");
        assertThat(namesOf(() -> model.updateOne(eq("reset.token", "a"), unset("reset.token"))))
                .containsExactly("update");
        model.updateMany(gt("_id", 1), unset("reset.token"));
        assertStored("{_id: 1, reset: {}}", "{_id: 2, reset: {tries: 1}}", "{_id: 3, reset: {}}");
        assertThat(first(model).toMap()).containsOnlyKeys("_id");
    }
}
