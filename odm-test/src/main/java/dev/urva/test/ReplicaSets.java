package dev.urva.test;

import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoDatabase;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.bson.Document;

/** Turns started servers into a replica set. */
final class ReplicaSets {
    static final String NAME = "rs";
    private static final Duration LIMIT = Duration.ofSeconds(60);

    private ReplicaSets() {}

    /** Returns once the set has a primary. {@code uri} connects directly to its first member. */
    static void initiate(String uri, List<String> hosts) {
        List<Document> members = IntStream.range(0, hosts.size())
                .mapToObj(i -> new Document("_id", i).append("host", hosts.get(i)))
                .toList();
        Document quickFailover = new Document("electionTimeoutMillis", 1500).append("heartbeatIntervalMillis", 300);
        try (MongoClient client = MongoClients.create(uri)) {
            MongoDatabase admin = client.getDatabase("admin");
            admin.runCommand(new Document(
                    "replSetInitiate",
                    new Document("_id", NAME).append("members", members).append("settings", quickFailover)));
            await("a primary", () -> {
                Document hello = admin.runCommand(new Document("hello", 1));
                return hello.getBoolean("isWritablePrimary", false)
                        || (hello.containsKey("primary") && !hosts.get(0).equals(hello.get("primary")));
            });
        }
    }

    static void await(String what, BooleanSupplier condition) {
        long deadline = System.nanoTime() + LIMIT.toNanos();
        while (!condition.getAsBoolean()) {
            if (System.nanoTime() - deadline > 0 || Thread.currentThread().isInterrupted()) {
                throw new IllegalStateException("Gave up waiting for " + what);
            }
            LockSupport.parkNanos(Duration.ofMillis(25).toNanos());
        }
    }
}
