package dev.urva.internal.scalar;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.text.Blanks;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoField;
import java.time.temporal.Temporal;
import java.util.Calendar;
import java.util.Date;
import java.util.GregorianCalendar;
import java.util.List;
import java.util.Locale;
import java.util.TimeZone;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.jspecify.annotations.Nullable;

/** Casts to an instant with BSON's millisecond precision. A time with no zone is UTC. */
public final class Dates {
    private static final String TIME =
            "(?:(?:T|,? ++)(?<hour>\\d\\d?):(?<minute>\\d\\d)(?::(?<second>\\d\\d)(?:[.,](?<fraction>\\d++))?)?(?: ?(?<half>[AP]M))?)?"
                    + " ?(?:Z|GMT|UTC?)?(?<offset>[+-]\\d\\d(?::?\\d\\d)?)?(?: \\([a-z ]++\\))?";
    private static final String WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*+,? )?";
    private static final List<Pattern> FORMS = Stream.of(
                    "(?<year>\\d{4}|[+-]\\d{6})(?:[-/](?<month>\\d\\d?)(?:[-/](?<day>\\d\\d?))?)?",
                    WEEKDAY + "(?<day>\\d\\d?)[ -](?<month>[a-z]{3,9})\\.?,?[ -](?<year>\\d{4})",
                    WEEKDAY + "(?<month>[a-z]{3,9})\\.? (?<day>\\d\\d?),? (?<year>\\d{4})")
            .map(date -> Pattern.compile(date + TIME, Pattern.CASE_INSENSITIVE))
            .toList();
    private static final Pattern YEAR_LAST = Pattern.compile("\\d\\d?[-/.]\\d\\d?[-/.]\\d\\d");
    private static final Pattern EPOCH_MILLIS = Pattern.compile("-?\\d{9,18}");

    private Dates() {}

    public static @Nullable Instant toInstant(Object value) {
        try {
            Instant instant = convert(value);
            return instant == null || isWholeMillis(instant) ? instant : Instant.ofEpochMilli(instant.toEpochMilli());
        } catch (ArithmeticException e) {
            throw new CastException("the date is outside the range that BSON can store");
        }
    }

    @SuppressWarnings("JavaUtilDate") // toInstant() throws for the java.sql subclasses.
    public static Instant instantOf(Date date) {
        return Instant.ofEpochMilli(date.getTime());
    }

    /** Its week rules are those of ISO 8601, not of the JVM's locale. */
    static GregorianCalendar calendarOf(ZonedDateTime time) {
        GregorianCalendar calendar = new GregorianCalendar(TimeZone.getTimeZone(time.getZone()), Locale.ROOT);
        calendar.setFirstDayOfWeek(Calendar.MONDAY);
        calendar.setMinimalDaysInFirstWeek(4);
        calendar.setTimeInMillis(time.toInstant().toEpochMilli());
        return calendar;
    }

    static LocalTime toTimeOfDay(Object value) {
        if (value instanceof Instant instant) {
            return LocalTime.ofInstant(instant, ZoneOffset.UTC);
        }
        if (value instanceof CharSequence text) {
            return LocalTime.parse(Blanks.trim(text.toString()));
        }
        if (value instanceof LocalTime time) {
            return time;
        }
        throw CastException.wrongType(value, "a time of day");
    }

    private static boolean isWholeMillis(Instant instant) {
        return instant.getNano() % 1_000_000 == 0 && Math.abs(instant.getEpochSecond()) < Long.MAX_VALUE / 1000;
    }

    static @Nullable Instant convert(Object value) {
        if (value instanceof Instant instant) {
            return instant;
        }
        if (value instanceof Date date) {
            return instantOf(date);
        }
        if (value instanceof LocalDate date) {
            return date.atStartOfDay().toInstant(ZoneOffset.UTC);
        }
        if (value instanceof LocalDateTime time) {
            return time.toInstant(ZoneOffset.UTC);
        }
        if (value instanceof OffsetDateTime || value instanceof ZonedDateTime) {
            return Instant.from((Temporal) value);
        }
        if (value instanceof Number) {
            return Instant.ofEpochMilli(requireNonNull(Numbers.toLong(value)));
        }
        if (value instanceof CharSequence text) {
            OffsetDateTime time = parse(Blanks.trim(text.toString()));
            return time == null ? null : time.toInstant();
        }
        if (value instanceof Calendar calendar) {
            return calendar.toInstant();
        }
        if (ChosenForms.isZoned(value)) {
            return Instant.ofEpochMilli(
                    ((BsonDocument) value).getDateTime(ChosenForms.AT).getValue());
        }
        throw CastException.wrongType(value, "a date");
    }

    static @Nullable OffsetDateTime parse(String text) {
        if (text.isEmpty()) {
            return null;
        }
        if (EPOCH_MILLIS.matcher(text).matches()) {
            return Instant.ofEpochMilli(Long.parseLong(text)).atOffset(ZoneOffset.UTC);
        }
        for (Pattern form : FORMS) {
            Matcher parts = form.matcher(text);
            if (parts.matches()) {
                return assemble(parts);
            }
        }
        throw new CastException(
                YEAR_LAST.matcher(text).lookingAt()
                        ? "the order of day and month is ambiguous; write the date as year-month-day"
                        : "expected an ISO 8601 date, such as 2024-02-29 or 2024-02-29T10:30:00Z");
    }

    private static OffsetDateTime assemble(Matcher parts) {
        String fraction = parts.group("fraction");
        String offset = parts.group("offset");
        int millis = fraction == null ? 0 : Integer.parseInt((fraction + "00").substring(0, 3));
        try {
            LocalDate date =
                    LocalDate.of(number(parts, "year", 0), month(parts.group("month")), number(parts, "day", 1));
            LocalTime time = LocalTime.of(
                    hour(parts), number(parts, "minute", 0), number(parts, "second", 0), millis * 1_000_000);
            return date.atTime(time).atOffset(offset == null ? ZoneOffset.UTC : ZoneOffset.of(offset));
        } catch (DateTimeException e) {
            throw new CastException(
                    "no such date or time exists: a day, month, hour, minute, second or offset is out of range");
        }
    }

    private static int hour(Matcher parts) {
        int hour = number(parts, "hour", 0);
        String half = parts.group("half");
        if (half == null) {
            return hour;
        }
        return ChronoField.CLOCK_HOUR_OF_AMPM.checkValidIntValue(hour) % 12 + (half.equalsIgnoreCase("PM") ? 12 : 0);
    }

    private static int month(@Nullable String text) {
        if (text == null) {
            return 1;
        }
        if (Character.isDigit(text.charAt(0))) {
            return Integer.parseInt(text);
        }
        for (Month month : Month.values()) {
            if (month.name().regionMatches(true, 0, text, 0, text.length())) {
                return month.getValue();
            }
        }
        throw new CastException("expected the English name of a month");
    }

    private static int number(Matcher parts, String group, int fallback) {
        String digits = parts.group(group);
        return digits == null ? fallback : Integer.parseInt(digits);
    }
}
