package dev.urva.integration.save;

import static com.mongodb.client.model.Filters.eq;
import static dev.urva.mongo.Options.enforceSchema;
import static org.assertj.core.api.Assertions.assertThat;

import com.mongodb.client.model.Updates;
import dev.urva.mongo.Odm;
import dev.urva.test.OwnServer;
import java.util.Collections;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.bson.types.ObjectId;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** {@code modify} is atomic on a server that has no transactions. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Timeout(120)
class StandaloneModifyTest {
    private OwnServer standalone;
    private Odm odm;

    @BeforeAll
    void start() {
        standalone = OwnServer.standalone();
        odm = Odm.connect(standalone.uri());
    }

    @AfterAll
    void stop() {
        if (standalone != null) {
            odm.close();
            standalone.close();
        }
    }

    @ParameterizedTest
    @EnumSource
    void eightThreadsLoseNoEdit(Accounts.Kind kind) throws Exception {
        Accounts accounts = new Accounts(odm, kind);
        ObjectId id = accounts.store("{legacy: 1}");
        Callable<Integer> edit = () -> Accounts.frozen(
                        accounts.model.modify(id, Accounts::viewed).orElseThrow())
                .views();
        ExecutorService threads = Executors.newFixedThreadPool(8);
        Set<Integer> returned = new HashSet<>();
        try {
            for (Future<Integer> each : threads.invokeAll(Collections.nCopies(8 * 200, edit))) {
                returned.add(each.get());
            }
        } finally {
            threads.shutdownNow();
        }
        assertThat(returned).hasSize(1600);
        assertThat(accounts.stored(id)).containsEntry("views", 1600).containsEntry("legacy", 1);
    }

    @ParameterizedTest
    @EnumSource
    void aWriteToAnyFieldInBetweenRunsTheFunctionAgain(Accounts.Kind kind) {
        Accounts accounts = new Accounts(odm, kind);
        ObjectId id = accounts.store("{plan: 'a'}");
        accounts.beforeNextWrite.set(() -> accounts.plain.updateOne(eq(id), Updates.set("plan", "b")));
        Object saved = accounts.model
                .modify(
                        id.toHexString(),
                        value -> Accounts.titled(value, Accounts.frozen(value).plan()),
                        enforceSchema())
                .orElseThrow();
        assertThat(accounts.stored(id)).containsEntry("title", "b");
        assertThat(Accounts.frozen(saved)).isEqualTo(Accounts.frozen(accounts.load(id)));
    }
}
