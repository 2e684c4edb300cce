package dev.urva.integration.send;

import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Updates.inc;
import static dev.urva.mongo.Options.castOnly;
import static dev.urva.mongo.Options.enforceSchema;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.int32;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.MongoException;
import dev.urva.document.Doc;
import dev.urva.error.ValidationException;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.mongo.Option;
import dev.urva.schema.Schema;
import dev.urva.test.OwnServer;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.bson.Document;
import org.bson.conversions.Bson;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** A three-node replica set loses its primary to {@code kill -9} under load. */
@Timeout(180)
class FailoverTest {
    private static final int THREADS = 8;
    private static final int ROUNDS_AROUND_THE_KILL = 15;
    private static final int MAX_ROUNDS = 2000;

    private final AtomicBoolean killed = new AtomicBoolean();
    private final CountDownLatch underWay = new CountDownLatch(THREADS);

    @Test
    void noAcknowledgedWriteIsLostOrRepeatedAndNothingInvalidIsStored() throws Exception {
        ExecutorService threads = Executors.newFixedThreadPool(THREADS);
        try (OwnServer a = OwnServer.member();
                OwnServer b = OwnServer.member();
                OwnServer c = OwnServer.member()) {
            List<OwnServer> members = List.of(a, b, c);
            List<String> hosts = members.stream().map(OwnServer::host).toList();
            OwnServer.initiate(members);
            try (Odm odm = Odm.builder("mongodb://" + String.join(",", hosts) + "/failover?replicaSet=rs&w=majority")
                    .checking(enforceSchema())
                    .build()) {
                Model<Doc> model = odm.model(
                        "Counter",
                        Schema.builder()
                                .path("log", array(int32()))
                                .path("count", int32().min(0).defaultValue(0))
                                .build());
                List<Future<?>> workers = IntStream.range(0, THREADS)
                        .<Future<?>>mapToObj(i ->
                                threads.submit(() -> work(model, i % 2 == 0 ? castOnly() : enforceSchema())))
                        .toList();
                assertThat(underWay.await(90, TimeUnit.SECONDS)).isTrue();
                String primary =
                        odm.database().runCommand(new Document("hello", 1)).getString("primary");
                members.get(hosts.indexOf(primary)).close();
                killed.set(true);
                for (Future<?> worker : workers) {
                    worker.get();
                }
                assertThat(odm.database().runCommand(new Document("hello", 1)).getString("primary"))
                        .isNotEqualTo(primary);
                assertThat(model.audit()).isEmpty();
            }
        } finally {
            threads.shutdownNow();
        }
    }

    private void work(Model<Doc> model, Option.Checking level) {
        Doc doc = model.create(Map.of());
        Bson own = eq("_id", doc.id());
        int acknowledged = 0;
        int unknown = 0;
        int rounds = 0;
        for (int afterKill = 0;
                afterKill < ROUNDS_AROUND_THE_KILL && rounds < MAX_ROUNDS;
                afterKill += killed.get() ? 1 : 0) {
            doc.push("log", rounds++);
            OwnServer.await("a save to succeed", () -> succeeds(() -> model.save(doc, level)));
            if (succeeds(() -> model.updateOne(own, inc("count", 1), level))) {
                acknowledged++;
            } else {
                unknown++;
            }
            assertThatThrownBy(() -> model.updateOne(own, inc("count", -1_000_000)))
                    .isInstanceOfAny(ValidationException.class, MongoException.class);
            if (rounds == ROUNDS_AROUND_THE_KILL) {
                underWay.countDown();
            }
        }
        Doc stored = model.findById(doc.id()).orElseThrow();
        assertThat(stored.get("log"))
                .isEqualTo(IntStream.range(0, rounds).boxed().toList());
        assertThat(stored.getInt("count", -1)).isBetween(acknowledged, acknowledged + unknown);
    }

    private static boolean succeeds(Runnable write) {
        try {
            write.run();
            return true;
        } catch (MongoException e) {
            return false;
        }
    }
}
