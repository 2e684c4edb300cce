package dev.urva.mongo.internal.guard;

import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.float64;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.int64;
import static dev.urva.schema.Types.string;
import static org.assertj.core.api.Assertions.assertThat;

import dev.urva.internal.plan.Plan;
import dev.urva.mongo.internal.write.Effect;
import dev.urva.schema.PathType;
import dev.urva.schema.Schema;
import java.util.List;
import java.util.stream.IntStream;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonValue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GuardsTest {
    private static Route route(PathType<?, ?> type, String operator, String operand) {
        return new Guards(List.of(Plans.effect(operator, operand)), List.of(Plans.pathOf(type)), true).route();
    }

    /** Returns what the guard compares the outcome with. */
    private static List<Number> limits(Route route, String comparison) {
        return route.guard().asDocument().getArray("$and").stream()
                .map(BsonValue::asDocument)
                .filter(each -> each.containsKey(comparison))
                .map(each -> each.getArray(comparison).get(1))
                .<Number>map(limit -> limit.isDouble()
                        ? (Number) limit.asDouble().getValue()
                        : (Number) limit.asNumber().longValue())
                .toList();
    }

    @ParameterizedTest
    @CsvSource({"$inc, 1", "$mul, -2", "$min, 3", "$max, 3"})
    void theOutcomeIsHeldBetweenTheBounds(String operator, String operand) {
        Route route = route(int32().min(0).max(9), operator, operand);
        assertThat(route.way()).isEqualTo(Route.Way.GUARDS);
        assertThat(limits(route, "$gte")).containsExactly(0L);
        assertThat(limits(route, "$lte")).containsExactly(9L);
        assertThat(route.reason().get()).contains("`x`", "`min`", "`max`");
    }

    @Test
    void withoutBoundsTheTypeSetsThem() {
        assertThat(limits(route(int32(), "$inc", "1"), "$lte")).containsExactly((long) Integer.MAX_VALUE);
        assertThat(limits(route(int64(), "$inc", "1"), "$gte")).containsExactly(-Long.MAX_VALUE);
        assertThat(limits(route(float64().min(0.5), "$inc", "1"), "$gte")).containsExactly(0.5);
    }

    @Test
    void anOperandThatBreaksARuleNeedsThePreview() {
        assertThat(route(int32().min(0), "$min", "-1").way()).isEqualTo(Route.Way.PREVIEW);
    }

    @Test
    void aRuleThatNoExpressionSaysNeedsThePreview() {
        Route route = route(string().minLength(2), "$max", "'abc'");
        assertThat(route.way()).isEqualTo(Route.Way.PREVIEW);
        assertThat(route.reason().get()).contains("`x`");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"$push | 7", "$push | {$each: [7, 8], $slice: 4}", "$addToSet | 7"})
    void whatAddsIsHeldToTheGreatestSize(String operator, String operand) {
        Route route = route(array(int32()).maxSize(3), operator, operand);
        assertThat(limits(route, "$lte")).containsExactly(3L);
        assertThat(limits(route, "$gte")).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"$pop | 1", "$pull | 7", "$pull | {$gt: 7}", "$pullAll | [7]"})
    void whatRemovesIsHeldToTheLeastSize(String operator, String operand) {
        assertThat(limits(route(array(int32()).required().minSize(2), operator, operand), "$gte"))
                .containsExactly(2L);
    }

    @Test
    void someUpdatesSettleTheSizeByThemselves() {
        assertThat(route(array(int32()), "$push", "7")).isSameAs(Route.DIRECT);
        assertThat(route(array(int32()).minSize(2), "$push", "{$each: [1, 2]}")).isSameAs(Route.DIRECT);
        assertThat(route(array(int32()).minSize(1), "$addToSet", "7")).isSameAs(Route.DIRECT);
    }

    @Test
    void manyConditionsStayOnOneLevel() {
        Schema.Builder schema = Schema.builder();
        IntStream.range(0, 200).forEach(i -> schema.path("n" + i, int32().min(0)));
        Plan plan = Plans.of(schema);
        List<Effect> effects = IntStream.range(0, 200)
                .mapToObj(i -> new Effect("$inc", "n" + i, new BsonInt32(1)))
                .toList();
        BsonDocument guard = new Guards(
                        effects,
                        effects.stream()
                                .map(each -> UpdatePath.of(plan, each.path()))
                                .toList(),
                        true)
                .route()
                .guard()
                .asDocument();
        assertThat(guard.getArray("$and"))
                .hasSize(600)
                .noneMatch(each -> each.asDocument().containsKey("$and"));
    }
}
