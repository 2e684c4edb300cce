package dev.urva.integration.contract;

import static dev.urva.integration.contract.Route.Form.SAVE;
import static dev.urva.schema.Types.int32;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.urva.annotation.Version;
import dev.urva.error.StrictModeException;
import dev.urva.error.VersionConflictException;
import dev.urva.integration.support.Shape;
import jakarta.validation.constraints.Min;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Every write raises the version, and none sets it back. */
class VersionContractTest extends Concern {
    record Counter(Integer id, @Min(0) Integer n, @Version Integer v) {}

    static class MutableCounter {
        Integer id;

        @Min(0)
        Integer n;

        @Version
        Integer v;
    }

    static final Shape COUNTERS = Shape.of(
            Counter.class,
            MutableCounter.class,
            () -> numbered().path("n", int32().min(0)).versionKey("v").optimisticConcurrency());

    /** The version after one write, where a stored document had 3. An upsert counts as a write to its new document. */
    static int versionAfter(Route route) {
        return route.upserts() ? 1 : route.inserts() ? 0 : 4;
    }

    @TestFactory
    Stream<DynamicTest> itRisesByOne() {
        return on(COUNTERS)
                .except(Route::deletes, "a delete leaves no version")
                .holds(cell -> cell.given("{_id: 1, n: 0, v: 3}")
                        .adding(2)
                        .write()
                        .assertWritten("{n: 2, v: " + versionAfter(cell.route) + "}"));
    }

    @TestFactory
    Stream<DynamicTest> itIsNeverSetBack() {
        return on(COUNTERS)
                .except(route -> route.inserts() || route.deletes(), "there is no version before, or none after")
                .holds(cell -> {
                    cell.given("{_id: 1, n: 1, v: 3}").setting("{n: 2, v: 1}");
                    Throwable refusal = catchThrowable(cell::write);
                    if (refusal == null) {
                        cell.assertWritten("{n: 2, v: 4}");
                    } else {
                        assertThat(refusal)
                                .isInstanceOfAny(
                                        StrictModeException.class,
                                        VersionConflictException.class,
                                        Cell.NotMigrated.class);
                        cell.assertUnchanged();
                    }
                });
    }

    @TestFactory
    Stream<DynamicTest> aStaleValueIsAConflict() {
        return on(COUNTERS)
                .except(route -> !route.is(SAVE), "only a save compares versions")
                .holds(cell -> cell.given("{_id: 1, n: 1, v: 3}")
                        .stored("{_id: 1, n: 7, v: 4}")
                        .setting("{n: 2}")
                        .assertRefused()
                        .isInstanceOf(VersionConflictException.class));
    }
}
