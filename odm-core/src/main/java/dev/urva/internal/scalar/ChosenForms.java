package dev.urva.internal.scalar;

import static java.util.Objects.requireNonNull;

import dev.urva.annotation.StoredAs;
import dev.urva.internal.text.Blanks;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Calendar;
import java.util.GregorianCalendar;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.bson.BsonDateTime;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.jspecify.annotations.Nullable;

/** The stored forms of {@link StoredAs}. Each also casts from the type's usual form. */
public final class ChosenForms {
    public static final String AT = "at";
    public static final String ZONE = "zone";
    public static final String LOST_ZONE =
            "it would load in UTC, as its zone is not stored; mark its field @StoredAs(WITH_ZONE) to keep the zone, or @StoredAs(INSTANT) for the instant alone";

    private static final Map<Class<?>, ScalarType> NUMBERS = Map.of(
            Duration.class, number(Duration.class, Basic.INT64, ChosenForms::nanosOf, Duration::ofNanos),
            Year.class,
                    number(Year.class, Basic.INT32, year -> (long) year.getValue(), n -> Year.of(Math.toIntExact(n))),
            YearMonth.class,
                    number(
                            YearMonth.class,
                            Basic.INT64,
                            month -> month.getYear() * 100L + month.getMonthValue(),
                            n -> YearMonth.of(Math.toIntExact(Math.floorDiv(n, 100)), Math.floorMod(n, 100))),
            ZoneOffset.class,
                    number(
                            ZoneOffset.class,
                            Basic.INT32,
                            offset -> (long) offset.getTotalSeconds(),
                            n -> ZoneOffset.ofTotalSeconds(Math.toIntExact(n))));

    private static final Map<Class<?>, ScalarType> ZONED = Map.of(
            ZonedDateTime.class, zoned(ZonedDateTime.class, time -> time),
            OffsetDateTime.class, zoned(OffsetDateTime.class, ZonedDateTime::toOffsetDateTime),
            Calendar.class, zoned(Calendar.class, Dates::calendarOf),
            GregorianCalendar.class, zoned(GregorianCalendar.class, Dates::calendarOf));

    private ChosenForms() {}

    /** Returns null if the type has no such form. */
    public static @Nullable ScalarType of(Class<?> type, StoredAs.Form form) {
        return switch (form) {
            case NUMBER -> NUMBERS.get(type);
            case WITH_ZONE -> ZONED.get(type);
            case INSTANT -> ZONED.containsKey(type) ? JavaScalars.of(type) : null;
            case ESCAPED_KEYS -> null;
        };
    }

    public static boolean is(ScalarType type, StoredAs.Form form) {
        return type.equals(of(type.javaType(), form));
    }

    /** Returns input as a value of a type with a zone, if it names another zone than UTC; otherwise null. */
    public static @Nullable Object outsideUtc(Class<?> type, Object input) {
        Object time = input instanceof CharSequence text ? parsed(Blanks.trim(text.toString())) : input;
        return isOutsideUtc(time) ? requireNonNull(ZONED.get(type)).cast(time) : null;
    }

    public static boolean isOutsideUtc(@Nullable Object time) {
        return time != null && !zoneOf(time).normalized().equals(ZoneOffset.UTC);
    }

    private static long nanosOf(Duration duration) {
        try {
            return duration.toNanos();
        } catch (ArithmeticException e) {
            throw new CastException("a Duration that is stored as a number is at most 292 years");
        }
    }

    private static <J> ScalarType number(Class<J> type, Basic stored, Function<J, Long> to, Function<Long, J> from) {
        ScalarType usual = requireNonNull(JavaScalars.of(type));
        Function<Object, @Nullable Object> caster = value -> {
            Object given =
                    value instanceof Number ? from.apply(requireNonNull(Numbers.toLong(value))) : usual.cast(value);
            return given == null ? null : from.apply(to.apply(type.cast(given)));
        };
        return new CustomScalar(
                type.getSimpleName(),
                type,
                stored,
                true,
                caster,
                value -> stored.toBson(requireNonNull(stored.cast(to.apply(type.cast(value))))));
    }

    private static <J> ScalarType zoned(Class<J> type, Function<ZonedDateTime, J> from) {
        Function<Object, @Nullable Object> caster = value -> {
            ZonedDateTime time = withZone(value);
            return time == null ? null : from.apply(time);
        };
        return new CustomScalar(type.getSimpleName(), type, null, true, caster, value -> {
            ZonedDateTime time = requireNonNull(withZone(value));
            return new BsonDocument(AT, new BsonDateTime(time.toInstant().toEpochMilli()))
                    .append(ZONE, new BsonString(time.getZone().getId()));
        });
    }

    static boolean isZoned(Object value) {
        return value instanceof BsonDocument fields
                && fields.size() == 2
                && fields.isDateTime(AT)
                && fields.isString(ZONE);
    }

    private static @Nullable ZonedDateTime withZone(Object value) {
        Object time = value instanceof CharSequence text ? parsed(Blanks.trim(text.toString())) : value;
        Instant instant = Dates.toInstant(time);
        return instant == null ? null : instant.atZone(zoneOf(time));
    }

    private static Object parsed(String text) {
        try {
            return ZonedDateTime.parse(text);
        } catch (DateTimeException notInIsoForm) {
            return Objects.requireNonNullElse(Dates.parse(text), text);
        }
    }

    private static ZoneId zoneOf(Object time) {
        if (time instanceof BsonDocument fields && isZoned(fields)) {
            return ZoneId.of(fields.getString(ZONE).getValue());
        }
        if (time instanceof Calendar calendar) {
            return calendar.getTimeZone().toZoneId();
        }
        return time instanceof ZonedDateTime zoned
                ? zoned.getZone()
                : time instanceof OffsetDateTime offset ? offset.getOffset() : ZoneOffset.UTC;
    }
}
