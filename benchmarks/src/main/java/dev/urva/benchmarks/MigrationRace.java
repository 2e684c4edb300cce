package dev.urva.benchmarks;

import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Filters.exists;

import com.mongodb.MongoClientSettings;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoDatabase;
import com.mongodb.client.model.BulkWriteOptions;
import com.mongodb.client.model.Filters;
import com.mongodb.client.model.ReplaceOneModel;
import com.mongodb.client.model.WriteModel;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.bson.BsonType;
import org.bson.Document;

/** A migration against a bulk rewrite by hand, in a JVM with a small heap. */
final class MigrationRace {
    private static final int BATCH = 1000;

    private MigrationRace() {}

    static String run(String uri, MongoDatabase database, int count, int rounds)
            throws IOException, InterruptedException {
        return count + " documents under " + SmallHeap.LIMIT + ", "
                + SmallHeap.run(
                        MigrationRace.class, uri, database.getName(), String.valueOf(count), String.valueOf(rounds));
    }

    public static void main(String[] arguments) {
        try (MongoClient client = MongoClients.create(arguments[0])) {
            Model<Order> orders =
                    Odm.builder(client.getDatabase(arguments[1])).build().model(Order.class);
            MongoCollection<Document> plain = orders.collection()
                    .withDocumentClass(Document.class)
                    .withCodecRegistry(MongoClientSettings.getDefaultCodecRegistry());
            int count = Integer.parseInt(arguments[2]);
            List<Runnable> contenders = List.of(
                    () -> byHand(plain),
                    () -> Peers.requireAgreement(
                            (long) count, orders.migrate(MigrationRace::mended).migratedCount()));
            List<String> results = new ArrayList<>();
            for (int round = 0; round < Integer.parseInt(arguments[3]); round++) {
                double[] seconds = new double[2];
                for (int turn = 0; turn < 2; turn++) {
                    int contender = (round + turn) % 2;
                    fill(client, plain, count);
                    long start = System.nanoTime();
                    contenders.get(contender).run();
                    seconds[contender] = (System.nanoTime() - start) / 1e9;
                    Peers.requireAgreement(
                            List.of(0L, (long) count),
                            List.of(
                                    plain.countDocuments(exists("total")),
                                    plain.countDocuments(Filters.type("totalCents", BsonType.INT64))));
                }
                results.add(String.format(Locale.ROOT, "%.2f (by hand %.1f s)", seconds[1] / seconds[0], seconds[0]));
            }
            System.out.println("migrate against a bulk rewrite: " + String.join(", ", results));
        }
    }

    /** Orders whose total has another name, and is text. */
    private static void fill(MongoClient client, MongoCollection<Document> plain, int count) {
        plain.drop();
        for (int stored = 0; stored < count; stored += BATCH) {
            plain.insertMany(IntStream.range(0, BATCH)
                    .mapToObj(n -> {
                        Document old =
                                new Document(Order.sample(n % Order.VARIETY).toInput());
                        return old.append("total", String.valueOf(old.remove("totalCents")));
                    })
                    .toList());
        }
        // Otherwise the contender would pay for writing these to disk.
        client.getDatabase("admin").runCommand(new Document("fsync", 1));
    }

    private static Document mended(Document old) {
        return old.containsKey("total") ? old.append("totalCents", Long.valueOf((String) old.remove("total"))) : old;
    }

    /** It validates nothing, and would overwrite another writer's change. */
    private static void byHand(MongoCollection<Document> plain) {
        List<WriteModel<Document>> batch = new ArrayList<>();
        for (Document old : plain.find().batchSize(BATCH)) {
            batch.add(new ReplaceOneModel<>(eq("_id", old.get("_id")), mended(old)));
            if (batch.size() == BATCH) {
                plain.bulkWrite(batch, new BulkWriteOptions().ordered(false));
                batch.clear();
            }
        }
    }
}
