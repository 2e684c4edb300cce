package dev.urva.mongo.internal.guard;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.JavaScalars;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import org.bson.BsonArray;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.bson.types.Decimal128;
import org.jspecify.annotations.Nullable;

/**
 * The numbers that a type can hold. The server's rounding never crosses one of them, so an exact result between two stays
 * between them. A range is the part in which that is simple; what lies beyond gets a {@link Preview}.
 */
enum RepresentableNumbers {
    BYTE(Byte.MIN_VALUE, Byte.MAX_VALUE),
    SHORT(Short.MIN_VALUE, Short.MAX_VALUE),
    INT(Integer.MIN_VALUE, Integer.MAX_VALUE),
    LONG(Long.MIN_VALUE, Long.MAX_VALUE),
    /** Up to here, the server's integers and doubles agree. */
    DOUBLE(-(1L << 52), 1L << 52),
    FLOAT(-(1L << 52), 1L << 52),
    DECIMAL(Long.MIN_VALUE, Long.MAX_VALUE);

    private static final int DECIMAL_DIGITS = 34;
    private static final int DECIMAL_PLACES = 100;

    private static final BsonArray WHOLE_TYPES = types("int", "long");
    private static final BsonArray BINARY_TYPES = types("int", "long", "double");
    private static final BsonArray DECIMAL_TYPES = types("int", "long", "decimal");

    final BigDecimal least;
    final BigDecimal most;

    RepresentableNumbers(long least, long most) {
        this.least = BigDecimal.valueOf(least);
        this.most = BigDecimal.valueOf(most);
    }

    /** Returns null for a type that has none. */
    static @Nullable RepresentableNumbers of(ScalarNode node) {
        if (!node.type().equals(JavaScalars.of(node.valueType()))) {
            return null;
        }
        return switch (node.valueType().getName()) {
            case "java.lang.Byte" -> BYTE;
            case "java.lang.Short" -> SHORT;
            case "java.lang.Integer" -> INT;
            case "java.lang.Long" -> LONG;
            case "java.lang.Number", "java.lang.Double" -> DOUBLE;
            case "java.lang.Float" -> FLOAT;
            case "java.math.BigDecimal", "org.bson.types.Decimal128" -> DECIMAL;
            default -> null;
        };
    }

    /** The grid of the stored values, which may be wider than the type. */
    RepresentableNumbers stored() {
        return switch (this) {
            case BYTE, SHORT, INT, LONG -> LONG;
            case DOUBLE, FLOAT -> DOUBLE;
            case DECIMAL -> DECIMAL;
        };
    }

    /** The BSON types in which the server's arithmetic keeps to the grid. */
    BsonArray bsonTypes() {
        return stored() == LONG ? WHOLE_TYPES : this == DECIMAL ? DECIMAL_TYPES : BINARY_TYPES;
    }

    private static BsonArray types(String... names) {
        return Bsons.map(List.of(names), BsonString::new);
    }

    /** Returns the next number on the grid upward (1) or downward (-1), or the nearest (0). It must be in range. */
    BigDecimal round(BigDecimal exact, int side) {
        RoundingMode mode = side > 0 ? RoundingMode.CEILING : side < 0 ? RoundingMode.FLOOR : RoundingMode.HALF_EVEN;
        if (stored() == LONG) {
            return exact.setScale(0, mode);
        }
        if (this == DECIMAL) {
            return exact.setScale(Math.min(exact.scale(), DECIMAL_PLACES), mode)
                    .round(new MathContext(DECIMAL_DIGITS, mode));
        }
        double near = this == FLOAT ? exact.floatValue() : exact.doubleValue();
        while (new BigDecimal(near).compareTo(exact) * side < 0) {
            double toward = side * Double.POSITIVE_INFINITY;
            near = this == FLOAT ? Math.nextAfter((float) near, toward) : Math.nextAfter(near, toward);
        }
        return new BigDecimal(near);
    }

    BigDecimal clamp(BigDecimal exact) {
        return exact.max(least).min(most);
    }

    /** Returns a number on the grid as rules would see it. */
    Number value(BigDecimal point) {
        if (stored() == LONG) {
            return point.longValue();
        }
        if (this == FLOAT) {
            return point.floatValue();
        }
        return this == DOUBLE ? (Number) point.doubleValue() : point;
    }

    BsonValue toBson(BigDecimal point) {
        return requireNonNull(Bsons.wrap(this == DECIMAL ? new Decimal128(point) : stored().value(point)));
    }
}
