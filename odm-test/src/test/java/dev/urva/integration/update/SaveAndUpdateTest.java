package dev.urva.integration.update;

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
import static dev.urva.integration.support.Values.with;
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

import dev.urva.annotation.CreatedAt;
import dev.urva.annotation.Sensitive;
import dev.urva.annotation.Unique;
import dev.urva.annotation.UpdatedAt;
import dev.urva.document.Doc;
import dev.urva.document.QueryView;
import dev.urva.document.Scope;
import dev.urva.error.UniqueViolationException;
import dev.urva.error.ValidationException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Deployment;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.Model;
import dev.urva.schema.Schema;
import dev.urva.test.NeedsRealServer;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import java.time.Instant;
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
import org.bson.types.ObjectId;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Validated saves and update validators, with the worked examples of each. */
@Tag(Deployment.MATRIX)
class SaveAndUpdateTest extends DatabaseTest {
    record Cat(Integer id, @NotBlank String name, Integer age) {}

    static class MutableCat {
        Integer id;

        @NotBlank
        String name;

        Integer age;
    }

    private static final Shape CAT = Shape.of(
            Cat.class,
            MutableCat.class,
            () -> numbered().path("name", string().required()).path("age", number()));

    record Counter(Integer id, @Min(1) Integer n) {}

    static class MutableCounter {
        Integer id;

        @Min(1)
        Integer n;
    }

    private static final Shape COUNTER =
            Shape.of(Counter.class, MutableCounter.class, () -> numbered().path("n", number().min(1)));

    record User(ObjectId id, @Unique String username) {}

    static class MutableUser {
        ObjectId id;

        @Unique
        String username;
    }

    private static final Shape USER =
            Shape.of(User.class, MutableUser.class, () -> Schema.builder().path("username", string().unique()));

    record Login(Integer id, @Unique @Sensitive String token) {}

    static class MutableLogin {
        Integer id;

        @Unique
        @Sensitive
        String token;
    }

    private static final Shape LOGIN = Shape.of(
            Login.class,
            MutableLogin.class,
            () -> numbered().path("token", string().unique().sensitive()));

    record Toy(ObjectId id, String name, String color) {}

    static class MutableToy {
        ObjectId id;
        String name;
        String color;
    }

    private static final Shape TOY = Shape.of(
            Toy.class,
            MutableToy.class,
            () -> Schema.builder().path("name", string()).path("color", string()));

    record Item(String sku) {}

    static class MutableItem {
        String sku;
    }

    record Order(Integer id, String name, List<String> tags, List<Item> items) {}

    static class MutableOrder {
        Integer id;
        String name;
        List<String> tags;
        List<MutableItem> items;
    }

    private static final Shape ORDER = Shape.of(
            Order.class,
            MutableOrder.class,
            () -> numbered()
                    .path("name", string())
                    .path("tags", array(string()))
                    .path(
                            "items",
                            array(subdocument(embedded().path("sku", string()).build()))));

    record Note(@Size(max = 10) String message) {}

    static class MutableNote {
        @Size(max = 10)
        String message;
    }

    record Bounded(
            ObjectId id,
            @Max(0) Integer number,
            List<Note> arr,
            List<@Max(5) Integer> ns,
            Map<String, @Max(3) Integer> stock) {}

    static class MutableBounded {
        ObjectId id;

        @Max(0)
        Integer number;

        List<MutableNote> arr;
        List<@Max(5) Integer> ns;
        Map<String, @Max(3) Integer> stock;
    }

    private static final Shape BOUNDED = Shape.of(
            Bounded.class,
            MutableBounded.class,
            () -> Schema.builder()
                    .path("number", number().max(0))
                    .path(
                            "arr",
                            array(subdocument(embedded()
                                    .path("message", string().maxLength(10))
                                    .build())))
                    .path("ns", array(number().max(5)))
                    .path("stock", map(number().max(3))));

    record Stamped(
            Integer id,
            Integer n,
            String by,
            @CreatedAt Instant createdAt,
            @UpdatedAt Instant updatedAt) {}

    static class MutableStamped {
        Integer id;
        Integer n;
        String by;

        @CreatedAt
        Instant createdAt;

        @UpdatedAt
        Instant updatedAt;
    }

    private static final Shape STAMPED = Shape.of(
            Stamped.class,
            MutableStamped.class,
            () -> numbered().path("n", number()).path("by", string()).timestamps());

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

    @ParameterizedTest
    @EnumSource
    void validationIsTheFirstPreSaveHook(Kind kind) {
        Model<Object> cats = model(kind, CAT.pre(SAVE, cat -> with(cat, "name", "")));
        assertInvalid(() -> cats.create(Map.of("_id", 1)))
                .hasMessage("name", kind.either("Path `name` is required.", "must not be blank"));
        cats.create(Map.of("_id", 1, "name", "Tom"), castOnly());
        assertStored(kind.asInserted("{_id: 1, name: ''}"));
    }

    @ParameterizedTest
    @EnumSource
    void aValueThatWasNotCastStopsEvenAnUnvalidatedSave(Kind kind) {
        Model<Object> model = model(kind, COUNTER.options(builder -> builder.validateBeforeSave(false)));
        assertInvalid(() -> model.create(Map.of("_id", 1, "n", "x"))).hasCastError("n");
        assertInvalid(() -> model.create(Map.of("n", 1))).hasKind("_id", "required");
        model.create(Map.of("_id", 1, "n", 0));
        assertStored(kind.asInserted("{_id: 1, n: 0}"));
    }

