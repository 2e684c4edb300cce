package dev.urva.integration.contract;

import static dev.urva.integration.contract.Route.Form.MIGRATE;
import static dev.urva.integration.contract.Route.Form.OPERATORS;
import static dev.urva.integration.contract.Route.Form.PIPELINE;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.string;

import dev.urva.annotation.Immutable;
import dev.urva.error.StrictModeException;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** An immutable value is set by the insert, and stays. */
class ImmutablesContractTest extends Concern {
    record Account(Integer id, Integer n, @Immutable String owner) {}

    static class MutableAccount {
        Integer id;
        Integer n;

        @Immutable
        String owner;
    }

    private static final Shape ACCOUNTS = Shape.of(
            Account.class,
            MutableAccount.class,
            () -> numbered().path("n", int32()).path("owner", string().immutable()));

    private Rule onStoredAccounts() {
        return on(ACCOUNTS)
                .except(route -> route.inserts() || route.deletes(), "there is no value before, or none after");
    }

    @TestFactory
    Stream<DynamicTest> anInsertSetsIt() {
        return on(ACCOUNTS)
                .except(route -> !route.inserts(), "they make no document")
                .holds(cell -> {
                    // An upsert by operators or a pipeline could meet a stored value, so its filter gives the value.
                    boolean byFilter = cell.route.is(OPERATORS, PIPELINE);
                    cell.where(byFilter ? "{_id: 1, owner: 'Ada'}" : "{_id: 1}")
                            .setting(byFilter ? "{n: 2}" : "{n: 2, owner: 'Ada'}")
                            .write()
                            .assertWritten("{n: 2, owner: 'Ada'}");
                });
    }

    @TestFactory
    Stream<DynamicTest> aWriteThatLeavesItOutKeepsIt() {
        return onStoredAccounts()
                .holds(cell -> cell.given("{_id: 1, n: 1, owner: 'Ada'}")
                        .setting("{n: 2}")
                        .write()
                        .assertWritten("{n: 2, owner: 'Ada'}"));
    }

    @TestFactory
    Stream<DynamicTest> aChangeIsDroppedOrRefused() {
        return onStoredAccounts()
                .except(route -> route.is(MIGRATE), "a migration is the way to mend any stored value")
                .holds(cell -> {
                    cell.given("{_id: 1, n: 1, owner: 'Ada'}").setting("{n: 2, owner: 'Bob'}");
                    // A Doc drops the change as Mongoose does.
                    boolean isDropped = cell.kind == Kind.DOC
                            && !cell.route.is(PIPELINE)
                            && !cell.route.method().startsWith("patch");
                    if (isDropped) {
                        cell.write().assertWritten("{n: 2, owner: 'Ada'}");
                    } else {
                        cell.assertRefused().isInstanceOf(StrictModeException.class);
                    }
                });
    }
}
