package dev.urva.chain.internal.time;

import dev.urva.chain.internal.text.Formats;
import dev.urva.internal.scalar.CastException;
import dev.urva.internal.scalar.Dates;
import dev.urva.internal.text.Blanks;
import java.time.Duration;
import java.time.Instant;
import java.time.YearMonth;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Dates and times in simple formats. */
public final class Calendars {
    public static final Predicate<String> RFC_3339 = Formats.mask(
            "####-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]#|3[01])[Tt ](?:[01]#|2[0-3]):[0-5]#:(?:[0-5]#|60)(?:\\.#++)?(?:[Zz]|[+-](?:[01]#|2[0-3]):[0-5]#)");

    private static final Pattern DAY_PAST_MONTH = Pattern.compile("(\\d{4}-\\d\\d-)(29|30|31)(?!\\d)");

    private static final Pattern TIME_SEPARATOR = Pattern.compile("\\dT\\d");

    private Calendars() {}

    /** As in JavaScript, a day just past the end of its month runs on into the next, and an ISO timestamp takes no blanks around it. */
    public static @Nullable Instant parse(String text) {
        if (Blanks.trim(text).length() < text.length()
                && TIME_SEPARATOR.matcher(text).find()) {
            return null;
        }
        Matcher day = DAY_PAST_MONTH.matcher(text);
        int excess = day.lookingAt() ? Integer.parseInt(day.group(2)) - 28 : 0;
        try {
            Instant instant = text.matches("-?\\d{9,}+")
                    ? null
                    : Dates.toInstant(excess == 0 ? text : day.group(1) + "28" + text.substring(day.end()));
            return instant == null ? null : instant.plus(Duration.ofDays(excess));
        } catch (CastException notADate) {
            return null;
        }
    }

    /** Returns 0 for text that is no date, which is then neither before nor after. */
    public static int compare(String text, Instant limit) {
        Instant instant = parse(text);
        return instant == null ? 0 : instant.compareTo(limit);
    }

    public static Predicate<String> times(boolean twelveHours, boolean allowSeconds, boolean requireSeconds) {
        String seconds = requireSeconds ? ":[0-5]#" : allowSeconds ? "(?::[0-5]#)?" : "";
        return Formats.mask(
                twelveHours ? "(?:0?[1-9]|1[0-2]):[0-5]#" + seconds + " [AP]M" : "(?:[01]?#|2[0-3]):[0-5]#" + seconds);
    }

    public static boolean isDate(String text, String format, List<String> delimiters, boolean strictMode) {
        String inFormat =
                delimiters.stream().filter(format::contains).findFirst().orElse(null);
        String inText = strictMode
                ? inFormat
                : delimiters.stream().filter(text::contains).findFirst().orElse(null);
        if (inFormat == null || inText == null) {
            return false;
        }
        String[] fields = format.toLowerCase(Locale.ROOT).split(Pattern.quote(inFormat), -1);
        String[] values = text.split(Pattern.quote(inText), 4);
        if (fields.length != 3 || values.length != 3) {
            return false;
        }
        int[] yearMonthDay = new int[3];
        for (int i = 0; i < 3; i++) {
            int part = fields[i].isEmpty() ? -1 : "ymd".indexOf(fields[i].charAt(0));
            if (part < 0
                    || values[i].length() != fields[i].length()
                    || values[i].length() > 4
                    || !Formats.isDigits(values[i])) {
                return false;
            }
            // Of a two-digit year only the leap day depends on the century, and 2000 had one.
            yearMonthDay[part] = Integer.parseInt(values[i]) + (part == 0 && values[i].length() == 2 ? 2000 : 0);
        }
        return exists(yearMonthDay[0], yearMonthDay[1], yearMonthDay[2]);
    }

    public static boolean exists(int year, int month, int day) {
        return month >= 1 && month <= 12 && YearMonth.of(year, month).isValidDay(day);
    }
}
