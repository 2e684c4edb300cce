package dev.urva.benchmarks;

import static com.mongodb.client.model.Filters.empty;

import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoDatabase;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;

/** Streams a large collection in a JVM with a small heap. */
final class Streaming {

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
        Peers.requireAgreement(
                List.of(count, count, 0).toString(), SmallHeap.run(Streaming.class, uri, database.getName()));
        return count + " documents were streamed as records, as Doc and through audit() under " + SmallHeap.LIMIT;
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
