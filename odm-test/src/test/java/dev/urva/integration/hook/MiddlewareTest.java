package dev.urva.integration.hook;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.hook.Event.BULK_WRITE;
import static dev.urva.hook.Event.COUNT;
import static dev.urva.hook.Event.DELETE_MANY;
import static dev.urva.hook.Event.DELETE_ONE;
import static dev.urva.hook.Event.FIND;
import static dev.urva.hook.Event.FIND_ONE;
import static dev.urva.hook.Event.INSERT_MANY;
import static dev.urva.hook.Event.LOAD;
import static dev.urva.hook.Event.SAVE;
import static dev.urva.hook.Event.UPDATE_MANY;
import static dev.urva.hook.Event.UPDATE_ONE;
import static dev.urva.hook.Event.VALIDATE;
import static dev.urva.integration.support.Values.get;
import static dev.urva.integration.support.Values.with;
import static dev.urva.schema.Types.map;
import static dev.urva.schema.Types.number;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import com.mongodb.client.model.DeleteManyModel;
import dev.urva.error.UniqueViolationException;
import dev.urva.hook.Event;
import dev.urva.hook.Query;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.BatchResult;
import dev.urva.mongo.Model;
import dev.urva.schema.Schema;
import dev.urva.test.NeedsRealServer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.bson.Document;
import org.bson.types.ObjectId;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class MiddlewareTest extends DatabaseTest {
    record Account(Integer id, Integer tenant, String by, String password) {}

    static class MutableAccount {
        Integer id;
        Integer tenant;
        String by;
        String password;
    }

    private static final Shape ACCOUNT = Shape.of(
            Account.class,
            MutableAccount.class,
            () -> numbered().path("tenant", number()).path("by", string()).path("password", string()));

    record Kid(String name) {}

    static class MutableKid {
        String name;
    }

    record Family(ObjectId id, Map<String, Kid> kids) {}

    static class MutableFamily {
        ObjectId id;
        Map<String, MutableKid> kids;
    }

    private static Arguments on(Event.Operation<Query> event, Consumer<Model<Object>> operation) {
        return Arguments.of(event, operation);
    }

    static Stream<Arguments> aQueryHookCanNarrowEveryOperation() {
        return Kind.times(
                on(FIND, m -> assertThat(m.find(empty())).isEmpty()),
                on(FIND, m -> assertThat(m.page(empty(), 1, null).items()).isEmpty()),
                on(FIND_ONE, m -> assertThat(m.findById(1)).isEmpty()),
                on(COUNT, m -> assertThat(m.count(empty())).isZero()),
                on(
                        Event.DISTINCT,
                        m -> assertThat(m.distinct("tenant", Number.class, empty()))
                                .isEmpty()),
                on(
                        Event.AGGREGATE,
                        m -> assertThat(m.aggregate(List.of(), Document.class)).isEmpty()),
                on(UPDATE_ONE, m -> m.updateOne(empty(), set("tenant", 9))),
                on(UPDATE_MANY, m -> m.updateMany(empty(), List.of(json("{$set: {tenant: 9}}")))),
                on(Event.REPLACE_ONE, m -> m.replaceOne(empty(), m.newDocument(Map.of()))),
                on(Event.FIND_ONE_AND_UPDATE, m -> m.findOneAndUpdate(empty(), set("tenant", 9))),
                on(Event.FIND_ONE_AND_REPLACE, m -> m.findOneAndReplace(empty(), m.newDocument(Map.of()))),
                on(Event.FIND_ONE_AND_DELETE, m -> m.findOneAndDelete(empty())),
                on(DELETE_ONE, m -> m.deleteOne(empty())),
                on(DELETE_MANY, m -> m.deleteMany(eq("tenant", 1))));
    }

    @ParameterizedTest
    @MethodSource
    @NeedsRealServer("pipeline updates")
    void aQueryHookCanNarrowEveryOperation(Kind kind, Event.Operation<Query> event, Consumer<Model<Object>> operation) {
        List<Object> results = new ArrayList<>();
        store("{_id: 1, tenant: 1}");
        operation.accept(model(
                kind,
                ACCOUNT.pre(event, query -> query.where(eq("tenant", "2")))
                        .post(event, query -> results.add(query.result()))));
        assertThat(results).singleElement().isNotNull();
        assertStored("{_id: 1, tenant: 1}");
    }

    @ParameterizedTest
    @EnumSource
    @NeedsRealServer("pipeline updates")
    void whatAHookSetsIsALiteralInPipelinesAndReplacements(Kind kind) {
        Model<Object> model = model(
                kind,
                ACCOUNT.forDoc(Schema.Builder::withoutVersionKey)
                        .pre(UPDATE_ONE, query -> query.set("by", "$_id"))
                        .pre(Event.REPLACE_ONE, query -> query.set("by", "r")));
        store("{_id: 1}", "{_id: 2}");
        model.updateOne(eq("_id", 1), List.of(json("{$unset: 'by'}")));
        model.replaceOne(eq("_id", 2), model.newDocument(Map.of()));
        assertStored("{_id: 1, by: '$_id'}", "{_id: 2, by: 'r'}");
    }

    @ParameterizedTest
    @EnumSource
    void loadAndBatchHooksRunAlsoOnSubdocuments(Kind kind) {
        List<String> trace = new ArrayList<>();
        Schema child = embedded()
                .path("name", string())
                .post(LOAD, doc -> trace.add("child load"))
                .pre(VALIDATE, doc -> trace.add("child validate"))
                .build();
        Shape family = Shape.of(
                        Family.class,
                        MutableFamily.class,
                        () -> Schema.builder().path("kids", map(subdocument(child))))
                .forTyped(builder -> builder.post(LOAD, Object.class, kid -> trace.add("child load"))
                        .pre(VALIDATE, Object.class, kid -> {
                            trace.add("child validate");
                            return kid;
                        }));
        Model<Object> model = model(
                kind,
                family.post(LOAD, value -> trace.add("load"))
                        .pre(
                                INSERT_MANY,
                                batch -> trace.add("insert " + batch.items().size()))
                        .post(
                                BULK_WRITE,
                                batch -> trace.add("deleted " + ((BatchResult) batch.result()).deletedCount())));
        model.insertMany(List.of(model.newDocument(Map.of("kids.a", Map.of()))));
        first(model);
        model.bulkWrite(List.of(new DeleteManyModel<>(empty())));
        assertThat(trace).containsExactly("insert 1", "child validate", "child load", "load", "deleted 1");
    }

    @ParameterizedTest
    @EnumSource
    void anErrorHookCanReplaceTheErrorAndAFailedSaveTakesBackWhatHooksDid(Kind kind) {
        Model<Object> users = model(
                kind,
                ACCOUNT.pre(SAVE, user -> with(user, "password", "hash:" + get(user, "password")))
                        .onError(SAVE, (user, error) -> {
                            throw new IllegalStateException("taken", error);
                        }));
        store("{_id: 1}");
        Object user = users.newDocument(Map.of("_id", 1, "password", "p"));
        // A save of a typed value would update the document that has its id.
        UnaryOperator<Object> saveAsNew = kind.either(users::save, users::insert);
        assertThatIllegalStateException()
                .isThrownBy(() -> saveAsNew.apply(user))
                .withCauseInstanceOf(UniqueViolationException.class);
        assertThat(get(users.save(with(user, "_id", 2)), "password")).isEqualTo("hash:p");
    }
}
