package dev.urva.integration.contract;

import static dev.urva.integration.contract.Route.Form.MIGRATE;
import static dev.urva.mongo.Options.withoutTimestamps;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.int64;
import static org.assertj.core.api.Assertions.assertThat;

import dev.urva.annotation.CreatedAt;
import dev.urva.annotation.UpdatedAt;
import dev.urva.integration.support.Shape;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** The times of creation and of change follow the clock. They are numbers here, to keep them short. */
class TimesContractTest extends Concern {
    record Entry(
            Integer id,
            Integer n,
            @CreatedAt Long made,
            @UpdatedAt Long changed) {}

    static class MutableEntry {
        Integer id;
        Integer n;

        @CreatedAt
        Long made;

        @UpdatedAt
        Long changed;
    }

    private static final Shape ENTRIES = Shape.of(
            Entry.class,
            MutableEntry.class,
            () -> numbered()
                    .path("n", int32())
                    .path("made", int64().immutable())
                    .path("changed", int64())
                    .timestamps("made", "changed"));
    private static final String OLD = "{_id: 1, n: 1, made: NumberLong(1), changed: NumberLong(1)}";

    @TestFactory
    Stream<DynamicTest> anInsertSetsBothAndAChangeTheSecond() {
        return on(ENTRIES).except(Route::deletes, "a delete leaves no times").holds(cell -> {
            cell.given(OLD).setting("{n: 2}").write();
            assertThat(cell.document())
                    .containsEntry("n", 2)
                    .containsEntry("made", cell.route.inserts() ? Rule.NOW : 1L)
                    .containsEntry("changed", cell.route.is(MIGRATE) ? 1L : Rule.NOW);
        });
    }

    @TestFactory
    Stream<DynamicTest> withoutTimestampsSetsNone() {
        return on(ENTRIES)
                .except(route -> route.deletes() || route.is(MIGRATE), "they do not take the option")
                .holds(cell -> {
                    cell.given(OLD)
                            .setting("{n: 2}")
                            .option(withoutTimestamps())
                            .write();
                    assertThat(cell.document()).containsEntry("n", 2).doesNotContainValue(Rule.NOW);
                    assertThat(cell.document().get("made")).isEqualTo(cell.route.inserts() ? null : 1L);
                });
    }
}