    @ParameterizedTest
    @EnumSource
    void uniqueIsAnIndexAndTheFirstWriteWaitsForIt(Kind kind) {
        Model<Object> users = model(kind, USER);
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
        asAdministrator().drop();
        users.init();
        assertThat(users.diffIndexes().missing()).isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void aDuplicateKeyIsTheSameErrorOnEveryPathAndHidesSensitiveValues(Kind kind) {
        Model<Object> users = model(kind, LOGIN);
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

    @ParameterizedTest
    @EnumSource
    void updateValidatorsAreOffAtLevelOneAndCostNoRoundTrip(Kind kind) {
        Model<Object> toys = TOY.model(odmBuilder().checking(castOnly()).build(), kind, "Thing");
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

    @ParameterizedTest
    @EnumSource
    void anOdmCanMakeValidatorsItsDefault(Kind kind) {
        Model<Object> model =
                COUNTER.model(odmBuilder().checking(runValidators()).build(), kind, "Thing");
        store("{_id: 1}");
        assertInvalid(() -> model.updateOne(empty(), set("n", -1))).onlyAt("n");
        assertThat(model.updateOne(empty(), set("n", -1), castOnly()).getModifiedCount())
                .isEqualTo(1);
    }

    @ParameterizedTest
    @EnumSource
    void selfIsTheDocumentOrTheQuery(Kind kind) {
        Model<Object> figures = model(kind, TOY);
        figures.schema()
                .path("color", String.class)
                .validate((color, self) -> !String.valueOf(self.get("name")).contains("Red") || color.equals("red"));
        Map<String, Object> values = Map.of("color", "green", "name", "Red Power Ranger");
        Object figure = figures.newDocument(values);
        assertInvalid(figures.validateSync(figure)).onlyAt("color");
        if (figure instanceof Doc doc) {
            assertInvalid(doc.validateSync()).onlyAt("color");
        }
        assertInvalid(() -> figures.updateOne(empty(), new Document(values), castOnly(), runValidators()))
                .hasMessage("color", "Validator failed for path `color` with value `green`");
    }

    static Stream<Arguments> selfIsAQueryViewForEveryOperator() {
        return Kind.times(
                "$set: {'items.0.sku': 'a', name: 'n'}",
                "$set: {items: [{sku: 'a'}], name: 'n'}",
                "$push: {tags: 'a'}",
                "$addToSet: {items: {$each: [{sku: 'a'}]}}",
                "$pull: {tags: {$in: ['a']}}",
                "$pullAll: {tags: ['a']}");
    }

    @ParameterizedTest
    @MethodSource
    void selfIsAQueryViewForEveryOperator(Kind kind, String update) {
        List<Scope> seen = new ArrayList<>();
        Model<Object> model = model(kind, ORDER);
        for (String watched : List.of("tags.$", "items.$.sku")) {
            model.schema().path(watched).validate((value, self) -> seen.add(self));
        }
        model.updateOne(eq("_id", "1"), json("{" + update + "}"), castOnly(), runValidators());
        assertThat(seen)
                .singleElement()
                .isInstanceOfSatisfying(
                        QueryView.class, view -> assertThat(view.filter()).isEqualTo(json("{_id: 1}")));
    }

    @ParameterizedTest
    @EnumSource
    void anUpdateMayLeaveOutARequiredPathButNotUnsetIt(Kind kind) {
        Model<Object> cats = model(kind, CAT);
        store("{_id: 1, name: 'Tom'}");
        cats.updateOne(empty(), set("age", 3), runValidators());
        assertInvalid(() -> cats.updateOne(empty(), unset("name"), runValidators()))
                .onlyAt("name");
        assertStored("{_id: 1, name: 'Tom', age: 3}");
    }

    /** A typed model refuses the unknown path that a schema drops. */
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

    @ParameterizedTest
    @EnumSource
    void incAndArrayValidatorsAreNotChecked(Kind kind) {
        Model<Object> tests = model(kind, BOUNDED);
        tests.schema().path("arr").validate(arr -> ((List<?>) arr).size() < 2);
        store("{_id: 1}");
        tests.updateOne(empty(), inc("number", 1), castOnly(), runValidators());
        tests.updateOne(
                empty(),
                json("{$push: {arr: {$each: [{message: 'hello'}, {message: 'world'}]}}}"),
                castOnly(),
                runValidators());
        assertStored("{_id: 1, number: 1, arr: [{message: 'hello'}, {message: 'world'}]}");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> tests.updateOne(empty(), json("{$push: [{message: 'hello'}]}")))
                .withMessageStartingWith("$push names no path");
    }

    @ParameterizedTest
    @EnumSource
    void pullValidatesLiteralsAndOnlyCastsBounds(Kind kind) {
        Model<Object> model = model(kind, BOUNDED);
        store("{_id: 1, ns: [1, 9]}");
        assertInvalid(() -> model.updateOne(empty(), pull("ns", 9), castOnly(), runValidators()))
                .onlyAt("ns");
        ValidationException e = catchThrowableOfType(
                ValidationException.class,
                () -> model.updateOne(
                        empty(), combine(set("stock", Map.of("a", 4)), set("ns.0", 6)), castOnly(), runValidators()));
        assertThat(e.errors().keySet()).containsExactly("ns.0", "stock.a");
        model.updateOne(empty(), json("{$pull: {ns: {$gt: '8'}}}"), castOnly(), runValidators());
        assertStored("{_id: 1, ns: [1]}");
    }

    @ParameterizedTest
    @EnumSource
    void theCallersClausesAreNeverChanged(Kind kind) {
        Model<Object> model = model(
                kind,
                STAMPED.pre(
                        UPDATE_ONE, query -> query.set("by", "hook").filter().remove("n")));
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
