package dev.urva.integration.check;

import static com.mongodb.client.model.Filters.and;
import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Filters.in;
import static com.mongodb.client.model.Updates.combine;
import static com.mongodb.client.model.Updates.currentDate;
import static com.mongodb.client.model.Updates.inc;
import static com.mongodb.client.model.Updates.rename;
import static com.mongodb.client.model.Updates.set;
import static com.mongodb.client.model.Updates.unset;
import static dev.urva.integration.support.Values.get;
import static dev.urva.integration.support.Values.with;
import static dev.urva.mongo.Options.castOnly;
import static dev.urva.mongo.Options.enforceSchema;
import static dev.urva.mongo.Options.runValidators;
import static dev.urva.mongo.Options.unordered;
import static dev.urva.mongo.Options.upsert;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.string;
import static dev.urva.test.ValidationAssertions.assertInvalid;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.mongodb.client.model.UpdateOneModel;
import com.mongodb.client.model.UpdateOptions;
import dev.urva.annotation.DefaultValue;
import dev.urva.annotation.Version;
import dev.urva.document.Doc;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Deployment;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.BatchException;
import dev.urva.mongo.Model;
import dev.urva.mongo.Option;
import dev.urva.schema.Schema;
import dev.urva.test.NeedsRealServer;
import jakarta.validation.constraints.AssertTrue;
import jakarta.validation.constraints.NotNull;
import java.math.BigInteger;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** What an update or an upsert stores can be loaded, and has the values that were declared or asked for. */
@Tag(Deployment.MATRIX)
class LoadableWritesTest extends DatabaseTest {
    @SuppressWarnings("NullablePrimitive") // It marks the field as required.
    record Gauge(int id, Float level, @NotNull int count, BigInteger total, LocalDate day, String name) {}

    @SuppressWarnings("NullablePrimitive") // As above.
    static class MutableGauge {
        int id;
        Float level;

        @NotNull
        int count;

        BigInteger total;
        LocalDate day;
        String name;
    }

    record Ticket(
            int id,
            @DefaultValue("open") String status,
            @DefaultValue("3") Integer rank,
            String title) {}

    static class MutableTicket {
        int id;

        @DefaultValue("open")
        String status;

        @DefaultValue("3")
        Integer rank;

        String title;
    }

    record Range(Integer low, Integer high) {
        @AssertTrue
        boolean isOrdered() {
            return low == null || high == null || low <= high;
        }
    }

    static class MutableRange {
        Integer low;
        Integer high;

        @AssertTrue
        boolean isOrdered() {
            return low == null || high == null || low <= high;
        }
    }

    record Span(int id, @Version Long version, Integer low, Integer high) {
        @AssertTrue
        boolean isOrdered() {
            return low == null || high == null || low <= high;
        }
    }

    static class MutableSpan {
        int id;

        @Version
        Long version;

        Integer low;
        Integer high;

        @AssertTrue
        boolean isOrdered() {
            return low == null || high == null || low <= high;
        }
    }

    record Plot(int id, Range x, List<Range> gaps) {}

    static class MutablePlot {
        int id;
        MutableRange x;
        List<MutableRange> gaps;
    }

    private static final Shape GAUGE = Shape.of(Gauge.class, MutableGauge.class, Schema::builder);

    private static final Shape TICKET = Shape.of(
            Ticket.class,
            MutableTicket.class,
            () -> numbered()
                    .withoutVersionKey()
                    .path("status", string().defaultValue("open"))
                    .path("rank", int32().defaultValue(3))
                    .path("title", string()));

    @ParameterizedTest
    @EnumSource(names = {"RECORD", "CLASS"})
    void theSumOfTwoFloatsLoads(Kind kind) {
        Model<Object> model = model(kind, GAUGE);
        model.create(Map.of("_id", 1, "count", 0, "level", 0.1f));
        double sum = 0.1f;
        for (Option.Checking level : List.of(castOnly(), runValidators(), enforceSchema())) {
            model.updateOne(eq("_id", 1), inc("level", 0.2f), level);
            sum += 0.2f;
            assertThat(get(first(model), "level")).isEqualTo((float) sum);
        }
        model.save(with(first(model), "count", 1));
        assertThat(stored().get(0)).containsEntry("level", sum);
        assertInvalid(() -> model.updateOne(eq("_id", 1), set("level", 0.123456789012)))
                .hasCastError("level");
    }

    @ParameterizedTest
    @EnumSource(names = {"RECORD", "CLASS"})
    void anUpdateThatIsSeenToSpoilATypeIsRefused(Kind kind) {
        Model<Object> model = model(kind, GAUGE);
        store("{_id: 1, count: 1}");
        assertInvalid(() -> model.updateOne(empty(), unset("count"))).hasKind("count", "required");
        assertInvalid(() -> model.updateOne(empty(), rename("count", "level"))).hasKind("count", "required");
        assertInvalid(() -> model.updateOne(empty(), inc("total", 0.5))).hasCastError("total");
        assertInvalid(() -> model.updateOne(empty(), combine(currentDate("day"), currentDate("name"))))
                .onlyAt("day", "name");
        assertStored("{_id: 1, count: 1}");
    }

