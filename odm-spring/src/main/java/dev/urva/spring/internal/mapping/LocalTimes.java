package dev.urva.spring.internal.mapping;

import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.ScalarType;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.bson.BsonDateTime;
import org.jspecify.annotations.Nullable;

/** Local dates and times as the instants that they are in one zone. */
final class LocalTimes {
    private LocalTimes() {}

    static Map<Class<?>, ScalarType> in(ZoneId zone) {
        if (zone.normalized().equals(ZoneOffset.UTC)) {
            return Map.of();
        }
        return Map.of(
                LocalDate.class,
                        form(
                                LocalDate.class,
                                LocalDate::parse,
                                date -> date.atStartOfDay(zone),
                                at -> dateOf(at, zone)),
                LocalDateTime.class,
                        form(
                                LocalDateTime.class,
                                LocalDateTime::parse,
                                time -> time.atZone(zone),
                                at -> LocalDateTime.ofInstant(at, zone)),
                LocalTime.class,
                        form(
                                LocalTime.class,
                                LocalTime::parse,
                                time -> time.atDate(LocalDate.EPOCH).atZone(zone),
                                at -> LocalTime.ofInstant(at, zone)));
    }

    /** Refuses any instant but midnight in this zone or UTC: midnight in another zone may be another day here. */
    private static LocalDate dateOf(Instant instant, ZoneId zone) {
        return Stream.of(zone, ZoneOffset.UTC)
                .filter(each -> LocalDate.ofInstant(instant, each)
                        .atStartOfDay(each)
                        .toInstant()
                        .equals(instant))
                .map(each -> LocalDate.ofInstant(instant, each))
                .findFirst()
                .orElseThrow(() -> ScalarType.refusal(
                        "a LocalDate is midnight in " + zone + " or UTC, but this has a time of day"));
    }

    private static <J> ScalarType form(
            Class<J> type,
            Function<String, J> parse,
            Function<J, ZonedDateTime> toZoned,
            Function<Instant, J> fromInstant) {
        Function<Object, @Nullable Object> cast = value -> {
            Object given = value instanceof String text ? parsedOr(text, parse) : value;
            Object local = given instanceof LocalDate date && type == LocalDateTime.class ? date.atStartOfDay() : given;
            Instant instant =
                    (Instant) Basic.DATE.cast(type.isInstance(local) ? toZoned.apply(type.cast(local)) : local);
            return instant == null ? null : fromInstant.apply(instant);
        };
        return new CustomForm(
                type.getSimpleName(),
                type,
                Basic.DATE,
                true,
                cast,
                value -> new BsonDateTime(
                        toZoned.apply(type.cast(value)).toInstant().toEpochMilli()));
    }

    /** Text that names no offset is local, where a plain cast would take it for UTC. */
    private static Object parsedOr(String text, Function<String, ?> parse) {
        for (Function<String, ?> each : List.<Function<String, ?>>of(parse, LocalDate::parse)) {
            try {
                return each.apply(text.strip().replace(' ', 'T'));
            } catch (DateTimeParseException notThisForm) {
                // The next may fit.
            }
        }
        return text;
    }
}
