package dev.urva.integration.check;

import static com.mongodb.client.model.Filters.and;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Updates.inc;
import static dev.urva.mongo.Options.enforceSchema;
import static dev.urva.schema.Types.int32;
import static dev.urva.test.ValidationAssertions.assertInvalid;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.urva.error.ValidationException;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.schema.Schema;
import dev.urva.test.OwnServer;
import jakarta.validation.constraints.Digits;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** {@code enforceSchema()} on a server that has no transactions. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Timeout(120)
class StandaloneGuardsTest {
    private OwnServer standalone;
    private Odm odm;

    record Stock(
            int id,
            @Min(0) @Max(100) int left,
            @Digits(integer = 3, fraction = 0) Integer sold) {}

    static class MutableStock {
        int id;

        @Min(0)
        @Max(100)
        int left;

        @Digits(integer = 3, fraction = 0)
        Integer sold;
    }

    @BeforeAll
    void start() {
        standalone = OwnServer.standalone();
        odm = Odm.builder(standalone.uri()).checking(enforceSchema()).build();
    }

    @AfterAll
    void stop() {
        if (standalone != null) {
            odm.close();
            standalone.close();
        }
    }

    Stream<Model<?>> models() {
        Odm odm = Odm.builder(this.odm.database()).checking(enforceSchema()).build();
        return Stream.of(
                odm.model(
                        "Doc",
                        Schema.builder()
                                .path("_id", int32())
                                .path("left", int32().min(0).max(100))
                                .path("sold", int32().max(999))
                                .build()),
                odm.model(Stock.class),
                odm.model(MutableStock.class));
    }

    private static long successes(List<Runnable> updates) throws InterruptedException {
        ExecutorService threads = Executors.newFixedThreadPool(16);
        List<Future<Throwable>> outcomes = threads.invokeAll(updates.stream()
                .<Callable<Throwable>>map(update -> () -> catchThrowable(update::run))
                .toList());
        threads.shutdown();
        List<Throwable> errors = new ArrayList<>();
        assertThat(outcomes).extracting(Future::get).allSatisfy(errors::add);
        assertThat(errors).filteredOn(Objects::nonNull).hasOnlyElementsOfType(ValidationException.class);
        return errors.stream().filter(Objects::isNull).count();
    }

    private static Runnable adding(Model<?> model, int id, String path, int amount) {
        return () -> assertThat(
                        model.updateOne(eq("_id", id), inc(path, amount)).getModifiedCount())
                .isEqualTo(1);
    }

    @ParameterizedTest
    @MethodSource("models")
    void exactlyAHundredOfAThousandDecrementsSucceed(Model<?> model) throws InterruptedException {
        model.create(Map.of("_id", 1, "left", 100, "sold", 949));
        assertThat(successes(Collections.nCopies(1000, adding(model, 1, "left", -1))))
                .isEqualTo(100);
        assertThat(successes(Collections.nCopies(100, adding(model, 1, "sold", 1))))
                .isEqualTo(50);
        assertThat(model.count(and(eq("_id", 1), eq("left", 0), eq("sold", 999))))
                .isEqualTo(1);
    }

    @ParameterizedTest
    @MethodSource("models")
    void anyFilterAndAnyRuleWillDo(Model<?> model) {
        model.create(Map.of("_id", 2, "left", 5));
        model.schema().path("sold").validate(sold -> !sold.equals(7)).kind("lucky");

        model.updateOne(eq("left", 5), inc("left", 1));
        assertInvalid(() -> model.updateOne(eq("left", 6), inc("sold", 7))).hasKind("sold", "lucky");

        assertThat(model.count(and(eq("_id", 2), eq("left", 6)))).isEqualTo(1);
    }
}
