package dev.urva.internal.scalar;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.text.Blanks;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.MalformedURLException;
import java.net.URI;
import java.net.URL;
import java.sql.Time;
import java.sql.Timestamp;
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
import java.util.Calendar;
import java.util.Currency;
import java.util.Date;
import java.util.GregorianCalendar;
import java.util.HashMap;
import java.util.IllformedLocaleException;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TimeZone;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.bson.types.Binary;
import org.bson.types.Decimal128;
import org.jspecify.annotations.Nullable;

/** The stored form of each JDK value type that needs no converter. */
public final class JavaScalars {
    private static final Map<Class<?>, ScalarType> TYPES = new HashMap<>();

    private static final Pattern WITH_UNDERSCORES =
            Pattern.compile("([a-z]{2,8}|)(?:_([A-Z]{2}|\\d{3}|)(?:_(\\w+))?)?");
    private static final ClassValue<ScalarType> ENUMS = new ClassValue<>() {
        @Override
        protected ScalarType computeValue(Class<?> type) {
            return ofEnum(type);
        }
    };

    static {
        Stream.of(Basic.values()).forEach(JavaScalars::add);
        add(Short.class, Basic.INT32, Integer.class, Short::intValue, n -> (short) signed(n, Short.MAX_VALUE));
        add(Byte.class, Basic.INT32, Integer.class, Byte::intValue, n -> (byte) signed(n, Byte.MAX_VALUE));
        add(new Converted<>(
                Float.class,
                Basic.DOUBLE,
                Double.class,
                Float::doubleValue,
                Numbers::exactFloat,
                Numbers::roundedFloat,
                false));
        add(BigInteger.class, Basic.DECIMAL, BigDecimal.class, BigDecimal::new, BigDecimal::toBigIntegerExact);
        add(Decimal128.class, Basic.DECIMAL, BigDecimal.class, Numbers::decimalOf, Decimal128::new);
        add(byte[].class, Basic.BINARY, Binary.class, Binary::new, Binary::getData);
        add(date(Date.class, Date::from));
        add(date(LocalDate.class, JavaScalars::toLocalDate));
        add(date(LocalDateTime.class, at -> LocalDateTime.ofInstant(at, ZoneOffset.UTC)));
        add(date(OffsetDateTime.class, at -> at.atOffset(ZoneOffset.UTC)));
        add(date(ZonedDateTime.class, at -> at.atZone(ZoneOffset.UTC)));
        add(CustomScalar.TIME_OF_DAY);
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
        addText(URL.class, JavaScalars::url);
        addCheckedText(Locale.class, JavaScalars::textOf, JavaScalars::locale);
        addCheckedText(TimeZone.class, JavaScalars::textOf, JavaScalars::zone);
        add(date(Calendar.class, at -> Dates.calendarOf(at.atZone(ZoneOffset.UTC))));
        add(date(GregorianCalendar.class, at -> Dates.calendarOf(at.atZone(ZoneOffset.UTC))));
        add(CustomScalar.PATTERN);
    }

    private JavaScalars() {}

    /** Returns the scalar type of a class, or null if it has none. Primitives must be boxed first. */
    public static @Nullable ScalarType of(Class<?> type) {
        if (type.isEnum()) {
            return ENUMS.get(type);
        }
        return type.getName().startsWith("java.sql.") ? SqlDates.TYPES.get(type) : TYPES.get(type);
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

    /** Returns the type of a user's converter. */
    public static <J, S> ScalarType converted(
            Class<J> javaType,
            Class<S> storedType,
            Function<? super J, ? extends S> toStored,
            Function<? super S, ? extends J> fromStored) {
        ScalarType base = of(storedType);
        if (base == null) {
            throw new IllegalArgumentException(storedType.getName()
                    + " is not a boxed, single-valued type that Urva stores; use codec(..) instead");
        }
        return new Converted<>(javaType, base, storedType, toStored, fromStored);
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

    private static void add(ScalarType type) {
        TYPES.put(type.javaType(), type);
    }

    private static <J, S> void add(
            Class<J> type, Basic base, Class<S> baseType, Function<J, S> toStored, Function<S, J> fromStored) {
        add(new Converted<>(type, base, baseType, toStored, fromStored));
    }

    private static <J> ScalarType date(Class<J> type, Function<Instant, J> fromStored) {
        return new Converted<>(
                type, Basic.DATE, Instant.class, date -> requireNonNull(Dates.convert(date)), fromStored);
    }

    /** For a type of which some values have no text, so that each is tried before it is stored. */
    private static <J> void addCheckedText(Class<J> type, Function<J, String> print, Function<String, J> parse) {
        Function<String, J> read = parse.compose(Blanks::trim);
        add(new Converted<>(type, Basic.STRING, String.class, print, read, read, true));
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

    /** The form that Spring Data and Morphia store, unless only a language tag gives the locale back. */
    private static String textOf(Locale locale) {
        String plain = locale.toString();
        if (locale.equals(withUnderscores(plain))) {
            return plain;
        }
        if (!locale.equals(Locale.forLanguageTag(locale.toLanguageTag()))) {
            throw new CastException("the locale is not well formed");
        }
        return locale.toLanguageTag();
    }

    private static Locale locale(String text) {
        Locale plain = withUnderscores(text);
        try {
            return plain != null
                    ? plain
                    : new Locale.Builder().setLanguageTag(asTag(text)).build();
        } catch (IllformedLocaleException e) {
            throw new CastException("expected a locale, such as en_US or en-US");
        }
    }

    /** {@code Locale.toString()} puts a script last: {@code zh_CN_#Hans}. */
    private static String asTag(String text) {
        return text.replaceFirst("^([a-z]+)_(\\w*)_#([A-Z][a-z]{3})$", "$1_$3_$2")
                .replaceFirst("_$", "")
                .replace('_', '-');
    }

    private static @Nullable Locale withUnderscores(String text) {
        Matcher parts = WITH_UNDERSCORES.matcher(text);
        return parts.matches()
                ? new Locale(parts.group(1), Objects.toString(parts.group(2), ""), Objects.toString(parts.group(3), ""))
                : null;
    }

    private static String textOf(TimeZone zone) {
        if (!zone(zone.getID()).hasSameRules(zone)) {
            throw new CastException("the time zone has rules of its own, which its id does not name");
        }
        return zone.getID();
    }

    /** {@code getTimeZone} answers GMT for an id that it does not know. */
    private static TimeZone zone(String id) {
        TimeZone zone = TimeZone.getTimeZone(id);
        if (zone.getID().equals("GMT") && !id.equals("GMT")) {
            throw new CastException("expected the id of a time zone, such as Europe/Paris");
        }
        return zone;
    }

    private static URL url(String text) {
        try {
            return new URL(text);
        } catch (MalformedURLException e) {
            throw new CastException("expected a URL with a known protocol");
        }
    }

    /** Each is stored as the instant that it holds. Only a class that has one loads this, so their module is optional. */
    private static final class SqlDates {
        static final Map<Class<?>, ScalarType> TYPES = Map.of(
                java.sql.Date.class, date(java.sql.Date.class, at -> new java.sql.Date(at.toEpochMilli())),
                Time.class, date(Time.class, at -> new Time(at.toEpochMilli())),
                Timestamp.class, date(Timestamp.class, Timestamp::from));
    }
}
