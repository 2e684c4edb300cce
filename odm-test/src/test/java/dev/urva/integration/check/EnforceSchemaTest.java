package dev.urva.integration.check;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Filters.gte;
import static com.mongodb.client.model.Sorts.ascending;
import static com.mongodb.client.model.Updates.inc;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.hook.Event.SAVE;
import static dev.urva.integration.support.Values.get;
import static dev.urva.integration.support.Values.with;
import static dev.urva.mongo.Options.castOnly;
import static dev.urva.mongo.Options.enforceSchema;
import static dev.urva.mongo.Options.returnUpdated;
import static dev.urva.mongo.Options.upsert;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.number;
import static dev.urva.schema.Types.string;
import static dev.urva.test.ValidationAssertions.assertInvalid;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.mongodb.MongoException;
import com.mongodb.client.ClientSession;
import com.mongodb.client.model.UpdateOneModel;
import com.mongodb.client.result.UpdateResult;
import dev.urva.annotation.RewrittenOnSave;
import dev.urva.document.Doc;
import dev.urva.error.ValidationException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Deployment;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.BatchException;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.schema.Index;
import dev.urva.schema.Schema;
import dev.urva.test.NeedsRealServer;
import jakarta.validation.constraints.AssertTrue;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Size;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.Document;
import org.bson.codecs.pojo.annotations.BsonId;
import org.bson.types.ObjectId;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

@NeedsRealServer("transactions")
@Tag(Deployment.MATRIX)
class EnforceSchemaTest extends DatabaseTest {
    private static final String STORED = "{_id: 1, stock: 3, sku: 'a', tags: ['a', 'b'], low: 1, high: 5}";

    record Product(
            @BsonId int id,
            @Min(0) Integer stock,
            @NotNull String sku,
            String code,
            Integer size,
            @Size(min = 1, max = 2) List<String> tags,
            Integer low,
            Integer high) {
        @AssertTrue
        boolean isOrdered() {
            return low == null || high == null || low <= high;
        }
    }

    static class MutableProduct {
        @BsonId
        int id;

        @Min(0)
        Integer stock;

        @NotNull
        String sku;

        String code;
        Integer size;

        @Size(min = 1, max = 2)
        List<String> tags;

        Integer low;
        Integer high;

        @AssertTrue
        boolean isOrdered() {
            return low == null || high == null || low <= high;
        }
    }

    private static final Shape PRODUCT = Shape.of(Product.class, MutableProduct.class, EnforceSchemaTest::products);

    private static Schema.Builder products() {
        return numbered()
                .path("stock", number().min(0))
                .path("sku", string().required())
                .path("code", string())
                .path("size", number())
                .path("tags", array(string()).minSize(1).maxSize(2).noDefault())
                .path("low", number())
                .path("high", number().validate((high, self) -> self.getInt("low", 0) <= high.intValue()));
    }

    record Stock(Integer id, @Min(0) Integer stock) {}

    static class MutableStock {
        Integer id;

        @Min(0)
        Integer stock;
    }

    private static final Shape STOCK =
            Shape.of(Stock.class, MutableStock.class, () -> numbered().path("stock", number().min(0)));

    record User(ObjectId id, @Size(max = 4) @RewrittenOnSave String password, Integer logins) {}

    static class MutableUser {
        ObjectId id;

        @Size(max = 4)
        @RewrittenOnSave
        String password;

        Integer logins;
    }

    private static final Shape USER = Shape.of(
            User.class,
            MutableUser.class,
            () -> Schema.builder()
                    .path("password", string().maxLength(4).rewrittenOnSave())
                    .path("logins", number()));

    static Stream<Arguments> anInvalidOutcomeIsRefusedByEveryKindOfUpdate() {
        return Kind.times(
                "{$inc: {stock: -5}}",
                "{$mul: {stock: -1}}",
                "{$min: {stock: -1}}",
                "{$rename: {sku: 'code'}}",
                "{$push: {tags: 'c'}}",
                "{$pullAll: {tags: ['a', 'b']}}",
                "{$set: {low: 9}}");
    }

    @ParameterizedTest
    @MethodSource
    void anInvalidOutcomeIsRefusedByEveryKindOfUpdate(Kind kind, String text) {
        Model<Object> model = model(kind, PRODUCT);
        store(STORED);
        BsonDocument update = json(text);
        assertInvalid(() -> model.updateOne(empty(), update, enforceSchema()));
        assertInvalid(() -> model.updateMany(empty(), update, enforceSchema()));
        assertInvalid(() -> model.findOneAndUpdate(empty(), update, enforceSchema()));
        assertInvalid(() -> model.findOneAndUpdate(empty(), update, enforceSchema(), returnUpdated()));
        assertThatThrownBy(() -> model.bulkWrite(List.of(new UpdateOneModel<>(empty(), update)), enforceSchema()))
                .hasCauseInstanceOf(ValidationException.class);
        assertStored(STORED);
    }

