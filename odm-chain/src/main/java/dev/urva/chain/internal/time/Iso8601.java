package dev.urva.chain.internal.time;

import dev.urva.chain.internal.text.Formats;
import dev.urva.internal.text.Blanks;
import java.time.Year;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** ISO 8601's calendar, week and ordinal dates, basic or extended, with an optional time and offset. */
public final class Iso8601 {
    private static final Pattern DATE = Pattern.compile(
            "[+-]?(?<year>\\d{4})(?:(?<dash>-?)(?:(?<month>0[1-9]|1[0-2])(?:\\k<dash>(?<day>0[1-9]|[12]\\d|3[01]))?"
                    + "|W(?:[0-4]\\d|5[0-3])(?:-?[1-7])?|(?<ordinal>(?!000|360)(?:[0-2]\\d\\d|3[0-5]\\d|36[0-6]))))?");
    private static final String FRACTION = "(?:[.,]\\d++)?";
    private static final Predicate<String> TIME = Formats.whole("(?:(?:[01]\\d|2[0-3])(?:(:?)[0-5]\\d(?:\\1[0-5]\\d)?)?"
            + FRACTION + "|24:?00" + FRACTION + ")?(?:[Zz]|[+-](?:[01]\\d|2[0-3]):?(?:[0-5]\\d)?)?");

    private Iso8601() {}

    public static boolean isValid(String text, boolean strict, boolean strictSeparator) {
        int split = 0;
        while (split < text.length()
                && text.charAt(split) != 'T'
                && (strictSeparator || !Blanks.isBlank(text.charAt(split)))) {
            split++;
        }
        Matcher date = DATE.matcher(text).region(0, split);
        if (!date.matches()) {
            return false;
        }
        // YYYYMM is left out of the standard, as it could be read as YYMMDD.
        if (date.group("month") != null
                && date.group("day") == null
                && date.group("dash").isEmpty()) {
            return false;
        }
        if (split < text.length() && (date.group("dash") == null || !TIME.test(text.substring(split + 1)))) {
            return false;
        }
        return !strict || exists(date);
    }

    private static boolean exists(Matcher date) {
        int year = Integer.parseInt(date.group("year"));
        if (date.group("ordinal") != null) {
            return Integer.parseInt(date.group("ordinal")) <= Year.of(year).length();
        }
        return date.group("day") == null
                || Calendars.exists(year, Integer.parseInt(date.group("month")), Integer.parseInt(date.group("day")));
    }
}
