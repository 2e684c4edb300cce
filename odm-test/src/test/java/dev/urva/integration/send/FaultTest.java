package dev.urva.integration.send;

import static com.mongodb.client.model.Filters.and;
import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Filters.exists;
import static com.mongodb.client.model.Filters.ne;
import static com.mongodb.client.model.Updates.inc;
import static dev.urva.mongo.Options.enforceSchema;
import static dev.urva.mongo.Options.unordered;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.number;
import static dev.urva.schema.Types.string;
import static dev.urva.test.ValidationAssertions.assertInvalid;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.mongodb.MongoBulkWriteException;
import com.mongodb.MongoCommandException;
import com.mongodb.MongoException;
import com.mongodb.MongoWriteConcernException;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.model.Aggregates;
import com.mongodb.client.model.UpdateManyModel;
import dev.urva.document.Doc;
import dev.urva.error.LimitExceededException;
import dev.urva.error.UniqueViolationException;
import dev.urva.error.ValidationException;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.schema.PathType;
import dev.urva.schema.Schema;
import dev.urva.test.OwnServer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.bson.Document;
import org.bson.types.ObjectId;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** After each fault the caller has an error or a success, the document's state is true, and saving again is safe. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Timeout(90)
class FaultTest {
    private static final String DROP = "closeConnection: true";
    private static final String CONCERN = "writeConcernError: {code: 100, errmsg: 'cannot be satisfied'}";
    private static final String TRANSIENT = "errorCode: 112, errorLabels: ['TransientTransactionError']";

    private OwnServer mongod;
    private MongoClient client;
    private Odm odm;
    private Model<Doc> model;

    record Note(ObjectId id, String text) {}

    @BeforeAll
    void start() {
        mongod = OwnServer.replicaSet();
        client = MongoClients.create(mongod.uri());
    }

    @AfterAll
    void stop() {
        if (mongod == null) {
            return;
        }
        client.close();
        mongod.close();
    }

    @BeforeEach
    void open() {
        odm = Odm.builder(client.getDatabase("faults_" + new ObjectId()))
                .client(client)
                .build();
        model = odm.model(
                "Thing",
                Schema.builder()
                        .path("list", array(number()))
                        .path("n", number().min(0))
                        .optimisticConcurrency()
                        .build());
        model.create(Map.of("n", 1));
    }

    private Document admin(String command) {
        return client.getDatabase("admin").runCommand(Document.parse(command));
    }

    private void fail(String command, int times, String how) {
        admin("{configureFailPoint: 'failCommand', mode: {times: " + times + "}, data: {failCommands: ['" + command
                + "'], " + how + "}}");
    }

    private Doc loaded() {
        return model.findOne(eq("n", 1)).orElseThrow();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {"1 |" + DROP + "| false | true", "2 |" + DROP + "| true | false", "1 |" + CONCERN + "| true | true"
            })
    void aFailedWriteIsAppliedExactlyOnceInTheEnd(int times, String how, boolean throwsError, boolean lands) {
        for (Doc doc : List.of(loaded().push("list", 7), model.newDocument(Map.of("list", List.of(7))))) {
            fail(doc.isNew() ? "insert" : "update", times, how);
            assertThat(catchThrowable(() -> model.save(doc)) instanceof MongoException)
                    .isEqualTo(throwsError);
            assertThat(doc.isModified()).isEqualTo(!lands);
            model.save(doc.push("list", 8));
            assertThat(model.findById(doc.id()).orElseThrow().toMap())
                    .isEqualTo(doc.toMap())
                    .containsEntry("list", List.of(7, 8));
        }
    }

    @Test
    void aRecordWithNoIdIsNotStoredTwice() {
        Model<Note> notes = odm.model(Note.class);
        Note note = new Note(null, "once");
        fail("insert", 1, CONCERN);
        assertThatThrownBy(() -> notes.save(note)).isInstanceOf(MongoWriteConcernException.class);
        Note saved = notes.save(note);
        assertThat(notes.find(empty())).containsExactly(saved);
    }