    static Stream<Arguments> andByAPipeline() {
        return Kind.times(
                "{$add: ['$stock', -5]}",
                "{$multiply: ['$stock', -1]}",
                "{$min: ['$stock', -1]}",
                "{$toString: '$stock'}");
    }

    @ParameterizedTest
    @MethodSource
    void andByAPipeline(Kind kind, String expression) {
        Model<Object> model = model(kind, PRODUCT);
        store(STORED);
        assertInvalid(() ->
                        model.updateOne(empty(), List.of(json("{$set: {stock: " + expression + "}}")), enforceSchema()))
                .onlyAt("stock");
        assertStored(STORED);
    }

    @ParameterizedTest
    @EnumSource
    void anUpsertIsCheckedOnlyAsWhatItTurnsOutToBe(Kind kind) {
        Model<Object> model = model(kind, PRODUCT);
        assertInvalid(() -> model.updateOne(eq("_id", 1), set("size", 2), upsert(), enforceSchema()))
                .onlyAt("sku");
        assertInvalid(() -> model.updateMany(eq("_id", 1), set("size", 2), upsert(), enforceSchema()))
                .onlyAt("sku");
        assertInvalid(() -> model.findOneAndUpdate(eq("_id", 1), set("size", 2), upsert(), enforceSchema()))
                .onlyAt("sku");
        assertStored();
        assertThat(model.updateOne(eq("_id", 1), set("sku", "a"), upsert(), enforceSchema())
                        .getUpsertedId())
                .isEqualTo(new BsonInt32(1));
        assertThat(model.updateOne(eq("_id", 1), set("size", 2), upsert(), enforceSchema()))
                .isEqualTo(UpdateResult.acknowledged(1, 1L, null));
        assertThat(model.updateOne(eq("_id", 1), set("size", 2), enforceSchema()))
                .isEqualTo(UpdateResult.acknowledged(1, 0L, null));
    }

    @ParameterizedTest
    @EnumSource
    @Tag(Deployment.TRANSACTIONS)
    void manyDocumentsChangeAllOrNotAtAll(Kind kind) {
        Model<Object> model =
                PRODUCT.model(odmBuilder().checking(enforceSchema()).build(), kind, "Thing");
        store("{_id: 1, sku: 'a', stock: 3}", "{_id: 2, sku: 'a', stock: 9}", "{_id: 3, sku: 'a', stock: 9}");
        List<Document> before = stored();
        assertInvalid(() -> model.updateMany(empty(), inc("stock", -5))).onlyAt("stock");
        BatchException e = catchThrowableOfType(
                BatchException.class,
                () -> model.bulkWrite(Stream.of(3, 2, 1)
                        .map(id -> new UpdateOneModel<Object>(eq("_id", id), inc("stock", -5)))
                        .toList()));
        assertThat(e.failures()).containsOnlyKeys(2);
        assertThat(e.result().written()).isEmpty();
        assertThat(stored()).isEqualTo(before);
    }

    @ParameterizedTest
    @EnumSource
    void aLargeUpdateChangesEachDocumentOnce(Kind kind) {
        Model<Object> model = model(kind, PRODUCT.options(builder -> builder.index(Index.on(ascending("stock")))));
        things.insertMany(IntStream.range(0, 1700)
                .mapToObj(i -> new Document("_id", i).append("sku", "a").append("stock", 1699 - i))
                .toList());
        assertInvalid(() -> model.updateMany(empty(), inc("stock", -1), enforceSchema()));
        assertThat(model.updateMany(gte("stock", 0), inc("stock", 5000), enforceSchema())
                        .getModifiedCount())
                .isEqualTo(1700);
        assertThat(stored()).allMatch(stored -> stored.getInteger("stock") + stored.getInteger("_id") == 6699);
    }

    @ParameterizedTest
    @EnumSource
    void asyncValidatorsSeeTheOutcome(Kind kind) {
        store(STORED);
        Model<Object> model = model(kind, STOCK);
        model.schema()
                .path("stock", Number.class)
                .validateAsync(n -> CompletableFuture.supplyAsync(() -> n.intValue() != 4));
        assertInvalid(() -> model.updateOne(empty(), inc("stock", 1), enforceSchema()))
                .onlyAt("stock");
        assertStored(STORED);
    }

