package dev.urva.integration;

import static com.mongodb.client.model.Filters.empty;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.number;
import static dev.urva.schema.Types.string;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.mongodb.MongoException;
import com.mongodb.client.ClientSession;
import dev.urva.document.Doc;
import dev.urva.error.UniqueViolationException;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.test.NeedsRealServer;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@NeedsRealServer("transactions")
class TransactionTest extends DatabaseTest {
    private Model<Doc> model;

    @BeforeEach
    void storeOne() {
        model = model(numbered()
                .path("name", string().unique())
                .path("list", array(number()))
                .optimisticConcurrency());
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

    @Test
    void modelsJoinWithoutAHandle() {
        long seen = odm.transaction(() -> {
            model.create(Map.of("_id", 2));
            assertThat(things.countDocuments()).isEqualTo(1);
            assertThat(things.countDocuments(odm.currentSession().orElseThrow()))
                    .isEqualTo(2);
            return odm.transaction(() -> model.count(empty()));
        });
        assertThat(List.of(seen, things.countDocuments())).containsOnly(2L);
    }

    @Test
    void anAbortPutsDocumentsBack() {
        Doc old = first(model).push("list", 7);
        Doc fresh = model.newDocument(Map.of("_id", 2));
        assertThatThrownBy(() -> odm.transaction(() -> List.of(
                        model.save(old),
                        model.insertMany(List.of(fresh)),
                        model.create(Map.of("_id", 3, "name", "a")))))
                .isInstanceOf(UniqueViolationException.class);
        assertThat(List.of(fresh.isNew(), old.isModified("list"), old.get("__v")))
                .containsExactly(true, true, 0);
        List.of(old, fresh).forEach(model::save);
        assertBothSavedOnce();
    }

    @Test
    void severalSavesOfOneDocumentAllCountOnceCommitted() {
        Doc doc = first(model);
        odm.transaction(() -> List.of(model.save(doc.push("list", 1)), model.save(doc.push("list", 2))));
        assertThat(commandsOf(() -> model.save(doc))).isEmpty();
        assertStored("{_id: 1, name: 'a', list: [1, 2], __v: 2}");
    }

    @Test
    void aRetrySavesEachChangeOnce() {
        List<Doc> docs = List.of(first(model).push("list", 7), model.newDocument(Map.of("_id", 2)));
        AtomicInteger attempts = new AtomicInteger();
        odm.transaction(() -> {
            docs.forEach(model::save);
            failOnce(attempts);
        });
        assertThat(attempts).hasValue(2);
        assertBothSavedOnce();
    }

    @Test
    void theCallersOwnTransactionCanRetryToo() {
        List<Doc> docs = List.of(first(model).push("list", 7), model.newDocument(Map.of("_id", 2)));
        AtomicInteger attempts = new AtomicInteger();
        try (ClientSession session = client.startSession()) {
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

    @Test
    @Timeout(30)
    void aSwallowedServerErrorStillEndsTheTransaction() {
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
