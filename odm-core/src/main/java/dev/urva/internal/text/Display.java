package dev.urva.internal.text;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collection;
import java.util.Date;
import java.util.HexFormat;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Prints values for people: bounded in length, and independent of the JVM's zone and locale. */
public final class Display {
    /** What stands in for the value of a sensitive path. */
    public static final String REDACTED = "[redacted]";

    private static final int MAX_LENGTH = 100;

    private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp}]");

    private Display() {}

    /** Returns the value as text, shortened if it is long. */
    public static String of(@Nullable Object value) {
        return of(value, MAX_LENGTH);
    }

    /** Returns at most {@code limit} characters of the value, followed by dots if there are more. */
    public static String of(@Nullable Object value, int limit) {
        if (value instanceof String text) {
            return shorten(text, limit);
        }
        if (value instanceof Integer || value instanceof Long) {
            return value.toString();
        }
        StringBuilder out = new StringBuilder();
        append(out, value, limit);
        return shorten(out.toString(), limit);
    }

    /** Returns text that is safe to put in an exception message: short, and on one line. */
    public static String line(@Nullable Object value) {
        return escapeControls(of(value, 2 * MAX_LENGTH));
    }

    /** Escapes whatever could end a log line or drive a terminal. */
    public static String escapeControls(String text) {
        return CONTROL.matcher(text)
                .replaceAll(found ->
                        "\\\\u" + HexFormat.of().toHexDigits(found.group().charAt(0)));
    }

    /** Prints a double as JavaScript does: {@code 100}, {@code 0.000001}, {@code 1e+21}. */
    public static String number(double value) {
        if (!Double.isFinite(value)) {
            return Double.toString(value);
        }
        if (Math.abs(value) < 1e15 && value == Math.rint(value)) {
            return Long.toString((long) value);
        }
        BigDecimal decimal = shortestDecimal(value);
        int exponent = decimal.precision() - decimal.scale() - 1;
        if (exponent >= -6 && exponent < 21) {
            return decimal.toPlainString();
        }
        return decimal.movePointLeft(exponent).stripTrailingZeros().toPlainString()
                + (exponent < 0 ? "e" : "e+")
                + exponent;
    }

    /** Prints a fraction in plain digits, unless those would be very many. */
    public static String decimal(BigDecimal value) {
        return value.scale() > 0 && value.scale() <= MAX_LENGTH ? value.toPlainString() : value.toString();
    }

    /** Returns the decimal with the fewest digits that reads back as this finite double. */
    public static BigDecimal shortestDecimal(double value) {
        BigDecimal best = BigDecimal.valueOf(value).stripTrailingZeros();
        // Before Java 19, Double.toString sometimes prints more digits than it needs.
        int fewest = Math.abs(value) < Double.MIN_NORMAL ? 1 : 15;
        for (int digits = best.precision() - 1; digits >= fewest; digits--) {
            BigDecimal shorter = new BigDecimal(value).round(new MathContext(digits, RoundingMode.HALF_EVEN));
            if (shorter.doubleValue() == value) {
                best = shorter.stripTrailingZeros();
            }
        }
        return best;
    }

    private static String shorten(String text, int limit) {
        if (text.length() <= limit) {
            return text;
        }
        int end = Character.isHighSurrogate(text.charAt(limit - 1)) ? limit - 1 : limit;
        return text.substring(0, end) + "...";
    }

    // Every step adds a character and stops at the limit, so cyclic values end too.
    @SuppressWarnings("JavaUtilDate") // Its own toString() depends on the zone.
    private static void append(StringBuilder out, @Nullable Object value, int limit) {
        if (out.length() > limit) {
            return;
        }
        if (value instanceof Double number) {
            out.append(number(number));
        } else if (value instanceof Map<?, ?> map) {
            appendAll(out, map.entrySet(), "{}", limit);
        } else if (value instanceof Collection<?> items) {
            appendAll(out, items, "[]", limit);
        } else if (value instanceof Map.Entry<?, ?> entry) {
            append(out, entry.getKey(), limit);
            append(out.append(": "), entry.getValue(), limit);
        } else if (value instanceof Date date) {
            out.append(Instant.ofEpochMilli(date.getTime()));
        } else if (value instanceof byte[] bytes) {
            out.append(bytes.length).append(" bytes");
        } else if (value instanceof Object[] items) {
            appendAll(out, Arrays.asList(items), "[]", limit);
        } else {
            out.append(shorten(String.valueOf(value), limit + 1));
        }
    }

    private static void appendAll(StringBuilder out, Collection<?> items, String brackets, int limit) {
        out.append(brackets.charAt(0));
        String separator = "";
        for (Object item : items) {
            if (out.length() > limit) {
                return;
            }
            append(out.append(separator), item, limit);
            separator = ", ";
        }
        out.append(brackets.charAt(1));
    }
}
