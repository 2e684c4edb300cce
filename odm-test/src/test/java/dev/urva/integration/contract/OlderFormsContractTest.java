package dev.urva.integration.contract;

import static dev.urva.integration.contract.Route.Form.DELETE;
import static dev.urva.integration.contract.Route.Form.DELETE_VALUE;
import static dev.urva.integration.contract.Route.Form.INSERT;
import static dev.urva.integration.contract.Route.Form.MIGRATE;
import static dev.urva.integration.contract.Route.Form.OPERATORS;
import static dev.urva.integration.contract.Route.Form.PIPELINE;
import static dev.urva.integration.contract.Route.Form.REPLACE;
import static dev.urva.integration.contract.Route.Form.SAVE;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static org.assertj.core.api.Assertions.assertThat;

import dev.urva.annotation.FormerNames;
import dev.urva.integration.support.Shape;
import dev.urva.schema.Schema;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** A document that is stored in an older form is found and written, and gets no twin. */
class OlderFormsContractTest extends Concern {
    record Item(Integer id, @FormerNames("qty") Integer n) {}

    static class MutableItem {
        Integer id;

        @FormerNames("qty")
        Integer n;
    }

    record Named(String id, Integer n) {}

    static class MutableNamed {
        String id;
        Integer n;
    }

    record Key(Integer a, Integer b) {}

    record Keyed(Key id, Integer n) {}

    static class MutableKeyed {
        Key id;
        Integer n;
    }

    private static final Shape ITEMS =
            Shape.of(Item.class, MutableItem.class, () -> numbered().path("n", int32().formerNames("qty")));
    private static final Shape NAMED = Shape.of(
            Named.class,
            MutableNamed.class,
            () -> Schema.builder().path("_id", string()).path("n", int32()));
    private static final Shape KEYED = Shape.of(
            Keyed.class,
            MutableKeyed.class,
            () -> Schema.builder()
                    .path(
                            "_id",
                            subdocument(embedded()
                                    .path("a", int32())
                                    .path("b", int32())
                                    .build()))
                    .path("n", int32()));
    private static final String HEX = "0123456789abcdef01234567";

    /** An upsert finds the document too, so it must be there for those. */
    private static Cell withStored(Cell cell, String document) {
        return cell.route.upserts() ? cell.stored(document) : cell.given(document);
    }

    private Rule onStored(Shape shape) {
        return on(shape).except(route -> route.is(INSERT), "a new value has no older form");
    }

    private Rule onOlderIds(Shape shape) {
        return onStored(shape)
                .except(route -> route.is(MIGRATE), "an id cannot be rewritten, so a migration reports it");
    }

    @TestFactory
    Stream<DynamicTest> aFormerNameIsFoundAndRenewed() {
        return onStored(ITEMS).holds(cell -> {
            // An upsert may not compute a path that its filter gives, and a migration's function sees the stored name.
            withStored(cell, "{_id: 1, qty: 0}").where(cell.route.upserts() ? "{_id: 1}" : "{_id: 1, n: 0}");
            (cell.route.is(MIGRATE) ? cell.setting("{qty: 2}") : cell.adding(2))
                    .write()
                    .assertWritten("{_id: 1, n: 2}");
            if (!cell.route.deletes()) {
                assertThat(cell.document()).doesNotContainKey("qty");
            }
        });
    }

    @TestFactory
    Stream<DynamicTest> aTextIdThatIsStoredAsAnObjectIdIsFound() {
        return onOlderIds(NAMED)
                .holds(cell -> withStored(cell, "{_id: ObjectId('" + HEX + "'), n: 1}")
                        .where("{_id: '" + HEX + "'}")
                        .setting("{n: 2}")
                        .write()
                        .assertWritten("{_id: ObjectId('" + HEX + "'), n: 2}"));
    }

    @TestFactory
    Stream<DynamicTest> aNumericIdThatIsStoredAsTextIsFound() {
        return onOlderIds(ITEMS)
                .except(
                        route -> route.is(OPERATORS, PIPELINE, REPLACE, DELETE),
                        "to a filter, a number that is stored as text is text")
                .holds(cell ->
                        cell.given("{_id: '1', n: 1}").setting("{n: 2}").write().assertWritten("{_id: '1', n: 2}"));
    }

    /** No list of forms could hold this one, so the model must remember it from the load. */
    @TestFactory
    Stream<DynamicTest> aLoadedIdInAnUnusualFormIsFound() {
        return on(ITEMS)
                .except(
                        route -> !route.is(SAVE, DELETE_VALUE) || route.name().contains("elsewhere"),
                        "this model has not loaded the value")
                .holds(cell -> cell.given("{_id: '001', n: 1}")
                        .setting("{n: 2}")
                        .write()
                        .assertWritten("{_id: '001', n: 2}"));
    }

    @TestFactory
    Stream<DynamicTest> anIdWithItsFieldsInAnotherOrderIsFound() {
        return onOlderIds(KEYED)
                .except(
                        route -> route.is(OPERATORS, PIPELINE, REPLACE, DELETE),
                        "a filter compares fields in their order")
                .holds(cell -> cell.given("{_id: {b: 2, a: 1}, n: 1}")
                        .where("{_id: {a: 1, b: 2}}")
                        .setting("{n: 2}")
                        .write()
                        .assertWritten("{_id: {b: 2, a: 1}, n: 2}"));
    }
}
