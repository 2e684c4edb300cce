package dev.urva.benchmarks;

import static com.mongodb.client.model.Filters.empty;

import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoDatabase;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;

/** Streams a large collection in a JVM with a small heap. */
final class Streaming {
    private static final String HEAP = "-Xmx64m";

    private Streaming() {}

    static String run(String uri, MongoDatabase database, int count) throws IOException, InterruptedException {
        Model<Order> orders = Odm.builder(database).build().model(Order.class);
        List<Order> batch = IntStream.range(0, 1000)
                .mapToObj(n -> Order.sample(n % Order.VARIETY).withId(null))
                .toList();
        orders.collection().drop();
        for (int stored = 0; stored < count; stored += batch.size()) {
            orders.insertMany(batch);
        }
        Process child = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        HEAP,
                        "-cp",
                        System.getProperty("java.class.path"),
                        Streaming.class.getName(),
                        uri,
                        database.getName())
                .redirectErrorStream(true)
                .start();
        String counts = new String(child.getInputStream().readAllBytes(), StandardCharsets.UTF_8).strip();
        Peers.requireAgreement(List.of(0, List.of(count, count, 0).toString()), List.of(child.waitFor(), counts));
        return count + " documents were streamed as records, as Doc and through audit() under " + HEAP;
    }

    public static void main(String[] arguments) {
        try (MongoClient client = MongoClients.create(arguments[0])) {
            Odm odm = Odm.builder(client.getDatabase(arguments[1])).build();
            System.out.println(List.of(
                    odm.model(Order.class).find(empty()).count(),
                    odm.model("Order", Order.schema()).find(empty()).count(),
                    odm.model(Order.class).audit().count()));
        }
    }
}