    @ParameterizedTest
    @EnumSource
    void declaredRulesCostNoFurtherCommand(Kind kind) {
        store(STORED);
        Model<Object> simple = model(kind, STOCK);
        assertThat(namesOf(() -> simple.updateOne(empty(), set("stock", 2), enforceSchema())))
                .containsExactly("update");
        assertInvalid(() -> simple.updateOne(empty(), set("stock", -1), enforceSchema()))
                .onlyAt("stock");
        assertThat(namesOf(() -> simple.updateOne(empty(), inc("stock", 2), enforceSchema())))
                .containsExactly("update");
    }

    @ParameterizedTest
    @EnumSource
    void whatAPreSaveHookChangesIsChecked(Kind kind) {
        Model<Object> spoiling = model(kind, PRODUCT.pre(SAVE, product -> with(product, "stock", -1)));
        store(STORED);
        assertInvalid(() -> spoiling.save(first(spoiling), enforceSchema())).onlyAt("stock");
        assertStored(STORED);
    }

    @ParameterizedTest
    @EnumSource
    void unlessThePathIsRewrittenOnSave(Kind kind) {
        Model<Object> users = model(kind, USER.pre(SAVE, user -> {
            String password = (String) get(user, "password");
            boolean plain = user instanceof Doc doc ? doc.isModified("password") : !password.startsWith("hash of ");
            return plain ? with(user, "password", "hash of " + password) : user;
        }));
        assertInvalid(() -> users.create(Map.of("password", "too long"), enforceSchema()))
                .onlyAt("password");
        users.create(Map.of("password", "ok"), enforceSchema());
        users.updateOne(empty(), inc("logins", 1), enforceSchema());
        assertThat(get(users.save(with(first(users), "logins", 5), enforceSchema()), "password"))
                .isEqualTo("hash of ok");
    }

    /** Only saves of a {@code Doc} merge: of two typed values without a version, the last wins whole. */
    @Test
    void twoValidSavesCannotMergeIntoAnInvalidDocument() {
        Model<Doc> model = model(products());
        store(STORED);
        Doc other = first(model).set("high", 2);
        model.save(first(model).set("low", 4), enforceSchema());
        assertInvalid(() -> model.save(other, enforceSchema())).onlyAt("high");
        assertThat(other.isModified("high")).isTrue();
        assertStored(STORED.replace("low: 1", "low: 4"));
    }

    @ParameterizedTest
    @EnumSource
    @Tag(Deployment.TRANSACTIONS)
    void aViolationKeepsTheCallersTransactionFromCommitting(Kind kind) {
        Model<Object> model = model(kind, PRODUCT);
        store(STORED);
        assertInvalid(() -> odm.transaction(
                () -> catchThrowable(() -> model.updateOne(empty(), inc("stock", -5), enforceSchema()))));
        try (ClientSession session = startSession()) {
            session.startTransaction();
            assertInvalid(() -> model.withSession(session).updateOne(empty(), inc("stock", -5), enforceSchema()));
            assertThatThrownBy(session::commitTransaction).isInstanceOf(MongoException.class);
        }
        assertStored(STORED);
    }

    static Stream<Arguments> exactlyAHundredOfAThousandDecrementsSucceed() {
        return Kind.times(true, false);
    }

    @ParameterizedTest
    @MethodSource
    void exactlyAHundredOfAThousandDecrementsSucceed(Kind kind, boolean onServer) throws InterruptedException {
        Model<Object> model = model(kind, STOCK);
        store("{_id: 1, stock: 100}");
        if (onServer) {
            STOCK.model(Odm.builder(asAdministrator()).build(), kind, "Thing").syncValidator();
        }
        Callable<Throwable> decrement = () -> catchThrowable(
                () -> model.updateOne(eq("_id", 1), inc("stock", -1), onServer ? castOnly() : enforceSchema()));
        ExecutorService threads = Executors.newFixedThreadPool(16);
        List<Future<Throwable>> outcomes = threads.invokeAll(Collections.nCopies(1000, decrement));
        threads.shutdown();
        assertThat(outcomes)
                .extracting(Future::get)
                .filteredOn(Objects::nonNull)
                .hasSize(900)
                .hasOnlyElementsOfType(ValidationException.class);
        assertStored("{_id: 1, stock: 0}");
    }
}
