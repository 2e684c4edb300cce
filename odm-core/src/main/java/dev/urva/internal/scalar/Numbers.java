package dev.urva.internal.scalar;

import dev.urva.internal.text.Blanks;
import dev.urva.internal.text.Display;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.regex.Pattern;
import org.bson.types.Decimal128;
import org.jspecify.annotations.Nullable;

/** Casts to the numeric types. None of them loses a digit silently. */
public final class Numbers {
    private static final Pattern DECIMAL_TEXT =
            Pattern.compile("[+-]?+(?:\\d++\\.?+\\d*+|\\.\\d++)(?:[eE][+-]?+\\d++)?+");
    private static final int MAX_TEXT_LENGTH = 1000;
    private static final int MAX_EXPONENT = 6200;
    private static final long LARGEST_EXACT_DOUBLE = 1L << 53;

    private Numbers() {}

    /** Orders numbers of any classes by exact value. Neither may be NaN. */
    public static int compare(Number a, Number b) {
        if (isIntegral(a) && isIntegral(b)) {
            return Long.compare(a.longValue(), b.longValue());
        }
        double x = a.doubleValue();
        double y = b.doubleValue();
        if (x != y) {
            return x < y ? -1 : 1;
        }
        return Double.isInfinite(x) ? 0 : decimalOf(a).compareTo(decimalOf(b));
    }

    /** Returns a finite number as the decimal that it prints as. */
    public static BigDecimal decimalOf(Number number) {
        if (number instanceof BigDecimal decimal) {
            return decimal;
        }
        if (isIntegral(number)) {
            return BigDecimal.valueOf(number.longValue());
        }
        if (number instanceof BigInteger integer) {
            return new BigDecimal(integer);
        }
        if (number instanceof Double value && Double.isFinite(value)) {
            return new BigDecimal(Display.number(value));
        }
        return parse(number.toString());
    }

    /** Reads a JSON number that has a point or an exponent. It is a double only if that prints as it was written. */
    @SuppressWarnings("BigDecimalEquals") // The scale counts.
    public static Number ofJson(String text) {
        BigDecimal exact = new BigDecimal(text);
        double near = Double.parseDouble(text);
        boolean fitsDouble = exact.scale() > 0
                && exact.precision() <= 15
                && Double.isFinite(near)
                && Display.shortestDecimal(near).equals(exact)
                && (Math.abs(near) >= 1e-6 || text.contains("e") || text.contains("E"));
        // No decimal has the sign of a zero.
        return fitsDouble || text.equals("-0.0") ? (Number) near : exact;
    }

    public static boolean isIntegral(Object number) {
        return number instanceof Integer || number instanceof Long || number instanceof Short || number instanceof Byte;
    }

    /** Throws for input to a type of number that is more likely a slip: a boolean, or a binary fraction whose digits may be gone already. */
    public static void requireMeant(Class<?> type, Object input) {
        if (input instanceof Boolean && Number.class.isAssignableFrom(type)) {
            throw CastException.wrongType(input, "a number");
        }
        if ((input instanceof Double || input instanceof Float)
                && (type == BigDecimal.class || type == BigInteger.class || type == Long.class)
                && Double.isFinite(((Number) input).doubleValue())) {
            BigDecimal shown = decimalOf((Number) input).stripTrailingZeros();
            boolean isDouble = input instanceof Double;
            boolean isExact = isWhole(shown)
                    ? Math.abs(shown.doubleValue()) < (isDouble ? LARGEST_EXACT_DOUBLE : 1 << 24)
                    : shown.precision() <= (isDouble ? 15 : 6);
            if (!isExact) {
                throw new CastException("a " + (isDouble ? "double" : "float")
                        + " cannot hold so many digits, so some may be lost already; give text or a BigDecimal");
            }
        }
    }

    static @Nullable Number toNumber(Object value) {
        if (value instanceof Integer number) {
            return number;
        }
        if (value instanceof Double number) {
            return narrow(number);
        }
        BigDecimal decimal = read(value);
        if (decimal == null) {
            return null;
        }
        if (isWhole(decimal) && fitsLong(decimal)) {
            long whole = decimal.longValue();
            if (whole > LARGEST_EXACT_DOUBLE || whole < -LARGEST_EXACT_DOUBLE) {
                return whole;
            }
        }
        return narrow(exactDouble(decimal));
    }

    static @Nullable Integer toInt(Object value) {
        if (value instanceof Integer number) {
            return number;
        }
        Long whole = toLong(value);
        if (whole == null) {
            return null;
        }
        if (whole != whole.intValue()) {
            throw new CastException("the number is outside the range of a 32-bit integer");
        }
        return whole.intValue();
    }

