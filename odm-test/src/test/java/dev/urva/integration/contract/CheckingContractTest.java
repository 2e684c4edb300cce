package dev.urva.integration.contract;

import static dev.urva.integration.contract.Route.Form.MIGRATE;
import static dev.urva.integration.contract.Route.Form.MODIFY;
import static dev.urva.integration.contract.Route.Form.OPERATORS;
import static dev.urva.integration.contract.Route.Form.PIPELINE;
import static dev.urva.integration.contract.Route.Form.REPLACE;
import static dev.urva.integration.contract.Route.Form.SAVE;
import static dev.urva.integration.support.Values.with;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.int64;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;

import dev.urva.annotation.Immutable;
import dev.urva.annotation.UpdatedAt;
import dev.urva.document.Doc;
import dev.urva.error.StrictModeException;
import dev.urva.error.ValidationException;
import dev.urva.hook.Event;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.schema.Schema;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.Size;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Under {@code enforceSchema()}, what is judged is the document as it will be stored, whoever gave its values. */
class CheckingContractTest extends Concern {
    /** Mutable, so that a post hook can change even a record. */
    static class Note {
        @Min(0)
        Integer stars;
    }

    record Review(
            @Min(0) Integer id,
            @Min(0) Integer n,
            @Immutable @Size(min = 2) String owner,
            Note note) {}

    static class MutableReview {
        @Min(0)
        Integer id;

        @Min(0)
        Integer n;

        @Immutable
        @Size(min = 2)
        String owner;

        Note note;
    }

    record Range(Integer id, @Immutable Integer least, Integer n) {
        Range {
            requireOrdered(least, n);
        }
    }

    static class MutableRange {
        Integer id;

        @Immutable
        Integer least;

        Integer n;

        MutableRange(Integer id, Integer least, Integer n) {
            requireOrdered(least, n);
            this.id = id;
            this.least = least;
            this.n = n;
        }
    }

    record Dated(
            Integer id,
            Integer n,
            @UpdatedAt @Max(Rule.NOW - 1) Long changed) {}

    static class MutableDated {
        Integer id;
        Integer n;

        @UpdatedAt
        @Max(Rule.NOW - 1)
        Long changed;
    }

    private static final Shape REVIEWS = Shape.of(
            Review.class,
            MutableReview.class,
            () -> Schema.builder()
                    .path("_id", int32().min(0))
                    .path("n", int32().min(0))
                    .path("owner", string().immutable().minLength(2))
                    .path(
                            "note",
                            subdocument(embedded().path("stars", int32().min(0)).build())));
    private static final Shape RANGES = Shape.of(
            Range.class,
            MutableRange.class,
            () -> numbered()
                    .path("least", int32().immutable())
                    .path("n", int32().validate((n, self) -> n >= self.getInt("least", 0))));
    private static final Shape DATED = Shape.of(
            Dated.class,
            MutableDated.class,
            () -> numbered()
                    .path("n", int32())
                    .path("changed", int64().max(Rule.NOW - 1))
                    .timestamps(null, "changed"));

    private static void requireOrdered(Integer least, Integer n) {
        if (least != null && n != null && n < least) {
            throw new IllegalArgumentException("n is below the least");
        }
    }

    private Rule enforced(Shape shape) {
        return on(shape).at(Rule.Level.ENFORCE_SCHEMA).except(Route::deletes, "a delete leaves nothing to judge");
    }

    @TestFactory
    Stream<DynamicTest> aGivenValueIsJudged() {
        return enforced(REVIEWS)
                .holds(cell -> cell.given("{_id: 1, n: 0}").setting("{n: -1}").assertInvalidAt("n"));
    }

    @TestFactory
    Stream<DynamicTest> aComputedValueIsJudged() {
        return enforced(REVIEWS)
                .except(route -> !route.is(OPERATORS, PIPELINE), "the server computes nothing for them")
                .holds(cell -> cell.given("{_id: 1, n: 0}").adding(-1).assertInvalidAt("n"));
    }

    @TestFactory
    Stream<DynamicTest> aValueIsJudgedBesideTheImmutableOneThatStays() {
        return enforced(RANGES)
                .except(Route::inserts, "no stored value stays")
                .except(
                        route -> route.is(SAVE, MODIFY),
                        "the caller's own value holds both, and its constructor has seen them")
                .holds(cell -> cell.given("{_id: 1, least: 5, n: 6}")
                        .setting("{n: 2}")
                        .assertRefused()
                        .isInstanceOf(cell.route.is(MIGRATE) ? Cell.NotMigrated.class : ValidationException.class));
    }

    /** A replacement is validated at every level. The one given here is valid by itself. */
    @TestFactory
    Stream<DynamicTest> aReplacementIsJudgedWithTheImmutableValueThatItKeeps() {
        return on(RANGES)
                .except(route -> !route.is(REPLACE), "the others do not swap a given value for the stored one")
                .holds(cell -> cell.stored("{_id: 1, least: 5, n: 6}")
                        .setting("{least: 0, n: 2}")
                        .assertRefused()
                        .isInstanceOfAny(ValidationException.class, StrictModeException.class));
    }

    private Rule onUpserts() {
        return enforced(REVIEWS).except(route -> !route.upserts(), "only an upsert stores what its filter gives");
    }

    @TestFactory
    Stream<DynamicTest> anIdFromTheFilterIsJudged() {
        return onUpserts()
                .holds(cell -> cell.where("{_id: -1}").setting("{n: 2}").assertInvalidAt("_id"));
    }

    @TestFactory
    Stream<DynamicTest> anImmutableValueFromTheFilterIsJudged() {
        return onUpserts()
                .holds(cell ->
                        cell.where("{_id: 1, owner: 'A'}").setting("{n: 2}").assertInvalidAt("owner"));
    }

    @TestFactory
    Stream<DynamicTest> whatAPostValidateHookLeavesIsJudged() {
        return enforced(REVIEWS.post(Event.VALIDATE, review -> with(review, "note.stars", -1)))
                .except(route -> route.is(OPERATORS, PIPELINE, MIGRATE), "they run no validate hooks")
                .holds(cell -> cell.given("{_id: 1, n: 1, note: {stars: 1}}")
                        .setting("{n: 2, note: {stars: 2}}")
                        .assertInvalidAt("note.stars"));
    }

    @TestFactory
    Stream<DynamicTest> aTimestampIsJudged() {
        return enforced(DATED)
                .except(route -> route.is(MIGRATE), "a migration moves no timestamp")
                .holds(cell -> cell.given("{_id: 1, n: 1, changed: NumberLong(1)}")
                        .setting("{n: 2}")
                        .assertInvalidAt("changed"));
    }

    /** Values are validated at every level. */
    @TestFactory
    Stream<DynamicTest> anInvalidatedValueIsRefused() {
        return on(REVIEWS)
                .except(Kind.RECORD, "only a Doc can be invalidated")
                .except(Kind.CLASS, "only a Doc can be invalidated")
                .except(
                        route -> !route.takesValue() && !route.method().startsWith("modify"),
                        "the caller holds no value that is written")
                .holds(cell -> cell.given("{_id: 1, n: 1}")
                        .setting("{n: 2}")
                        .editing(doc -> ((Doc) doc).invalidate("n", "is not wanted"))
                        .assertInvalidAt("n"));
    }
}
