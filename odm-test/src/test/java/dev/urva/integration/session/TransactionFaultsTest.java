package dev.urva.integration.session;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Sorts.ascending;
import static com.mongodb.client.model.Updates.inc;
import static dev.urva.mongo.Options.enforceSchema;
import static dev.urva.mongo.Options.hint;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.mongodb.MongoException;
import com.mongodb.ReadPreference;
import com.mongodb.TransactionOptions;
import com.mongodb.client.ClientSession;
import com.mongodb.client.model.UpdateManyModel;
import dev.urva.error.LimitExceededException;
import dev.urva.error.UniqueViolationException;
import dev.urva.integration.support.FaultyServerTest;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Stocks;
import dev.urva.mongo.BatchException;
import dev.urva.mongo.Model;
import dev.urva.test.OwnServer;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.bson.Document;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class TransactionFaultsTest extends FaultyServerTest {
    private final AtomicInteger attempts = new AtomicInteger();

    @BeforeEach
    void reset() {
        attempts.set(0);
        admin("{setParameter: 1, transactionLifetimeLimitSeconds: 60}");
    }

    private Model<Object> ready(Kind kind) {
        Model<Object> model = Stocks.model(odm, kind);
        model.create(Map.of("_id", 1, "n", 1, "code", "hunter2"));
        return model;
    }

    private static void swallowing(Runnable call) {
        try {
            call.run();
        } catch (MongoException ignored) {
            // As careless code would.
        }
    }

    @ParameterizedTest
    @EnumSource
    void aNetworkErrorThatIsCaughtStartsTheWorkAgain(Kind kind) {
        Model<Object> model = ready(kind);
        failNext(DROP, "update");
        odm.transaction(() -> {
            attempts.incrementAndGet();
            model.create(Map.of("_id", 2, "n", 0));
            swallowing(() -> model.updateOne(eq(1), inc("n", 1)));
            model.create(Map.of("_id", 3, "n", 0));
        });
        assertThat(attempts).hasValue(2);
        assertThat(things().find()).extracting(document -> document.get("n")).containsExactly(2, 0, 0);
    }

    @Test
    void oneThatIsCaughtFromThePlainDriverCommitsNothing() {
        Model<Object> model = ready(Kind.DOC);
        failNext(DROP, "update");
        assertThatIllegalStateException()
                .isThrownBy(() -> odm.transaction(() -> {
                    model.create(Map.of("_id", 2));
                    swallowing(() -> things().updateOne(odm.currentSession().orElseThrow(), eq(1), inc("n", 1)));
                }))
                .withMessageContaining("network error");
        assertThat(things().countDocuments()).isEqualTo(1);
    }

    @ParameterizedTest
    @EnumSource
    void aReadErrorThatIsCaughtEndsTheTransactionAtOnce(Kind kind) {
        Model<Object> model = ready(kind);
        assertThatThrownBy(() -> odm.transaction(() -> {
                    attempts.incrementAndGet();
                    model.create(Map.of("_id", 2));
                    swallowing(() -> model.findOne(empty(), hint(ascending("absent"))));
                    model.create(Map.of("_id", 3));
                }))
                .hasMessageContaining("hint");
        assertThat(attempts).hasValue(1);
        assertThat(things().countDocuments()).isEqualTo(1);
    }

    @ParameterizedTest
    @EnumSource
    void aViolationThatIsCaughtFailsTheCallersTransactionOnce(Kind kind) {
        Model<Object> model = ready(kind);
        try (ClientSession session = client.startSession()) {
            Model<Object> bound = model.withSession(session);
            assertThatThrownBy(() -> session.withTransaction(() -> {
                        attempts.incrementAndGet();
                        bound.create(Map.of("_id", 2));
                        return catchThrowable(() -> bound.updateOne(eq(1), inc("n", -9), enforceSchema()));
                    }))
                    .hasMessageContaining("Urva refused a write");
            assertThat(attempts).hasValue(1);
            session.withTransaction(() -> bound.create(Map.of("_id", 3)));
        }
        assertThat(things().distinct("_id", Integer.class)).containsExactly(1, 3);
    }

    @Test
    void anOverrunThatShowsAtTheCommitIsNotTriedAgain() {
        Model<Object> model = ready(Kind.DOC);
        admin("{setParameter: 1, transactionLifetimeLimitSeconds: 1}");
        assertThatThrownBy(() -> odm.transaction(() -> {
                    attempts.incrementAndGet();
                    model.create(Map.of("_id", 2));
                    OwnServer.await(
                            "the server to end the transaction",
                            () -> admin("{serverStatus: 1}")
                                            .getEmbedded(List.of("transactions", "currentOpen"), Number.class)
                                            .intValue()
                                    == 0);
                }))
                .isInstanceOf(LimitExceededException.class)
                .hasMessageContaining("time limit");
        assertThat(attempts).hasValue(1);
    }

    @Test
    void aTransactionThatTheServerLosesIsTriedAgain() {
        Model<Object> model = ready(Kind.DOC);
        failNext("errorCode: 251", "update", "update", "update");
        model.bulkWrite(List.of(new UpdateManyModel<>(empty(), inc("n", 1))), enforceSchema());
        assertThat(things().find().first()).containsEntry("n", 2);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void anIndexBuildNeverWaitsForTheTransactionThatNeedsIt(boolean hasFailedBefore) {
        things().insertMany(List.of(Document.parse("{_id: 1, code: 'a'}"), Document.parse("{_id: 2, code: 'a'}")));
        AtomicReference<Model<Object>> model = new AtomicReference<>();
        if (hasFailedBefore) {
            model.set(Stocks.model(odm, Kind.RECORD));
            assertThatThrownBy(() -> model.get().create(Map.of("_id", 3))).isInstanceOf(UniqueViolationException.class);
        }
        things().deleteOne(eq(2));

        odm.transaction(() -> {
            things().insertOne(odm.currentSession().orElseThrow(), Document.parse("{_id: 4}"));
            if (model.get() == null) {
                model.set(Stocks.model(odm, Kind.RECORD));
            }
            model.get().create(Map.of("_id", 3));
        });
        assertThat(things().countDocuments()).isEqualTo(3);
        assertThat(model.get().diffIndexes().missing()).isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void aBatchWithADuplicateAndAWriteConcernErrorShowsNoSecret(Kind kind) {
        Model<Object> model = ready(kind);
        failNext(CONCERN, "insert");
        List<Object> items =
                List.of(model.newDocument(Map.of("_id", 2)), model.newDocument(Map.of("_id", 3, "code", "hunter2")));
        BatchException e = catchThrowableOfType(BatchException.class, () -> model.insertMany(items));
        assertThat(e.failures()).containsOnlyKeys(1);
        assertThat(e.result().written()).containsExactly(0);
        StringWriter trace = new StringWriter();
        e.printStackTrace(new PrintWriter(trace));
        assertThat(trace.toString()).contains("cannot be satisfied").doesNotContain("hunter2");
    }

    @Test
    void aCallersTransactionThatCannotReadSaysSo() {
        Model<Object> model = ready(Kind.DOC);
        try (ClientSession session = client.startSession()) {
            session.startTransaction(TransactionOptions.builder()
                    .readPreference(ReadPreference.secondary())
                    .build());
            assertThatIllegalStateException()
                    .isThrownBy(() -> model.withSession(session).findById(1))
                    .withMessageContaining("readPreference(primary())");
        }
    }
}
