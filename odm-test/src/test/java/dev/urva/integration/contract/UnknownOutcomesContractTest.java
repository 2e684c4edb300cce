package dev.urva.integration.contract;

import static dev.urva.integration.contract.Route.Form.INSERT;
import static dev.urva.integration.contract.Route.Form.REPLACE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.mongodb.ConnectionString;
import com.mongodb.MongoClientSettings;
import com.mongodb.MongoException;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.event.CommandListener;
import com.mongodb.event.CommandStartedEvent;
import dev.urva.error.VersionConflictException;
import dev.urva.integration.support.FaultyServerTest;
import dev.urva.integration.support.LossyProxy;
import java.io.IOException;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/**
 * A write that was stored, but whose answer is lost or whose write concern is unmet, is no success, and is not applied twice. It needs
 * fail points, and so a server of its own in place of the deployments.
 */
class UnknownOutcomesContractTest extends FaultyServerTest {
    private static final Set<String> WRITES = Set.of("insert", "update", "delete", "findAndModify");
    private static final String COMMIT = "commitTransaction";

    private LossyProxy proxy;
    private MongoClient proxied;
    private Consumer<String> nextFault;
    private String faultyCommand;

    /** Spoils the command that makes the write last: the write itself, or the commit of its transaction. */
    private final class FaultTrigger implements CommandListener {
        @Override
        public void commandStarted(CommandStartedEvent event) {
            String name = event.getCommandName();
            if (nextFault != null
                    && (name.equals(COMMIT)
                            || (WRITES.contains(name) && !event.getCommand().containsKey("autocommit")))) {
                faultyCommand = name;
                nextFault.accept(name);
                nextFault = null;
            }
        }
    }

    @BeforeAll
    void connectThroughProxy() throws IOException {
        proxy = new LossyProxy(mongod);
        proxied = MongoClients.create(MongoClientSettings.builder()
                .applyConnectionString(new ConnectionString(proxy.uri() + "&w=1&retryWrites=false&retryReads=false"))
                .applyToServerSettings(server -> server.minHeartbeatFrequency(1, TimeUnit.MILLISECONDS))
                .addCommandListener(new FaultTrigger())
                .build());
    }

    @AfterAll
    void disconnect() throws IOException {
        if (proxy != null) {
            proxied.close();
            proxy.close();
        }
    }

    @TestFactory
    Stream<DynamicTest> anUnmetWriteConcernIsNoSuccess() {
        return onCounters().holds(cell -> {
            assertThat(writeWith(cell, command -> failNext(CONCERN, command))).isInstanceOf(MongoException.class);
            assertAppliedOnce(cell);
        });
    }

    @TestFactory
    Stream<DynamicTest> aLostAnswerIsNoSuccess() {
        return onCounters().holds(cell -> {
            Throwable thrown = writeWith(cell, command -> proxy.loseNextAnswer());
            if (faultyCommand.equals(COMMIT)) {
                assertThat(thrown)
                        .as("a commit is asked for again, which tells its outcome")
                        .isNull();
            } else {
                assertThat(thrown).isInstanceOf(MongoException.class);
                assertAppliedOnce(cell);
            }
            assertStoredOnce(cell);
        });
    }

    private Rule onCounters() {
        return new Rule(proxied, things(), VersionContractTest.COUNTERS);
    }

    private Throwable writeWith(Cell cell, Consumer<String> fault) {
        cell.given("{_id: 1, n: 0, v: 3}").adding(2);
        nextFault = fault;
        Throwable thrown = catchThrowable(cell::write);
        assertThat(nextFault)
                .as("a fault that no command met, after %s", thrown)
                .isNull();
        return thrown;
    }

    /** The same object can be saved or inserted again. To repeat any other call is to ask for another write. */
    private static void assertAppliedOnce(Cell cell) {
        assertStoredOnce(cell);
        if (cell.route.takesValue() && !cell.route.is(REPLACE)) {
            Throwable again = catchThrowable(cell::write);
            if (again != null) {
                // A document with an id that the caller chose may be someone else's.
                assertThat(cell.route.is(INSERT))
                        .as("only an insert may stay unknown: %s", again)
                        .isTrue();
                assertThat(again).isInstanceOf(VersionConflictException.class);
            }
            assertStoredOnce(cell);
        }
    }

    private static void assertStoredOnce(Cell cell) {
        cell.assertWritten("{_id: 1, n: 2, v: " + VersionContractTest.versionAfter(cell.route) + "}");
    }
}
