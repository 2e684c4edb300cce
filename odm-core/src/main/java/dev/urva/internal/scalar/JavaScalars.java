package dev.urva.internal.scalar;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.text.Blanks;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.MonthDay;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.Period;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Currency;
import java.util.Date;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;
import org.bson.types.Binary;
import org.bson.types.Decimal128;
import org.jspecify.annotations.Nullable;

/** The stored form of each JDK value type that needs no converter. */
public final class JavaScalars {
    private static final Map<Class<?>, ScalarType> TYPES = new HashMap<>();

    static {
        for (Basic basic : Basic.values()) {
            TYPES.put(basic.javaType(), basic);
        }
        add(Short.class, Basic.INT32, Integer.class, Short::intValue, n -> (short) signed(n, Short.MAX_VALUE));
        add(Byte.class, Basic.INT32, Integer.class, Byte::intValue, n -> (byte) signed(n, Byte.MAX_VALUE));
        TYPES.put(Float.class, FloatType.FLOAT);
        add(BigInteger.class, Basic.DECIMAL, BigDecimal.class, BigDecimal::new, BigDecimal::toBigIntegerExact);
        add(Decimal128.class, Basic.DECIMAL, BigDecimal.class, Numbers::decimalOf, Decimal128::new);
        add(byte[].class, Basic.BINARY, Binary.class, Binary::new, Binary::getData);
        addDate(Date.class, Date::from);
        addDate(LocalDate.class, JavaScalars::toLocalDate);
        addDate(LocalDateTime.class, at -> LocalDateTime.ofInstant(at, ZoneOffset.UTC));
        addDate(OffsetDateTime.class, at -> at.atOffset(ZoneOffset.UTC));
        addDate(ZonedDateTime.class, at -> at.atZone(ZoneOffset.UTC));
        TYPES.put(LocalTime.class, Defined.TIME_OF_DAY);
        add(Character.class, Basic.STRING, String.class, Object::toString, JavaScalars::toCharacter);
        addText(Duration.class, Duration::parse);
        addText(Period.class, Period::parse);
        addText(Year.class, text -> Year.of(Integer.parseInt(text)));
        addText(
                YearMonth.class,
                text -> YearMonth.parse(text.indexOf('-', 1) > 4 && text.charAt(0) != '-' ? "+" + text : text));
        addText(MonthDay.class, MonthDay::parse);
        addText(OffsetTime.class, OffsetTime::parse);
        addText(ZoneId.class, ZoneId::of);
        addText(ZoneOffset.class, ZoneOffset::of);
        addText(URI.class, URI::create);
        addText(Currency.class, Currency::getInstance);
    }

    private JavaScalars() {}

    /** Returns the scalar type of a class, or null if it has none. Primitives must be boxed first. */
    public static @Nullable ScalarType of(Class<?> type) {
        return type.isEnum() ? ofEnum(type) : TYPES.get(type);
    }

    /** Like {@link #of}, for the class of a value, which may be a subclass of the declared one. */
    public static @Nullable ScalarType ofValueClass(Class<?> type) {
        for (Class<?> candidate = type;
                candidate != null && candidate != Number.class;
                candidate = candidate.getSuperclass()) {
            ScalarType scalar = of(candidate);
            if (scalar != null) {
                return scalar;
            }
        }
        return null;
    }

    private static <E> ScalarType ofEnum(Class<E> type) {
        Map<String, E> byName = new LinkedHashMap<>();
        for (E constant : type.getEnumConstants()) {
            byName.put(((Enum<?>) constant).name(), constant);
        }
        return new Converted<>(type, Basic.STRING, String.class, constant -> ((Enum<?>) constant).name(), name -> {
            E constant = byName.get(Blanks.trim(name));
            if (constant == null) {
                throw new CastException("expected one of " + byName.keySet());
            }
            return constant;
        });
    }

    private static <J, S> void add(
            Class<J> type, Basic base, Class<S> baseType, Function<J, S> toStored, Function<S, J> fromStored) {
        TYPES.put(type, new Converted<>(type, base, baseType, toStored, fromStored));
    }

    private static <J> void addDate(Class<J> type, Function<Instant, J> fromStored) {
        add(type, Basic.DATE, Instant.class, date -> requireNonNull(Dates.convert(date)), fromStored);
    }

    private static <J> void addText(Class<J> type, Function<String, J> parse) {
        add(type, Basic.STRING, String.class, Object::toString, parse.compose(Blanks::trim));
    }

    private static int signed(int value, int max) {
        int min = -max - 1;
        if (value < min || value > max) {
            throw new CastException("the number is outside the range " + min + " to " + max);
        }
        return value;
    }

    private static Character toCharacter(String text) {
        if (text.length() != 1) {
            throw new CastException("expected a single character");
        }
        return text.charAt(0);
    }

    private static LocalDate toLocalDate(Instant instant) {
        LocalDateTime time = LocalDateTime.ofInstant(instant, ZoneOffset.UTC);
        // Midnight in another zone may fall on the day before, so taking the date alone would misread it.
        if (!time.toLocalTime().equals(LocalTime.MIDNIGHT)) {
            throw new CastException("a LocalDate is midnight UTC, but this has a time of day");
        }
        return time.toLocalDate();
    }
}
