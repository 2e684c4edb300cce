package dev.urva.integration.session;

import static com.mongodb.client.model.Filters.empty;
import static dev.urva.integration.support.Kind.DOC;
import static dev.urva.integration.support.Values.get;
import static dev.urva.integration.support.Values.pushed;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.number;
import static dev.urva.schema.Types.string;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.mongodb.MongoException;
import com.mongodb.client.ClientSession;
import dev.urva.annotation.DefaultValue;
import dev.urva.annotation.Unique;
import dev.urva.annotation.Version;
import dev.urva.document.Doc;
import dev.urva.error.UniqueViolationException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Deployment;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.schema.Schema;
import dev.urva.test.NeedsRealServer;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.bson.codecs.pojo.annotations.BsonProperty;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@NeedsRealServer("transactions")
@Tag(Deployment.MATRIX)
@Tag(Deployment.TRANSACTIONS)
class TransactionTest extends DatabaseTest {
    record Entry(
            Integer id,
            @Unique String name,
            @DefaultValue("[]") List<Integer> list,
            @Version @BsonProperty("__v") Integer version) {}

    static class MutableEntry {
        Integer id;

        @Unique
        String name;

        @DefaultValue("[]")
        List<Integer> list;

        @Version
        @BsonProperty("__v")
        Integer version;
    }

    private static final Shape ENTRY = Shape.of(Entry.class, MutableEntry.class, TransactionTest::entries);

    private static Schema.Builder entries() {
        return numbered()
                .path("name", string().unique())
                .path("list", array(number()))
                .optimisticConcurrency();
    }

    @BeforeEach
    void storeOne() {
        store("{_id: 1, name: 'a', list: [], __v: 0}");
    }

    private static void failOnce(AtomicInteger attempts) {
        MongoException transientError = new MongoException(112, "conflict");
        transientError.addLabel(MongoException.TRANSIENT_TRANSACTION_ERROR_LABEL);
        if (attempts.incrementAndGet() == 1) {
            throw transientError;
        }
    }

    private void assertBothSavedOnce() {
        assertStored("{_id: 1, name: 'a', list: [7], __v: 1}", "{_id: 2, list: [], __v: 0}");
    }

    @ParameterizedTest
    @EnumSource
    void modelsJoinWithoutAHandle(Kind kind) {
        Model<Object> model = model(kind, ENTRY);
        long seen = odm.transaction(() -> {
            model.create(Map.of("_id", 2));
            assertThat(things.countDocuments()).isEqualTo(1);
            assertThat(things.countDocuments(odm.currentSession().orElseThrow()))
                    .isEqualTo(2);
            return odm.transaction(() -> model.count(empty()));
        });
        assertThat(List.of(seen, things.countDocuments())).containsOnly(2L);
    }

    @ParameterizedTest
    @EnumSource
    void anAbortPutsDocumentsBack(Kind kind) {
        Model<Object> model = model(kind, ENTRY);
        Object old = pushed(first(model), "list", 7);
        Object fresh = model.newDocument(Map.of("_id", 2));
        assertThatThrownBy(() -> odm.transaction(() -> List.of(
                        model.save(old),
                        model.insertMany(List.of(fresh)),
                        model.create(Map.of("_id", 3, "name", "a")))))
                .isInstanceOf(UniqueViolationException.class);
        assertThat(get(old, "__v")).isEqualTo(0);
        if (kind == DOC) {
            assertThat(((Doc) fresh).isNew()).isTrue();
            assertThat(((Doc) old).isModified("list")).isTrue();
        }
        List.of(old, fresh).forEach(model::save);
        assertBothSavedOnce();
    }

    @ParameterizedTest
    @EnumSource
    void severalSavesOfOneDocumentAllCountOnceCommitted(Kind kind) {
        Model<Object> model = model(kind, ENTRY);
        Object loaded = first(model);
        Object saved = odm.transaction(() -> model.save(pushed(model.save(pushed(loaded, "list", 1)), "list", 2)));
        assertThat(namesOf(() -> model.save(saved))).isEqualTo(kind.commandsOfAnIdleSave());
        assertStored("{_id: 1, name: 'a', list: [1, 2], __v: 2}");
    }

    @ParameterizedTest
    @EnumSource
    void aRetrySavesEachChangeOnce(Kind kind) {
        Model<Object> model = model(kind, ENTRY);
        List<Object> values = List.of(pushed(first(model), "list", 7), model.newDocument(Map.of("_id", 2)));
        AtomicInteger attempts = new AtomicInteger();
        odm.transaction(() -> {
            values.forEach(model::save);
            failOnce(attempts);
        });
        assertThat(attempts).hasValue(2);
        assertBothSavedOnce();
    }

    @ParameterizedTest
    @EnumSource
    void whatTheCallersRetriedTransactionReturnsIsSavedOnce(Kind kind) {
        Model<Object> model = model(kind, ENTRY);
        List<Object> values = List.of(pushed(first(model), "list", 7), model.newDocument(Map.of("_id", 2)));
        AtomicInteger attempts = new AtomicInteger();
        try (ClientSession session = startSession()) {
            Model<Object> bound = model.withSession(session);
            List<Object> committed = session.withTransaction(() -> {
                List<Object> saved = values.stream().map(bound::save).toList();
                failOnce(attempts);
                return saved;
            });
            committed.forEach(model::save);
        }
        assertThat(attempts).hasValue(2);
        assertBothSavedOnce();
    }

    /** After the commit, the record that was passed in is stale, so it cannot be saved again as these are. */
    @Test
    void theCallersOwnTransactionCanRetryToo() {
        Model<Doc> model = model(entries());
        List<Doc> docs = List.of(first(model).push("list", 7), model.newDocument(Map.of("_id", 2)));
        AtomicInteger attempts = new AtomicInteger();
        try (ClientSession session = startSession()) {
            Model<Doc> bound = model.withSession(session);
            session.withTransaction(() -> {
                docs.forEach(bound::save);
                failOnce(attempts);
                return attempts;
            });
        }
        docs.forEach(model::save);
        assertBothSavedOnce();
    }

    @ParameterizedTest
    @EnumSource
    @Timeout(30)
    void aSwallowedServerErrorStillEndsTheTransaction(Kind kind) {
        Model<Object> model = model(kind, ENTRY);
        assertThatThrownBy(() -> odm.transaction(() -> catchThrowable(() -> model.create(Map.of("_id", 1)))))
                .isInstanceOf(UniqueViolationException.class);
    }

    @Test
    void aBareDatabaseSaysWhatIsMissing() {
        assertThatIllegalStateException()
                .isThrownBy(() -> Odm.builder(odm.database()).build().transaction(() -> {}))
                .withMessageContaining(".client(mongoClient)");
    }
}
