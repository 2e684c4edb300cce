package dev.urva.chain.internal;

import dev.urva.internal.scalar.Dates;
import dev.urva.internal.text.Display;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Date;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Values as JavaScript sees them, since the chains' rules are defined in its terms. */
public final class JsValues {
    private static final DateTimeFormatter ISO_MILLIS = DateTimeFormatter.ofPattern(
                    "uuuu-MM-dd'T'HH:mm:ss.SSS'Z'", Locale.ROOT)
            .withZone(ZoneOffset.UTC);

    private static final int MAX_PLAIN_DIGITS = 21;

    private JsValues() {}

    /** Returns the text that a standard validator or sanitizer gets. */
    public static String toText(@Nullable Object value) {
        if (value instanceof String text) {
            return text;
        }
        if (value == null || isNaN(value)) {
            return "";
        }
        if (value instanceof Double number) {
            return Display.number(number);
        }
        if (value instanceof BigDecimal number) {
            // 5.0 and 1e2 are whole numbers to JavaScript.
            boolean isWhole = (long) number.precision() - number.scale() <= MAX_PLAIN_DIGITS
                    && number.stripTrailingZeros().scale() <= 0;
            return isWhole
                    ? number.stripTrailingZeros().toPlainString()
                    : Display.decimal(number).replace('E', 'e');
        }
        if (value instanceof Instant instant) {
            return ISO_MILLIS.format(instant);
        }
        if (value instanceof Date date) {
            return ISO_MILLIS.format(Dates.instantOf(date));
        }
        if (value instanceof Map) {
            return "[object Object]";
        }
        if (value instanceof List<?> items) {
            return items.stream()
                    .map(item -> isNaN(item) ? "NaN" : toText(item))
                    .collect(Collectors.joining(","));
        }
        return value.toString();
    }

    /** Returns the text that a sanitizer of text gets. That text may be stored, so a decimal keeps its scale. */
    public static String toScaledText(@Nullable Object value) {
        return value instanceof BigDecimal number && number.scale() > 0 ? Display.decimal(number) : toText(value);
    }

    public static boolean isNaN(@Nullable Object value) {
        return value instanceof Double number && number.isNaN();
    }

    public static boolean isTruthy(@Nullable Object value) {
        if (value instanceof Number number) {
            return number.doubleValue() != 0 && !Double.isNaN(number.doubleValue());
        }
        return value != null && !value.equals(false) && !value.equals("");
    }

    /** Compares numbers by value, and never takes two containers for the same. */
    public static boolean isSame(@Nullable Object a, @Nullable Object b) {
        if (a instanceof Number x && b instanceof Number y) {
            return x.doubleValue() == y.doubleValue() || (isNaN(x) && isNaN(y));
        }
        return !(a instanceof Map || a instanceof List) && Objects.equals(a, b);
    }
}
