package dev.urva.integration.migrate;

import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Filters.exists;
import static com.mongodb.client.model.Updates.inc;
import static dev.urva.mongo.Options.onProgress;
import static org.assertj.core.api.Assertions.assertThat;

import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Items;
import dev.urva.mongo.MigrationReport;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.test.NeedsRealServer;
import dev.urva.test.TestDatabase;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.stream.IntStream;
import org.bson.Document;
import org.junit.jupiter.api.Test;

/** A migration whose process is killed, beside writers of the old and the new class. */
class KilledMigrationTest extends DatabaseTest {
    private static final int DOCUMENTS = 20_000;
    private static final int WRITERS = 8;

    /** Migrates, and prints a line after each chunk. */
    static final class Migrator {
        private Migrator() {}

        public static void main(String[] arguments) {
            try (MongoClient own = MongoClients.create(arguments[0])) {
                Odm other = Odm.builder(own.getDatabase(arguments[1])).build();
                other.model(other.schema(Items.Item.class).collection("things").build())
                        .migrate(onProgress(progress -> System.out.println("at " + progress)));
            }
        }
    }

    @Test
    @NeedsRealServer("concurrent writers")
    void losesNoWriteAndFinishesOnASecondRun(TestDatabase test) throws Exception {
        things.insertMany(IntStream.range(0, DOCUMENTS)
                .mapToObj(i -> new Document("_id", i)
                        .append("qty", 100)
                        .append("state", "DONE")
                        .append("hits", 0))
                .toList());
        Model<Items.Item> items = model(Items.Item.class);
        AtomicIntegerArray stock = new AtomicIntegerArray(DOCUMENTS);
        AtomicIntegerArray hits = new AtomicIntegerArray(DOCUMENTS);
        AtomicBoolean writing = new AtomicBoolean(true);
        ExecutorService pool = Executors.newFixedThreadPool(WRITERS);
        List<Future<?>> writers = IntStream.range(0, WRITERS)
                .<Future<?>>mapToObj(writer -> pool.submit(() -> {
                    Random random = new Random(writer);
                    while (writing.get()) {
                        // A few documents in every chunk are kept busy.
                        int id = random.nextInt(DOCUMENTS / 50) * 50 + (writer % 2);
                        switch (writer % 4) {
                            case 0 -> items.updateOne(eq("_id", id), inc("stock", 1));
                            case 2 ->
                                items.modify(
                                        id,
                                        item -> new Items.Item(
                                                id, item.stock() + 1, item.state(), null, null, item.name()));
                            default -> things.updateOne(eq("_id", id), inc("hits", 1));
                        }
                        (writer % 2 == 0 ? stock : hits).incrementAndGet(id);
                    }
                }))
                .toList();
        try {
            killAfterAFewChunks(test);
            assertThat(things.countDocuments(exists("qty"))).isBetween(1L, DOCUMENTS - 2000L);
            MigrationReport second = items.migrate();
            assertThat(second.isComplete()).isTrue();
            assertThat(second.failures()).isEmpty();
        } finally {
            writing.set(false);
            pool.shutdown();
        }
        for (Future<?> writer : writers) {
            writer.get();
        }
        assertThat(IntStream.range(0, DOCUMENTS).map(hits::get).sum()).isPositive();
        assertThat(stored())
                .isEqualTo(IntStream.range(0, DOCUMENTS)
                        .mapToObj(i -> new Document("_id", i)
                                .append("stock", 100 + stock.get(i))
                                .append("state", "CLOSED")
                                .append("hits", hits.get(i))
                                .append("name", "none"))
                        .toList());
    }

    private static void killAfterAFewChunks(TestDatabase test) throws IOException, InterruptedException {
        Process migrator = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xmx64m",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Migrator.class.getName(),
                        test.serverUri(),
                        test.database().getName())
                .redirectErrorStream(true)
                .start();
        try (BufferedReader output = migrator.inputReader()) {
            assertThat(output.lines().filter(line -> line.startsWith("at ")).limit(3))
                    .hasSize(3);
        } finally {
            migrator.destroyForcibly().waitFor();
        }
    }
}
