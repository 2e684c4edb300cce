package dev.urva.mongo.internal.guard;

import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.int32;
import static org.assertj.core.api.Assertions.assertThat;

import dev.urva.internal.plan.Plan;
import dev.urva.mongo.internal.preview.Expressions;
import dev.urva.schema.ClassSchema;
import dev.urva.schema.PathType;
import jakarta.validation.constraints.Size;
import java.util.Map;
import java.util.Set;
import org.bson.BsonDocument;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SizeGuardTest {
    private static final PathType<?, ?> UP_TO_THREE = array(int32()).maxSize(3);

    private static BsonDocument guard(PathType<?, ?> type, String operator, String operand) {
        UpdatePath path = Plans.pathOf(type);
        return SizeGuard.of(path, path.end().nodes().get(0)).ofArray(Plans.effect(operator, operand));
    }

    private static BsonDocument size(String comparison, long count) {
        return Conditions.count(
                Expressions.size(Expressions.elements(Plans.pathOf(UP_TO_THREE).expression())), comparison, count);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "$push | 7 | x.2",
                "$push | {$each: [7, 8, 9]} | x.0",
                "$push | {$each: [7], $slice: 4} | x.2",
                "$pop | 1 | x.4",
                "$pull | 7 | x.3"
            })
    void theGreatestSizeBecomesAnElementThatMustBeAbsent(String operator, String operand, String element) {
        assertThat(guard(UP_TO_THREE, operator, operand)).isEqualTo(Conditions.exists(element, false));
    }

    @Test
    void someUpdatesSettleTheSizeByThemselves() {
        assertThat(guard(UP_TO_THREE, "$push", "{$each: [1, 2, 3, 4]}")).isEqualTo(Conditions.NEVER);
        assertThat(guard(UP_TO_THREE, "$push", "{$each: [1, 2, 3, 4], $slice: -3}"))
                .isEqualTo(Conditions.ALWAYS);
        assertThat(guard(array(int32()).minSize(2), "$push", "{$each: [1, 2]}")).isEqualTo(Conditions.ALWAYS);
        assertThat(guard(array(int32()).minSize(2), "$push", "{$each: [1, 2], $slice: 1}"))
                .isEqualTo(Conditions.NEVER);
        assertThat(guard(array(int32()).minSize(1), "$addToSet", "7")).isEqualTo(Conditions.ALWAYS);
    }

    @Test
    void theLeastSizeCountsWhatIsStored() {
        assertThat(guard(array(int32()).minSize(3), "$push", "7")).isEqualTo(size("$gte", 2));
        assertThat(guard(array(int32()).required().minSize(3), "$pop", "1")).isEqualTo(size("$gt", 3));
    }

    @Test
    void anOptionalArrayMayStayAbsent() {
        assertThat(guard(array(int32()).minSize(3), "$pop", "1"))
                .isEqualTo(Conditions.or(size("$gt", 3), Conditions.exists("x", false)));
    }

    @Test
    void aCustomRuleHasNoGuard() {
        assertThat(guard(array(int32()).validate(list -> list.size() % 2 == 0), "$push", "7"))
                .isEqualTo(Conditions.NEVER);
    }

    record Tally(@Size(min = 2) Map<String, Integer> x) {}

    @Test
    void aMapMustHaveTheEntriesThatAreRemovedToSpare() {
        UpdatePath path = UpdatePath.of(
                ((Plan.Source) ClassSchema.builder(Tally.class).build().schema()).plan(), "x");
        SizeGuard guard = SizeGuard.of(path, path.end().nodes().get(0));
        assertThat(guard.ofMap(Set.of(), 1))
                .isEqualTo(Conditions.count(Expressions.entryCount(path.expression()), "$gte", 3));
        assertThat(guard.ofMap(Set.of("a", "b"), 1)).isEqualTo(Conditions.ALWAYS);
    }
}
