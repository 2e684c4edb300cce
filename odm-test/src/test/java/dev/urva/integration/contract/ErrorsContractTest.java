package dev.urva.integration.contract;

import static dev.urva.integration.contract.Route.Form.MIGRATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.urva.error.UniqueViolationException;
import dev.urva.integration.support.Stocks;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** A duplicate key arrives as the same exception, whichever of the driver's it was. */
class ErrorsContractTest extends Concern {
    @TestFactory
    Stream<DynamicTest> aDuplicateKeyNamesItsPathAndHidesASensitiveValue() {
        return on(Stocks.SHAPE).except(Route::deletes, "a delete makes no key").holds(cell -> {
            cell.model.init();
            cell.given("{_id: 1, n: 1, __v: 0}")
                    .stored("{_id: 2, code: 'secret', __v: 0}")
                    .setting("{code: 'secret'}");
            if (cell.route.is(MIGRATE)) {
                cell.assertInvalidAt("code");
            } else {
                cell.assertRefused()
                        .isInstanceOfSatisfying(
                                UniqueViolationException.class,
                                e -> assertThat(e.paths()).containsExactly("code"))
                        .hasMessageContaining("duplicate key error")
                        .hasMessageNotContaining("secret");
            }
        });
    }
}
