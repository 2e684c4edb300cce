package dev.urva.chain.internal.number;

import dev.urva.chain.internal.Casing;
import dev.urva.chain.internal.text.Formats;
import dev.urva.internal.scalar.Numbers;
import dev.urva.internal.text.Blanks;
import dev.urva.internal.text.Display;
import java.math.BigDecimal;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Numbers written as text. */
public final class Numerals {
    public static final Predicate<String> HEXADECIMAL = Formats.whole("(?i)(?:0[xh])?[0-9a-f]++");
    public static final Predicate<String> OCTAL = Formats.whole("(?i)(?:0o)?[0-7]++");

    private static final Pattern LEADING_NUMBER =
            Pattern.compile("[+-]?+(?:\\d++\\.?+\\d*+|\\.\\d++)(?:[eE][+-]?+\\d++)?+");
    private static final Pattern LEADING_ZEROES = Pattern.compile("^([+-]?+)0+(?=\\d)");
    private static final int MAX_EXACT_LENGTH = 400;
    private static final Predicate<String> PLAIN_FLOAT = floatForm(".");
    private static final Set<String> COMMA_LANGUAGES = Set.of(
            "bg", "cs", "da", "de", "el", "eo", "es", "fr", "hu", "id", "it", "kk", "ku", "nb", "nl", "nn", "pl", "pt",
            "ru", "si", "sl", "sr", "sv", "tr", "uk", "vi");
    private static final Set<String> POINT_LANGUAGES =
            Set.of("en", "bn", "gu", "hi", "kn", "ml", "or", "pa", "ta", "te");

    /** The limits on a number, each of which may be left out. */
    public record Bounds(
            @Nullable Number min,
            @Nullable Number max,
            @Nullable Number above,
            @Nullable Number below) {
        public static final Bounds NONE = new Bounds(null, null, null, null);

        boolean contains(Number value) {
            return (min == null || Numbers.compare(value, min) >= 0)
                    && (max == null || Numbers.compare(value, max) <= 0)
                    && (above == null || Numbers.compare(value, above) > 0)
                    && (below == null || Numbers.compare(value, below) < 0);
        }
    }

    private Numerals() {}

    public static boolean isBoolean(String text, boolean loose) {
        return loose
                ? Set.of("true", "false", "1", "0", "yes", "no").contains(Casing.lower(text))
                : Set.of("true", "false", "1", "0").contains(text);
    }

    public static boolean isInt(String text, boolean allowLeadingZeroes, Bounds bounds) {
        String digits = text.startsWith("-") || text.startsWith("+") ? text.substring(1) : text;
        if (!Formats.isDigits(digits) || (!allowLeadingZeroes && digits.length() > 1 && digits.charAt(0) == '0')) {
            return false;
        }
        return bounds.contains(digits.length() < 19 ? (Number) Long.parseLong(text) : exactly(text));
    }

    /** Returns a number that is known to be well-formed, with all its digits unless it is too long for any bound to need them. */
    private static Number exactly(String text) {
        String number = LEADING_ZEROES.matcher(text).replaceFirst("$1");
        try {
            return number.length() <= MAX_EXACT_LENGTH ? new BigDecimal(number) : (Number) Double.parseDouble(number);
        } catch (NumberFormatException exponentOutOfRange) {
            return Double.parseDouble(number);
        }
    }

    public static boolean isDivisibleBy(String text, long divisor) {
        double rough = toFloat(text);
        boolean losesDigits = divisor != 0 && Math.abs(rough) >= 0x1p53 && Double.isFinite(rough);
        return (losesDigits && exactly(text) instanceof BigDecimal exact)
                ? exact.remainder(BigDecimal.valueOf(divisor)).signum() == 0
                : rough % divisor == 0;
    }

    private static Predicate<String> floatForm(String mark) {
        return Formats.whole("[+-]?+\\d*+(?:" + Pattern.quote(mark) + "\\d*+)?+(?:[eE][+-]?+\\d++)?+")
                .and(text -> !Set.of("", ".", ",", "-", "+").contains(text));
    }

    public static Predicate<String> floats(String locale, Bounds bounds) {
        String mark = decimalMark(locale);
        return floatForm(mark).and(text -> {
            if (bounds.equals(Bounds.NONE)) {
                return true;
            }
            Matcher number = LEADING_NUMBER.matcher(text.replace(mark, "."));
            return number.lookingAt() && bounds.contains(exactly(number.group()));
        });
    }

    public static Predicate<String> numerics(boolean noSymbols, String locale) {
        return noSymbols
                ? Formats::isDigits
                : Formats.whole("[+-]?+(?:\\d*+" + Pattern.quote(decimalMark(locale)) + ")?+\\d++");
    }

    public static Predicate<String> decimals(boolean forceDecimal, String decimalDigits, String locale) {
        if (!decimalDigits.matches("\\d+(,\\d*)?")) {
            throw new IllegalArgumentException("decimalDigits must be a count such as 2, or a range such as 1,3");
        }
        String fraction = "(?:" + Pattern.quote(decimalMark(locale)) + "\\d{" + decimalDigits + "})";
        return Formats.whole("(?![+-]?\\z)[+-]?+\\d*+" + fraction + (forceDecimal ? "" : "?"));
    }

    private static String decimalMark(String locale) {
        String language = locale.split("-", -1)[0];
        if (Set.of("ar-EG", "ar-LB", "ar-LY").contains(locale) || POINT_LANGUAGES.contains(language)) {
            return locale.equals("en-ZM") || (locale.endsWith("-IN") && !language.equals("en")) ? "," : ".";
        }
        if (language.equals("ar") || language.equals("fa")) {
            return "\u066b";
        }
        if (COMMA_LANGUAGES.contains(language)) {
            return ",";
        }
        throw new IllegalArgumentException(
                "The decimal mark of `" + Display.line(locale) + "` is not known; use a locale such as en-US or de-DE");
    }

    public static double toFloat(String text) {
        return PLAIN_FLOAT.test(text) ? leadingNumber(text) : Double.NaN;
    }

    private static double leadingNumber(String text) {
        Matcher number = LEADING_NUMBER.matcher(text);
        return number.lookingAt() ? Double.parseDouble(number.group()) : Double.NaN;
    }

    public static Number toInt(String given, int radix) {
        if (radix < Character.MIN_RADIX || radix > Character.MAX_RADIX) {
            throw new IllegalArgumentException("The radix must be from 2 to 36, but is " + radix);
        }
        String text = Blanks.trim(given);
        int sign = text.startsWith("-") ? -1 : 1;
        int start = text.startsWith("-") || text.startsWith("+") ? 1 : 0;
        if (radix == 16 && text.regionMatches(true, start, "0x", 0, 2)) {
            start += 2;
        }
        int end = start;
        double rough = 0;
        while (end < text.length() && text.charAt(end) < 0x80 && Character.digit(text.charAt(end), radix) >= 0) {
            rough = rough * radix + Character.digit(text.charAt(end++), radix);
        }
        if (end == start) {
            return Double.NaN;
        }
        if (rough > 9.3e18
                || Long.compareUnsigned(
                                Long.parseUnsignedLong(text, start, end, radix),
                                sign < 0 ? Long.MIN_VALUE : Long.MAX_VALUE)
                        > 0) {
            return sign * (radix == 10 ? Double.parseDouble(text.substring(start, end)) : rough);
        }
        long exact = sign * Long.parseUnsignedLong(text, start, end, radix);
        return exact == (int) exact ? (Number) (int) exact : (Number) exact;
    }
}
