package dev.urva.mongo.internal.guard;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import org.bson.BsonType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RepresentableNumbersTest {
    @ParameterizedTest
    @CsvSource({
        "INT, 2.5, 2, 3",
        "LONG, -2.5, -3, -2",
        "BYTE, 7, 7, 7",
        "DOUBLE, 0.5, 0.5, 0.5",
        "DECIMAL, 1.00000000000000000000000000000000001, 1, 1.000000000000000000000000000000001"
    })
    void roundingGoesToTheSideThatIsAskedFor(
            RepresentableNumbers numbers, BigDecimal exact, BigDecimal below, BigDecimal above) {
        assertThat(numbers.round(exact, -1)).isEqualByComparingTo(below);
        assertThat(numbers.round(exact, 1)).isEqualByComparingTo(above);
    }

    @Test
    void aTenthLiesBetweenTwoNeighbouringBinaryNumbers() {
        BigDecimal tenth = new BigDecimal("0.1");
        assertThat(RepresentableNumbers.DOUBLE.round(tenth, 1).doubleValue()).isEqualTo(0.1);
        assertThat(RepresentableNumbers.DOUBLE.round(tenth, -1).doubleValue()).isEqualTo(Math.nextDown(0.1));
        assertThat(RepresentableNumbers.FLOAT.round(tenth, 1).floatValue()).isEqualTo(0.1f);
        assertThat(RepresentableNumbers.FLOAT.round(tenth, -1).floatValue()).isEqualTo(Math.nextDown(0.1f));
    }

    @ParameterizedTest
    @CsvSource({"BYTE, 128, 127", "SHORT, -40000, -32768", "INT, 5, 5", "DOUBLE, 1e300, 4503599627370496"})
    void aNumberIsClampedToTheRange(RepresentableNumbers numbers, BigDecimal exact, BigDecimal clamped) {
        assertThat(numbers.clamp(exact)).isEqualByComparingTo(clamped);
    }

    @ParameterizedTest
    @CsvSource({"BYTE, INT64", "LONG, INT64", "FLOAT, DOUBLE", "DECIMAL, DECIMAL128"})
    void aBoundIsSentInTheWidestTypeOfItsKind(RepresentableNumbers numbers, BsonType type) {
        assertThat(numbers.toBson(BigDecimal.TEN).getBsonType()).isEqualTo(type);
    }
}
