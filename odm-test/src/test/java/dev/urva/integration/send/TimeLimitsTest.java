package dev.urva.integration.send;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Updates.inc;
import static dev.urva.mongo.Options.enforceSchema;
import static dev.urva.mongo.Options.timeLimit;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.MongoOperationTimeoutException;
import com.mongodb.client.MongoClient;
import dev.urva.integration.support.FaultyServerTest;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Stocks;
import dev.urva.mongo.Change;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.mongo.Option;
import dev.urva.test.OwnServer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.Document;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The server is made to hold a command for far longer than the limit under test, so no outcome rests on the machine's speed. */
@Timeout(90)
class TimeLimitsTest extends FaultyServerTest {
    private static final String SLOW = "blockConnection: true, blockTimeMS: 2500";
    private static final Duration PAST_THE_TIMEOUT = Duration.ofMillis(2500);
    private static final Duration SHORT = Duration.ofMillis(200);

    private final List<MongoClient> clients = new ArrayList<>();

    @AfterEach
    void disconnect() {
        mend();
        clients.forEach(MongoClient::close);
        clients.clear();
    }

    private Odm withTimeout(int millis) {
        MongoClient timed = connect("&timeoutMS=" + millis);
        clients.add(timed);
        return Odm.builder(timed.getDatabase(odm.database().getName()))
                .client(timed)
                .build();
    }

    private static void idle() {
        long start = System.nanoTime();
        OwnServer.await("the timeout to pass", () -> System.nanoTime() - start > PAST_THE_TIMEOUT.toNanos());
    }

    @Test
    void aTimeLimitTakesThePlaceOfTheClientsTimeout() {
        Model<Object> model = Stocks.model(withTimeout(60_000), Kind.RECORD);
        model.create(Map.of("_id", 1, "n", 1));
        Map.<String, Runnable>of(
                        "find", () -> model.findById(1, timeLimit(SHORT)),
                        "aggregate", () -> model.count(empty(), timeLimit(SHORT)),
                        "update", () -> model.updateOne(eq(2), inc("n", 1), timeLimit(SHORT)))
                .forEach((command, call) -> {
                    failNext(SLOW, command);
                    assertThatThrownBy(call::run).as(command).isInstanceOf(MongoOperationTimeoutException.class);
                });
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aTimeLimitHoldsInsideATransaction(boolean hasTimeout) {
        Odm used = hasTimeout ? withTimeout(60_000) : odm;
        Model<Object> model = Stocks.model(used, Kind.RECORD);
        model.create(Map.of("_id", 1, "n", 1));
        Option.Matching ample = timeLimit(Duration.ofSeconds(30));
        used.transaction(() -> {
            model.updateOne(eq(1), inc("n", 1), ample);
            model.updateMany(empty(), inc("n", 1), enforceSchema(), ample);
            assertThat(model.find(eq("n", 3), ample)).hasSize(1);
        });
        failNext(SLOW, "update");
        assertThatThrownBy(() -> used.transaction(() -> model.updateOne(eq(1), inc("n", 1), timeLimit(SHORT))))
                .isInstanceOf(MongoOperationTimeoutException.class);
        assertThat(things().find().first()).containsEntry("n", 3);
    }

    @Test
    void anIdleWatchOutlastsTheTimeout() {
        try (Stream<Change<Object>> changes =
                Stocks.model(withTimeout(1500), Kind.RECORD).watch()) {
            CompletableFuture<Void> write = CompletableFuture.runAsync(() -> {
                idle();
                things().insertOne(new Document("_id", 1));
            });
            assertThat(changes.findFirst().orElseThrow().id()).isEqualTo(1);
            write.join();
        }
    }

    @Test
    void aSlowAuditOutlastsTheTimeout() {
        things().insertMany(IntStream.range(0, 2100)
                .mapToObj(i -> new Document("_id", i).append("n", -1))
                .toList());
        assertThat(Stocks.model(withTimeout(1500), Kind.RECORD).audit(checked -> {
                    if (checked == 100) {
                        idle();
                    }
                }))
                .hasSize(2100);
    }

    @Test
    void aLongIndexBuildOutlastsTheTimeout() {
        Model<Object> model = Stocks.model(withTimeout(1500), Kind.RECORD);
        failNext(SLOW, "createIndexes");
        model.create(Map.of("_id", 1));
        assertThat(model.diffIndexes().missing()).isEmpty();
    }
}
