package dev.urva.integration.contract;

import static com.mongodb.client.model.Filters.eq;
import static dev.urva.integration.contract.Route.Form.MIGRATE;
import static dev.urva.integration.contract.Route.Form.MODIFY;
import static dev.urva.integration.contract.Route.Form.OPERATORS;
import static dev.urva.integration.contract.Route.Form.PIPELINE;
import static dev.urva.integration.contract.Route.Form.REPLACE;
import static dev.urva.integration.contract.Route.Form.SAVE;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static org.assertj.core.api.Assertions.assertThat;

import dev.urva.hook.Event;
import dev.urva.hook.Query;
import dev.urva.integration.support.Shape;
import jakarta.validation.constraints.Min;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** What a query hook adds to a filter, an update or a replacement is obeyed, or the write is refused. */
class QueryHooksContractTest extends Concern {
    record Note(Integer stars, String text) {}

    record Post(Integer id, Integer n, @Min(0) Integer rank, Note note) {}

    static class MutablePost {
        Integer id;
        Integer n;

        @Min(0)
        Integer rank;

        Note note;
    }

    private static final Shape POSTS = Shape.of(
            Post.class,
            MutablePost.class,
            () -> numbered()
                    .path("n", int32())
                    .path("rank", int32().min(0))
                    .path(
                            "note",
                            subdocument(embedded()
                                    .path("stars", int32())
                                    .path("text", string())
                                    .build())));
    private static final String STORED = "{_id: 1, n: 1, rank: 1, note: {stars: 1, text: 'kept'}}";

    private static Shape withHookOnWrites(Consumer<Query> hook) {
        Shape shape = POSTS;
        for (Event.Operation<Query> event : List.of(
                Event.UPDATE_ONE,
                Event.UPDATE_MANY,
                Event.FIND_ONE_AND_UPDATE,
                Event.REPLACE_ONE,
                Event.FIND_ONE_AND_REPLACE,
                Event.DELETE_ONE,
                Event.DELETE_MANY,
                Event.FIND_ONE_AND_DELETE)) {
            shape = shape.pre(event, hook);
        }
        return shape;
    }

    private Rule hooked(Consumer<Query> hook) {
        return on(withHookOnWrites(hook))
                .except(
                        route -> !route.is(OPERATORS, PIPELINE, REPLACE),
                        "they have no update that a hook could add to");
    }

    private Rule addingOperator(String operator, String operands) {
        return hooked(query -> query.update().merge(operator, json(operands), (given, added) -> {
                    given.asDocument().putAll(added.asDocument());
                    return given;
                }))
                .except(route -> route.is(PIPELINE), "a hook adds stages to a pipeline, and no operators");
    }

    /** A replacement must give what an update leaves in place. */
    private static Cell changing(Cell cell) {
        return cell.given(STORED)
                .setting(cell.route.is(REPLACE) ? "{n: 2, rank: 1, note: {stars: 1, text: 'kept'}}" : "{n: 2}");
    }

    @TestFactory
    Stream<DynamicTest> whatItSetsIsStored() {
        return hooked(query -> query.set("rank", 7).set("note.stars", 7)).holds(QueryHooksContractTest::assertSet);
    }

    @TestFactory
    Stream<DynamicTest> aSetOperatorIsObeyed() {
        return addingOperator("$set", "{rank: 7, 'note.stars': 7}").holds(QueryHooksContractTest::assertSet);
    }

    private static void assertSet(Cell cell) {
        boolean hasText = cell.route.is(REPLACE) || !cell.route.upserts();
        changing(cell).write().assertWritten("{n: 2, rank: 7, note: {stars: 7" + (hasText ? ", text: 'kept'}}" : "}}"));
    }

    @TestFactory
    Stream<DynamicTest> anUnsetOperatorIsObeyed() {
        return addingOperator("$unset", "{rank: ''}")
                .holds(cell -> assertThat(changing(cell).write().document())
                        .containsEntry("n", 2)
                        .doesNotContainKey("rank"));
    }

    @TestFactory
    Stream<DynamicTest> anotherOperatorIsObeyedByAnUpdateAndRefusedByAReplacement() {
        return addingOperator("$inc", "{rank: 1}").holds(cell -> {
            if (cell.route.is(REPLACE)) {
                changing(cell).assertRefused().hasMessageContaining("$inc");
            } else {
                changing(cell).write().assertWritten(cell.route.upserts() ? "{n: 2, rank: 1}" : "{n: 2, rank: 2}");
            }
        });
    }

    @TestFactory
    Stream<DynamicTest> whatItSetsIsJudged() {
        return hooked(query -> query.set("rank", -1))
                .at(Rule.Level.ENFORCE_SCHEMA)
                .holds(cell -> changing(cell).assertInvalidAt("rank"));
    }

    @TestFactory
    Stream<DynamicTest> itsConditionNarrowsTheWrite() {
        return on(withHookOnWrites(query -> query.where(eq("rank", 2))))
                .at(Rule.Level.DEFAULT)
                .except(
                        route -> route.inserts() || route.is(SAVE, MODIFY, MIGRATE),
                        "they match by no filter that a write's hook sees")
                .holds(cell -> changing(cell).write().assertUnchanged());
    }
}