    static @Nullable Long toLong(Object value) {
        if (value instanceof Long number) {
            return number;
        }
        if (value instanceof Integer number) {
            return number.longValue();
        }
        BigDecimal decimal = read(value);
        if (decimal == null) {
            return null;
        }
        if (!isWhole(decimal)) {
            throw new CastException("the number has a fraction");
        }
        if (!fitsLong(decimal)) {
            throw new CastException("the number is outside the range of a 64-bit integer");
        }
        return decimal.longValue();
    }

    static @Nullable Double toDouble(Object value) {
        if (value instanceof Double number) {
            return number;
        }
        if (value instanceof Float number && !Float.isFinite(number)) {
            return number.doubleValue();
        }
        BigDecimal decimal = read(value);
        return decimal == null ? null : exactDouble(decimal);
    }

    static @Nullable BigDecimal toDecimal(Object value) {
        BigDecimal decimal = read(value);
        try {
            return decimal == null ? null : new Decimal128(decimal).bigDecimalValue();
        } catch (NumberFormatException e) {
            throw new CastException("a Decimal128 holds at most 34 digits, with an exponent from -6176 to 6111");
        }
    }

    static float exactFloat(double value) {
        float narrow = (float) value;
        if (!Double.isNaN(value) && narrow != value && Double.parseDouble(Float.toString(narrow)) != value) {
            throw new CastException("a float would lose digits of this number");
        }
        return narrow;
    }

    /** A stored number is rounded, since the server adds in doubles. */
    static float roundedFloat(double value) {
        if (Double.isFinite(value) && Float.isInfinite((float) value)) {
            throw new CastException("the number is outside the range of a float");
        }
        return (float) value;
    }

    private static Number narrow(double value) {
        if (Double.isNaN(value)) {
            throw new CastException("NaN is not a number");
        }
        if (value == (int) value) {
            return (int) value;
        }
        return value;
    }

    private static double exactDouble(BigDecimal decimal) {
        double value = decimal.doubleValue();
        if (Double.isInfinite(value)) {
            throw new CastException("the number is outside the range of a double");
        }
        BigDecimal given = decimal.stripTrailingZeros();
        BigDecimal kept = new BigDecimal(value).round(new MathContext(given.precision(), RoundingMode.HALF_EVEN));
        if (kept.compareTo(given) != 0 && Display.shortestDecimal(value).compareTo(given) != 0) {
            throw new CastException("a double would lose digits of this number; use a decimal path");
        }
        return value;
    }

    private static boolean isWhole(BigDecimal decimal) {
        return decimal.scale() <= 0 || decimal.stripTrailingZeros().scale() <= 0;
    }

    private static boolean fitsLong(BigDecimal whole) {
        return whole.toBigInteger().bitLength() < Long.SIZE;
    }

    private static @Nullable BigDecimal read(Object value) {
        BigDecimal decimal;
        if (value instanceof Number number) {
            decimal = decimalOf(number);
        } else if (value instanceof Boolean flag) {
            decimal = flag ? BigDecimal.ONE : BigDecimal.ZERO;
        } else if (value instanceof CharSequence text) {
            String trimmed = Blanks.trim(text.toString());
            if (trimmed.isEmpty()) {
                return null;
            }
            decimal = parse(trimmed);
        } else {
            throw CastException.wrongType(value, "a number");
        }
        // Arithmetic on 1e999999999 would take minutes and gigabytes.
        if (Math.abs((long) decimal.scale()) > MAX_EXPONENT) {
            throw exponentTooLarge();
        }
        if (decimal.unscaledValue().bitLength() > 4 * MAX_TEXT_LENGTH) {
            throw tooLong();
        }
        return decimal;
    }

    private static BigDecimal parse(String text) {
        if (text.length() > MAX_TEXT_LENGTH) {
            throw tooLong();
        }
        if (!DECIMAL_TEXT.matcher(text).matches()) {
            throw new CastException(
                    text.indexOf(',') >= 0
                            ? "a comma may mark decimals or thousands; write the number with a point and no grouping"
                            : "expected a finite number in the digits 0 to 9");
        }
        try {
            return new BigDecimal(text);
        } catch (NumberFormatException e) {
            throw exponentTooLarge();
        }
    }

    private static CastException exponentTooLarge() {
        return new CastException("the exponent is past the limit of " + MAX_EXPONENT);
    }

    private static CastException tooLong() {
        return new CastException("the number is past the limit of " + MAX_TEXT_LENGTH + " characters");
    }
}