    @Test
    void anUnmetWriteConcernDoesNotCutABatchShort() {
        model.create(Map.of("n", 2));
        UpdateManyModel<Doc> all = new UpdateManyModel<>(empty(), inc("n", 10));
        fail("update", 1, CONCERN);
        assertThatThrownBy(() -> model.bulkWrite(List.of(all, all), enforceSchema(), unordered()))
                .isInstanceOf(MongoWriteConcernException.class);
        assertThat(model.distinct("n", Number.class, empty())).containsExactly(21, 22);
    }

    @Test
    void aBatchWithAWriteConcernErrorCanBeSavedAgain() {
        List<Doc> docs = List.of(model.newDocument(Map.of("n", 2)), model.newDocument(Map.of("n", 2)));
        fail("insert", 1, CONCERN);
        assertThatThrownBy(() -> model.insertMany(docs)).isInstanceOf(MongoBulkWriteException.class);
        docs.forEach(model::save);
        assertThat(model.count(eq("n", 2))).isEqualTo(2);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "update |" + TRANSIENT,
                "update |" + DROP,
                "commitTransaction |" + DROP,
                "commitTransaction | errorCode: 251, errorLabels: ['TransientTransactionError']"
            })
    void aTransactionRidesOutTransientErrors(String command, String how) {
        Doc doc = loaded().push("list", 7);
        fail(command, 2, how);
        odm.transaction(() -> model.save(doc));
        assertThat(loaded().toMap())
                .isEqualTo(doc.toMap())
                .containsEntry("list", List.of(7))
                .containsEntry("__v", 1);
    }

    @ParameterizedTest
    @ValueSource(strings = {CONCERN, "errorCode: 50"})
    void aCommitWithAnUnknownResultIsLookedUpByTheNextSave(String how) {
        Doc doc = loaded().push("list", 7);
        admin("{setParameter: 1, transactionLifetimeLimitSeconds: 1}");
        fail("commitTransaction", 1, how);
        assertThatThrownBy(() -> odm.transaction(() -> model.save(doc))).isInstanceOf(MongoException.class);
        admin("{setParameter: 1, transactionLifetimeLimitSeconds: 60}");
        model.save(doc);
        assertThat(loaded().toMap()).isEqualTo(doc.toMap()).containsEntry("list", List.of(7));
    }

    @Test
    void aFailedIndexBuildStopsTheWriteAndIsTriedAgain() {
        Model<Doc> users = odm.model(
                "User", Schema.builder().path("name", string().unique()).build());
        Doc user = users.newDocument(Map.of("name", "a"));
        fail("createIndexes", 1, "errorCode: 276");
        assertThatThrownBy(() -> users.save(user)).isInstanceOf(MongoCommandException.class);
        assertThat(user.isNew()).isTrue();
        users.save(user);
        assertThatThrownBy(() -> users.create(Map.of("name", "a"))).isInstanceOf(UniqueViolationException.class);
    }

    @Test
    void anOrderedBatchPastTheTransactionLimitsWritesNothing() {
        model.insertMany(IntStream.range(0, 600)
                .mapToObj(i -> model.newDocument(Map.of("n", 5)))
                .toList());
        model.schema().path("n").validate(n -> {
            if (n.equals(2)) {
                OwnServer.await("the server to end the transaction", () -> open("transaction") == 0);
            }
            return true;
        });
        admin("{setParameter: 1, transactionLifetimeLimitSeconds: 1}");
        try {
            assertThatThrownBy(() ->
                            model.bulkWrite(List.of(new UpdateManyModel<>(empty(), inc("n", 1))), enforceSchema()))
                    .isInstanceOf(LimitExceededException.class)
                    .hasMessageContaining("one transaction");
        } finally {
            admin("{setParameter: 1, transactionLifetimeLimitSeconds: 60}");
        }
        assertThat(model.distinct("n", Number.class, empty())).containsExactly(1, 5);
    }

    private int open(String kind) {
        return client.getDatabase("admin")
                .aggregate(List.of(
                        Document.parse("{$currentOp: {idleSessions: true, idleCursors: true}}"),
                        Aggregates.match(and(
                                exists(kind),
                                ne("op", "command"),
                                kind.equals("cursor") ? eq("ns", odm.database().getName() + ".things") : empty()))))
                .into(new ArrayList<>())
                .size();
    }

    @Test
    void aValidatorThatThrowsHangsOrIsInterruptedLeaksNothing() {
        model.insertMany(IntStream.range(0, 3000)
                .mapToObj(i -> model.newDocument(Map.of("n", 1)))
                .toList());
        int before = open("transaction");
        List<PathType<?, ?>> faulty = List.of(
                number().validate(n -> {
                    throw new AssertionError("broken");
                }),
                number().validateAsync(n -> new CompletableFuture<>()),
                number().validateAsync(n -> {
                    Thread.currentThread().interrupt();
                    return new CompletableFuture<>();
                }));
        for (PathType<?, ?> type : faulty) {
            Model<Doc> broken = odm.model(
                    "Thing",
                    Schema.builder()
                            .path("n", type)
                            .asyncTimeLimit(Duration.ofMillis(10))
                            .build());
            assertThatThrownBy(() -> broken.updateMany(empty(), inc("n", 1), enforceSchema()))
                    .isInstanceOfAny(AssertionError.class, ValidationException.class, CancellationException.class);
            assertThat(Thread.interrupted()).isEqualTo(type == faulty.get(2));
            assertThatThrownBy(() -> broken.audit().forEach(found -> {
                        throw new AssertionError(found);
                    }))
                    .isInstanceOfAny(AssertionError.class, CancellationException.class);
            assertThat(Thread.interrupted()).isEqualTo(type == faulty.get(2));
            assertThat(List.of(open("transaction"), open("cursor"))).containsExactly(before, 0);
        }
        assertThat(model.count(ne("n", 1))).isZero();
    }

    @Test
    void closeEndsOurClientAndLeavesTheCallers() {
        Set<Thread> before = Thread.getAllStackTraces().keySet();
        try (Odm own = Odm.connect(mongod.uri())) {
            assertThat(own.model(Note.class).count(empty())).isZero();
            assertThat(before.containsAll(Thread.getAllStackTraces().keySet())).isFalse();
        }
        OwnServer.await(
                "our client's threads to end",
                () -> Thread.getAllStackTraces().keySet().stream()
                        .allMatch(thread ->
                                before.contains(thread) || !thread.getName().startsWith("cluster-")));
        odm.close();
        assertThat(model.count(empty())).isEqualTo(1);
    }

    @Test
    void aServerWithoutTransactionsChecksUpdatesAndRefusesATransaction() {
        try (OwnServer standalone = OwnServer.standalone();
                Odm alone = Odm.connect(standalone.uri())) {
            Model<Doc> things = alone.model("Thing", model.schema());
            things.create(Map.of("n", 1));
            assertInvalid(() -> things.updateOne(empty(), inc("n", -5), enforceSchema()))
                    .hasKind("n", "min");
            assertThatIllegalStateException()
                    .isThrownBy(() -> alone.transaction(() -> things.count(empty())))
                    .withMessageContainingAll("no transactions", "replica set");
            things.syncValidator();
            assertInvalid(() -> things.updateOne(empty(), inc("n", -5))).hasKind("n", "min");
        }
    }

    @Test
    void aBadUriDoesNotEchoItsPassword() {
        for (String uri : List.of(
                "mongodb://ada:hunter2@x@127.0.0.1/",
                "mongodb://ada:hunter2%zz@127.0.0.1/",
                "mongodb://ada:hunter2/x@127.0.0.1/",
                "mongo://ada:hunter2@127.0.0.1/",
                "mongodb://ada:hunter2")) {
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> Odm.builder(uri))
                    .withMessageNotContaining("hunter2")
                    .withNoCause();
        }
    }
}
