package dev.urva.benchmarks;

import static java.util.Objects.requireNonNull;

import com.mongodb.client.MongoDatabase;
import dev.urva.benchmarks.boot.Purchase;
import dev.urva.benchmarks.boot.Purchases;
import dev.urva.benchmarks.boot.ours.OnUrva;
import dev.urva.benchmarks.boot.theirs.OnSpringData;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;

/** One Spring Boot application on Urva's repositories and on Spring Data's, with and without validation. */
public final class RepositoryRace {
    private static final List<String> CONTENDERS = List.of("Spring Data", "unvalidated", "Urva");
    private static final int CUSTOMERS = 64;

    private RepositoryRace() {}

    private static ConfigurableApplicationContext start(String contender, String uri, String database) {
        return new SpringApplicationBuilder(contender.equals("Urva") ? OnUrva.class : OnSpringData.class)
                .properties(
                        "spring.main.banner-mode=off",
                        "logging.level.root=error",
                        "spring.mongodb.uri=" + uri,
                        "spring.mongodb.database=" + database,
                        "spring.data.mongodb.auto-index-creation=true",
                        "validating=" + !contender.equals("unvalidated"))
                .run();
    }

    /** Starts one contender in this fresh JVM, up to its first save. */
    public static void main(String[] arguments) {
        try (ConfigurableApplicationContext app = start(arguments[0], arguments[1], arguments[2])) {
            app.getBean(Purchases.class).save(sample(0));
        }
    }

    private static Purchase sample(int number) {
        return Purchase.sample(number % CUSTOMERS);
    }

    static void run(String uri, MongoDatabase database, int rounds, int starts, Consumer<String> report) {
        Map<String, ConfigurableApplicationContext> apps = new LinkedHashMap<>();
        try {
            CONTENDERS.forEach(name -> apps.put(name, start(name, uri, database.getName())));
            Map<String, Purchases> all = new LinkedHashMap<>();
            apps.forEach((name, app) -> all.put(name, app.getBean(Purchases.class)));
            List<Purchase> stored = requireNonNull(all.get("Urva"))
                    .saveAll(IntStream.range(0, 10 * CUSTOMERS)
                            .mapToObj(RepositoryRace::sample)
                            .toList());
            all.values()
                    .forEach(each -> Peers.requireAgreement(
                            stored.stream()
                                    .filter(purchase -> purchase.email()
                                            .equals(stored.get(0).email()))
                                    .toList(),
                            each.findByEmailAndTotalCentsGreaterThanEqual(
                                    stored.get(0).email(), 0)));
            IntFunction<String> id =
                    round -> requireNonNull(stored.get(round % stored.size()).id());
            report.accept(race(
                            "findById",
                            all,
                            (each, round) -> () -> requireNonNull(
                                    each.findById(id.apply(round)).orElse(null)))
                    .run(rounds));
            report.accept(race(
                            "derived query of 10",
                            all,
                            (each, round) -> () -> each.findByEmailAndTotalCentsGreaterThanEqual(
                                    stored.get(round % CUSTOMERS).email(), 0))
                    .run(rounds));
            report.accept(race(
                            "load, change, save",
                            all,
                            (each, round) -> () -> each.save(
                                    each.findById(id.apply(round)).orElseThrow().dearer()))
                    .run(rounds));
            report.accept(race("save of a new entity", all, (each, round) -> {
                        Purchase fresh = sample(round);
                        return () -> each.save(fresh);
                    })
                    .run(rounds));
        } finally {
            apps.values().forEach(ConfigurableApplicationContext::close);
        }
        Race startUp = new Race("start-up and first save");
        CONTENDERS.forEach(name -> startUp.enter(name, round -> () -> inNewJvm(name, uri, database.getName())));
        report.accept(startUp.run(starts));
    }

    private static Race race(String work, Map<String, Purchases> all, BiFunction<Purchases, Integer, Runnable> turn) {
        Race race = new Race(work);
        all.forEach((name, purchases) -> race.enter(name, round -> turn.apply(purchases, round)));
        return race;
    }

    private static void inNewJvm(String contender, String uri, String database) {
        try {
            int status = new ProcessBuilder(
                            Path.of(System.getProperty("java.home"), "bin", "java")
                                    .toString(),
                            "-cp",
                            System.getProperty("java.class.path"),
                            RepositoryRace.class.getName(),
                            contender,
                            uri,
                            database)
                    .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                    .redirectError(ProcessBuilder.Redirect.INHERIT)
                    .start()
                    .waitFor();
            if (status != 0) {
                throw new IllegalStateException(contender + " did not start");
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(e);
        }
    }
}