    @ParameterizedTest
    @EnumSource(names = {"RECORD", "CLASS"})
    @NeedsRealServer("pipeline updates")
    void anUpsertThatLacksARequiredPrimitiveUpdatesButDoesNotInsert(Kind kind) {
        Model<Object> model = model(kind, GAUGE);
        store("{_id: 1, count: 1}");
        assertThat(model.updateOne(eq("_id", 1), set("name", "a"), upsert()).getModifiedCount())
                .isEqualTo(1);
        assertInvalid(() -> model.updateOne(eq("_id", 2), set("name", "a"), upsert()))
                .hasKind("count", "required");
        assertInvalid(() -> model.findOneAndUpdate(eq("_id", 2), set("name", "a"), upsert()))
                .onlyAt("count");
        assertInvalid(() -> model.updateOne(eq("_id", 2), List.of(json("{$set: {name: 'a'}}")), upsert()))
                .onlyAt("count");
        for (String stage : List.of("{$set: {count: {$add: ['$count', 1]}}}", "{$replaceWith: {name: 'a'}}")) {
            assertInvalid(() -> model.updateOne(eq("_id", 2), List.of(json(stage)), upsert()))
                    .onlyAt("count");
        }
        assertThat(model.updateOne(eq("_id", 5), List.of(json("{$replaceWith: {count: 5}}")), upsert())
                        .getUpsertedId())
                .isNotNull();
        assertInvalid(() -> model.updateOne(eq("name", "b"), inc("count", 1), upsert()))
                .onlyAt("_id");

        UpdateOptions upsert = new UpdateOptions().upsert(true);
        BatchException e = catchThrowableOfType(
                BatchException.class,
                () -> model.bulkWrite(
                        List.of(
                                new UpdateOneModel<>(eq("_id", 2), inc("count", 2), upsert),
                                        new UpdateOneModel<>(eq("_id", 2), set("name", "b"), upsert),
                                new UpdateOneModel<>(eq("_id", 3), set("name", "c"), upsert),
                                        new UpdateOneModel<>(
                                                and(eq("_id", 4), eq("count", 4)), set("name", "d"), upsert)),
                        unordered()));
        assertThat(e.failures()).containsOnlyKeys(2);
        assertThat(e.result().written()).containsExactly(0, 1, 3);
        assertThat(e.result().upsertedIds()).containsOnlyKeys(0, 3);
        assertStored(
                "{_id: 1, count: 1, name: 'a'}",
                "{_id: 2, count: 2, name: 'b'}",
                "{_id: 4, count: 4, name: 'd'}",
                "{_id: 5, count: 5}");
    }

    static Stream<Arguments> theFiltersValueWinsOverADefault() {
        return Kind.times(
                "{status: {$in: ['done']}}",
                "{status: {$in: ['done', 'done']}}",
                "{status: {$all: ['done']}}",
                "{$or: [{status: 'done'}]}",
                "{$and: [{status: {$eq: 'done'}}]}");
    }

    @ParameterizedTest
    @MethodSource
    @NeedsRealServer("the server's own reading of a filter")
    void theFiltersValueWinsOverADefault(Kind kind, String filter) {
        Model<Object> model = model(kind, TICKET);
        for (int i = 0; i < 2; i++) {
            model.updateOne(and(eq("_id", 1), json(filter)), set("title", "t"), upsert());
        }
        assertStored("{_id: 1, status: 'done', rank: 3, title: 't'}");
    }

    @ParameterizedTest
    @EnumSource
    @NeedsRealServer("pipeline updates")
    void aPipelineGivesDefaultsOnlyToWhatItInserts(Kind kind) {
        Model<Object> model = model(kind, TICKET);
        store("{_id: 1, title: 'old'}");
        model.updateOne(eq("_id", 1), List.of(json("{$set: {title: 't'}}")), upsert());
        model.updateOne(eq("_id", 2), List.of(json("{$set: {rank: {$add: ['$rank', 1]}}}")), upsert());
        model.updateOne(
                and(eq("_id", 3), in("status", "done")),
                List.of(json("{$set: {title: 't'}}")),
                upsert(),
                enforceSchema());
        assertStored(
                "{_id: 1, title: 't'}",
                "{_id: 2, status: 'open', rank: 4}",
                "{_id: 3, status: 'done', rank: 3, title: 't'}");
    }

    @ParameterizedTest
    @EnumSource(names = {"RECORD", "CLASS"})
    void aRuleOnTheWholeObjectRunsWhereTheUpdateGivesAllItsFields(Kind kind) {
        Model<Object> spans = model(kind, Shape.of(Span.class, MutableSpan.class, Schema::builder));
        assertInvalid(() ->
                        spans.updateOne(empty(), combine(set("low", 9), set("high", 1)), castOnly(), runValidators()))
                .onlyAt("ordered");
        assertThat(spans.updateOne(empty(), combine(set("low", 9), unset("high")), castOnly(), runValidators())
                        .getMatchedCount())
                .isZero();
        assertThat(spans.updateOne(empty(), set("low", 9), castOnly(), runValidators())
                        .getMatchedCount())
                .isZero();

        Model<Object> plots = model(kind, Shape.of(Plot.class, MutablePlot.class, Schema::builder));
        assertInvalid(() -> plots.updateOne(
                        empty(),
                        json("{$set: {'x.low': 9, 'x.high': 1, 'gaps.$.low': 2, 'gaps.$.high': 1}}"),
                        castOnly(),
                        runValidators()))
                .onlyAt("x.ordered", "gaps.$.ordered");
    }

    @Test
    @NeedsRealServer("pipeline updates")
    void aPipelineUpsertDatesOnlyWhatItInserts() {
        Model<Doc> model = model(numbered().path("title", string()).timestamps());
        store("{_id: 1, title: 'old'}");
        for (int id : List.of(1, 2)) {
            model.updateOne(eq("_id", id), List.of(json("{$set: {title: 't'}}")), upsert());
        }
        assertThat(stored()).extracting(each -> each.containsKey("createdAt")).containsExactly(false, true);
    }
}
