package dev.urva.mongo.internal.guard;

import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.int64;
import static dev.urva.schema.Types.number;
import static org.assertj.core.api.Assertions.assertThat;

import dev.urva.internal.plan.ScalarNode;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.schema.PathType;
import java.util.List;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NumberGuardTest {
    private static BsonDocument guard(PathType<?, ?> type, String operator, String operand, boolean mayBeAbsent) {
        ScalarNode node = (ScalarNode) Plans.pathOf(type).end().nodes().get(0);
        return new NumberGuard("x", node, RepresentableNumbers.of(node))
                .of(Plans.effect(operator, operand), mayBeAbsent);
    }

    private static List<Long> wholeRange(BsonValue condition) {
        BsonDocument range = condition.asDocument().getDocument("x");
        return List.of(
                range.getNumber("$gte").longValue(), range.getNumber("$lte").longValue());
    }

    @ParameterizedTest
    @CsvSource({"$inc, 3, -1, 7", "$inc, -5, 7, 15", "$mul, 3, 1, 3", "$mul, -3, -3, -1", "$mul, 1, 2, 10"})
    void boundsAreWorkedBackToTheStoredNumber(String operator, String operand, long least, long most) {
        assertThat(wholeRange(guard(int32().min(2).max(10), operator, operand, false)))
                .containsExactly(least, most);
    }

    @Test
    void aTypesRangeIsABoundToo() {
        assertThat(wholeRange(guard(int32(), "$inc", "1", false)))
                .containsExactly(Integer.MIN_VALUE - 1L, Integer.MAX_VALUE - 1L);
        assertThat(wholeRange(guard(int64(), "$inc", "1", false))).containsExactly(Long.MIN_VALUE, Long.MAX_VALUE - 1);
        assertThat(wholeRange(guard(int64(), "$mul", "-1", false))).containsExactly(Long.MIN_VALUE + 1, Long.MAX_VALUE);
    }

    @Test
    void aWholeNumberMustBeStoredAsOne() {
        assertThat(guard(int32(), "$inc", "1", false).getDocument("x").getArray("$type"))
                .extracting(type -> type.asString().getValue())
                .containsExactly("int", "long");
    }

    @Test
    void multiplyingByZeroDependsOnlyOnWhetherZeroIsValid() {
        assertThat(wholeRange(guard(int32().min(0), "$mul", "0", false)))
                .containsExactly(Long.MIN_VALUE, Long.MAX_VALUE);
        assertThat(guard(int32().min(1), "$mul", "0", true)).isEqualTo(Conditions.NEVER);
    }

    @ParameterizedTest
    @CsvSource({"$inc, 2, true", "$inc, 1, false", "$mul, 2, false"})
    void anAbsentNumberCountsAsZero(String operator, String operand, boolean passes) {
        BsonDocument present = guard(int32().min(2), operator, operand, false);
        assertThat(guard(int32().min(2), operator, operand, true))
                .isEqualTo(passes ? Conditions.or(present, Clauses.exists("x", false)) : present);
    }

    @Test
    void eachAllowedValueIsWorkedBack() {
        assertThat(guard(int32().oneOf(2, 5, 9).max(8), "$inc", "1", false).getArray("$or"))
                .extracting(NumberGuardTest::wholeRange)
                .containsExactlyInAnyOrder(List.of(1L, 1L), List.of(4L, 4L));
    }

    @ParameterizedTest
    @CsvSource({"0.1", "0.7", "-0.2", "1e-20"})
    void theEdgesOfADoubleStayValidInTheServersArithmetic(double amount) {
        BsonDocument range = guard(number().min(0.3).max(0.9), "$inc", String.valueOf(amount), false)
                .getDocument("x");
        assertThat(range.getNumber("$gte").doubleValue() + amount).isBetween(0.3, 0.3 + 1e-15);
        assertThat(range.getNumber("$lte").doubleValue() + amount).isBetween(0.9 - 1e-15, 0.9);
    }

    @ParameterizedTest
    @CsvSource({"NaN", "Infinity", "1e300"})
    void anOperandBeyondTheRangeHasNoGuard(String operand) {
        assertThat(guard(number(), "$inc", "{$numberDouble: '" + operand + "'}", true))
                .isEqualTo(Conditions.NEVER);
    }

    @Test
    void aCustomRuleHasNoGuard() {
        assertThat(guard(int32().validate(n -> n % 2 == 0), "$inc", "2", true)).isEqualTo(Conditions.NEVER);
    }
}
