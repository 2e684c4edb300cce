package dev.urva.benchmarks;

import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoDatabase;
import java.io.IOException;
import java.time.Duration;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bson.types.ObjectId;
import org.openjdk.jmh.runner.RunnerException;

/** Runs the benchmarks: {@code all}, one of the parts that {@code docs/performance.md} lists, or those of JMH that match a pattern. */
public final class Benchmarks {
    private static final Set<String> IN_PROCESS = Set.of("faults", "growth");
    private static final Set<String> ON_SERVER = Set.of("checks", "server", "streaming", "migration", "repositories");

    private Benchmarks() {}

    public static void main(String[] arguments) throws RunnerException, IOException, InterruptedException {
        Set<String> parts = arguments[0].equals("all")
                ? Stream.of(Set.of("Benchmark"), IN_PROCESS, ON_SERVER)
                        .flatMap(Set::stream)
                        .collect(Collectors.toSet())
                : Set.of(arguments[0]);
        String uri = System.getProperty("urva.uri", "");
        boolean needsServer = parts.stream().anyMatch(ON_SERVER::contains);
        if (needsServer && uri.isEmpty()) {
            throw new IllegalArgumentException(
                    "Give a MongoDB with -Durva.uri=mongodb://..., or run the rest with -Donly=Benchmark");
        }
        System.out.println(
                "Java " + Runtime.version() + ", " + Runtime.getRuntime().availableProcessors() + " cores");
        for (String part : parts) {
            if (!IN_PROCESS.contains(part) && !ON_SERVER.contains(part)) {
                InProcess.run(part, false, System.out::println);
            }
        }
        if (parts.contains("faults")) {
            FaultRace.run(500, System.out::println);
        }
        if (parts.contains("faults") || parts.contains("checks")) {
            CustomRulesRace.run(300, System.out::println);
        }
        if (parts.contains("growth")) {
            new Growth(Duration.ofMillis(400)).run(System.out::println);
        }
        if (!needsServer) {
            return;
        }
        try (MongoClient client = MongoClients.create(uri)) {
            MongoDatabase database = client.getDatabase("urva_bench_" + new ObjectId());
            try {
                if (parts.contains("server")) {
                    new EndToEnd(client, database).run(Integer.getInteger("scale", 45), System.out::println);
                }
                if (parts.contains("checks")) {
                    new EndToEnd(client, database).runChecks(Integer.getInteger("scale", 60), System.out::println);
                }
                if (parts.contains("streaming")) {
                    System.out.println(Streaming.run(uri, database, 1_000_000));
                }
                if (parts.contains("migration")) {
                    System.out.println(MigrationRace.run(uri, database, 1_000_000, 2));
                }
                if (parts.contains("repositories")) {
                    RepositoryRace.run(uri, database, 10_000, 11, System.out::println);
                }
            } finally {
                database.drop();
            }
        }
    }
}
