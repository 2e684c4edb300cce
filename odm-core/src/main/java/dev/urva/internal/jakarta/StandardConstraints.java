package dev.urva.internal.jakarta;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.rule.Check;
import dev.urva.internal.rule.Checks;
import dev.urva.internal.scalar.Dates;
import dev.urva.internal.scalar.Numbers;
import jakarta.validation.constraints.Email;
import jakarta.validation.constraints.NotNull;
import java.math.BigDecimal;
import java.time.Clock;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.MonthDay;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.Calendar;
import java.util.Collection;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The checks of one constraint from {@code jakarta.validation.constraints}. */
record StandardConstraints(Attributes constraint, Class<?> valueType, Clock clock) {
    private static final int MAX_DECIMAL_TEXT = 1000;
    private static final Map<Class<?>, Function<Clock, Comparable<?>>> LOCAL_TIMES = Map.ofEntries(
            Map.entry(LocalDate.class, LocalDate::now),
            Map.entry(LocalDateTime.class, LocalDateTime::now),
            Map.entry(LocalTime.class, LocalTime::now),
            Map.entry(OffsetTime.class, OffsetTime::now),
            Map.entry(MonthDay.class, MonthDay::now),
            Map.entry(Year.class, Year::now),
            Map.entry(YearMonth.class, YearMonth::now));

    static boolean covers(Class<?> annotation) {
        return annotation.getPackageName().equals(NotNull.class.getPackageName());
    }

    List<Check> checks() {
        if (constraint.type() != Email.class) {
            return List.of(check());
        }
        Check email = textual((value, self) -> value == null || EmailAddresses.isValid(value.toString()));
        boolean narrowed = !constraint.get("regexp", String.class).equals(".*")
                || constraint.get("flags", Object[].class).length > 0;
        return narrowed ? List.of(email, matches()) : List.of(email);
    }

    private Check check() {
        return switch (constraint.type().getSimpleName()) {
            case "Null" -> new Checks.Null();
            case "NotNull" -> new Checks.NotNull();
            case "AssertTrue" -> truth(true);
            case "AssertFalse" -> truth(false);
            case "Min" -> bound(constraint.get("value", Long.class), 1, true);
            case "Max" -> bound(constraint.get("value", Long.class), -1, true);
            case "DecimalMin" -> decimalBound(1);
            case "DecimalMax" -> decimalBound(-1);
            case "Positive" -> bound(0L, 1, false);
            case "PositiveOrZero" -> bound(0L, 1, true);
            case "Negative" -> bound(0L, -1, false);
            case "NegativeOrZero" -> bound(0L, -1, true);
            case "Digits" -> digits();
            case "Size" -> size();
            case "NotEmpty" -> sized(new Checks.NotEmpty(false));
            case "NotBlank" -> textual(new Checks.NotEmpty(true));
            case "Pattern" -> textual(matches());
            case "Past" -> time(order -> order < 0);
            case "PastOrPresent" -> time(order -> order <= 0);
            case "Future" -> time(order -> order > 0);
            case "FutureOrPresent" -> time(order -> order >= 0);
            default -> throw new NeedsProvider(constraint.name() + " is newer than this version of Urva");
        };
    }

    private boolean isText() {
        return CharSequence.class.isAssignableFrom(valueType);
    }

    private void require(boolean fits, String wanted) {
        if (!fits) {
            String reason = constraint.name() + " checks " + wanted + ", not " + valueType.getSimpleName()
                    + "; remove it, or move it to a type argument that it fits";
            // A provider knows further kinds of dates, and money.
            boolean isPlain = isText() || Number.class.isAssignableFrom(valueType) || valueType == Boolean.class;
            throw isPlain ? new IllegalArgumentException(reason) : new NeedsProvider(reason);
        }
    }

    private Check textual(Check check) {
        require(isText(), "text");
        return check;
    }

    private Check sized(Check check) {
        boolean isContainer = Collection.class.isAssignableFrom(valueType) || Map.class.isAssignableFrom(valueType);
        require(isText() || valueType.isArray() || isContainer, "text, collections, maps and arrays");
        return check;
    }

    private Check size() {
        Checks.Size size = new Checks.Size(constraint.get("min", Integer.class), constraint.get("max", Integer.class));
        if (size.min() < 0 || size.max() < size.min()) {
            throw new IllegalArgumentException("@Size needs 0 <= min <= max");
        }
        return sized(size);
    }

    private Check truth(Boolean wanted) {
        require(valueType == Boolean.class, "booleans");
        return (value, self) -> value == null || wanted.equals(value);
    }

    private Check matches() {
        int flags = 0;
        for (jakarta.validation.constraints.Pattern.Flag flag :
                constraint.get("flags", jakarta.validation.constraints.Pattern.Flag[].class)) {
            flags |= flag.getValue();
        }
        return new Checks.Matches(Pattern.compile(constraint.get("regexp", String.class), flags), true);
    }

    private Check decimalBound(int side) {
        return bound(
                new BigDecimal(constraint.get("value", String.class)),
                side,
                constraint.get("inclusive", Boolean.class));
    }

    private Check bound(Number limit, int side, boolean inclusive) {
        return numeric(new Checks.Bound(limit, side, inclusive));
    }

    private Check digits() {
        int integer = constraint.get("integer", Integer.class);
        int fraction = constraint.get("fraction", Integer.class);
        return numeric((value, self) -> {
            if (value == null) {
                return true;
            }
            if ((value instanceof Double || value instanceof Float)
                    && !Double.isFinite(((Number) value).doubleValue())) {
                return false;
            }
            BigDecimal decimal = value instanceof BigDecimal exact
                    ? exact
                    : Numbers.decimalOf((Number) value).stripTrailingZeros();
            return (long) decimal.precision() - decimal.scale() <= integer && Math.max(0, decimal.scale()) <= fraction;
        });
    }

    /** Lets a check on numbers take text too, where text that is no number fails. */
    private Check numeric(Check check) {
        require(isText() || Number.class.isAssignableFrom(valueType), "numbers");
        if (!isText()) {
            return check;
        }
        return (value, self) -> {
            try {
                return value == null
                        || (value.toString().length() <= MAX_DECIMAL_TEXT
                                && check.test(new BigDecimal(value.toString()), self));
            } catch (NumberFormatException e) {
                return false;
            }
        };
    }

    @SuppressWarnings("unchecked") // The present is of the value's own class.
    private Check time(IntPredicate accepts) {
        Function<Clock, Comparable<?>> now = LOCAL_TIMES.get(valueType);
        if (now != null) {
            return (value, self) ->
                    value == null || accepts.test(((Comparable<Object>) value).compareTo(now.apply(clock)));
        }
        require(
                Stream.of(Instant.class, Date.class, Calendar.class, OffsetDateTime.class, ZonedDateTime.class)
                        .anyMatch(type -> type.isAssignableFrom(valueType)),
                "dates and times");
        return (value, self) -> value == null
                || accepts.test(requireNonNull(Dates.toInstant(value))
                        .compareTo(clock.instant().truncatedTo(ChronoUnit.MILLIS)));
    }
}
