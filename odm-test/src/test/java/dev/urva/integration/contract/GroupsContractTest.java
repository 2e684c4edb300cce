package dev.urva.integration.contract;

import static dev.urva.integration.contract.Route.Form.MIGRATE;
import static dev.urva.integration.contract.Route.Form.OPERATORS;
import static dev.urva.integration.contract.Route.Form.PIPELINE;
import static dev.urva.mongo.Options.groups;

import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.schema.Schema;
import jakarta.validation.constraints.Max;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** The validation groups of a call are obeyed, or the call is refused. */
class GroupsContractTest extends Concern {
    interface Small {}

    record Order(
            Integer id,
            @Max(value = 5, groups = Small.class) Integer n) {}

    static class MutableOrder {
        Integer id;

        @Max(value = 5, groups = Small.class)
        Integer n;
    }

    private Rule onOrders() {
        return on(Shape.of(Order.class, MutableOrder.class, Schema::builder))
                .except(Kind.DOC, "a schema has no groups")
                .except(route -> route.deletes() || route.is(MIGRATE), "they do not take the option");
    }

    @TestFactory
    Stream<DynamicTest> aConstraintOfTheGroupHolds() {
        return onOrders().at(Rule.Level.values()).holds(cell -> {
            cell.given("{_id: 1, n: 1}").setting("{n: 9}").option(groups(Small.class));
            if (cell.level == Rule.Level.CAST_ONLY && cell.route.is(OPERATORS, PIPELINE)) {
                cell.assertRefused()
                        .isInstanceOf(IllegalArgumentException.class)
                        .hasMessageContaining("groups(..)");
            } else if (cell.level == Rule.Level.RUN_VALIDATORS && cell.route.is(PIPELINE)) {
                // Update validators do not see into a pipeline.
                cell.write().assertWritten("{n: 9}");
            } else {
                cell.assertInvalidAt("n");
            }
        });
    }

    @TestFactory
    Stream<DynamicTest> itHoldsOnlyWhereTheGroupIsNamed() {
        return onOrders()
                .at(Rule.Level.ENFORCE_SCHEMA)
                .holds(cell ->
                        cell.given("{_id: 1, n: 1}").setting("{n: 9}").write().assertWritten("{n: 9}"));
    }
}
