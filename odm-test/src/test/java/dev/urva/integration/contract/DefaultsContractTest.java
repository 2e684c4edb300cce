package dev.urva.integration.contract;

import static dev.urva.integration.contract.Route.Form.OPERATORS;
import static dev.urva.integration.contract.Route.Form.PIPELINE;
import static dev.urva.mongo.Options.castOnly;
import static dev.urva.mongo.Options.enforceSchema;
import static dev.urva.mongo.Options.runValidators;
import static dev.urva.schema.Types.int32;

import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import jakarta.validation.constraints.Min;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** With no setting, a class is checked in full and a schema's updates are only cast. Only {@code castOnly()} lowers a level. */
class DefaultsContractTest extends Concern {
    record Counter(Integer id, @Min(0) Integer n) {}

    static class MutableCounter {
        Integer id;

        @Min(0)
        Integer n;
    }

    private static final Shape COUNTERS =
            Shape.of(Counter.class, MutableCounter.class, () -> numbered().path("n", int32().min(0)));

    private Rule onUpdates(Rule.Level level) {
        return on(COUNTERS)
                .at(level)
                .except(route -> !route.is(OPERATORS, PIPELINE), "a whole value is validated at every level");
    }

    private static Cell overdrawing(Cell cell) {
        return cell.given("{_id: 1, n: 0}").adding(-5);
    }

    @TestFactory
    Stream<DynamicTest> onlyTheUpdatesOfASchemaPassUnchecked() {
        return on(COUNTERS)
                .at(Rule.Level.DEFAULT)
                .except(Route::deletes, "they store nothing")
                .holds(cell -> {
                    if (cell.kind == Kind.DOC && cell.route.is(OPERATORS, PIPELINE)) {
                        overdrawing(cell).write().assertWritten("{n: -5}");
                    } else {
                        overdrawing(cell).assertInvalidAt("n");
                    }
                });
    }

    @TestFactory
    Stream<DynamicTest> runValidatorsDoesNotLowerTheDefault() {
        return onUpdates(Rule.Level.DEFAULT)
                .except(Kind.DOC, "its default is below that")
                .holds(cell -> overdrawing(cell).option(runValidators()).assertInvalidAt("n"));
    }

    @TestFactory
    Stream<DynamicTest> norTheLevelOfTheOdm() {
        return onUpdates(Rule.Level.ENFORCE_SCHEMA)
                .holds(cell -> overdrawing(cell).option(runValidators()).assertInvalidAt("n"));
    }

    @TestFactory
    Stream<DynamicTest> nothingLowersWhatTheCallHasNamed() {
        return onUpdates(Rule.Level.DEFAULT)
                .holds(cell -> overdrawing(cell)
                        .option(enforceSchema())
                        .option(runValidators())
                        .option(castOnly())
                        .assertInvalidAt("n"));
    }

    @TestFactory
    Stream<DynamicTest> castOnlyBesideRunValidatorsChecksValuesAndNoOutcome() {
        return onUpdates(Rule.Level.DEFAULT)
                .except(route -> route.is(PIPELINE), "update validators pass over a pipeline")
                .holds(cell -> {
                    cell.option(runValidators()).option(castOnly());
                    cell.given("{_id: 1, n: 0}").setting("{n: -5}").assertInvalidAt("n");
                    cell.adding(-5).write().assertWritten("{n: -5}");
                });
    }
}
