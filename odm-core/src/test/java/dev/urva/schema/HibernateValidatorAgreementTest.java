package dev.urva.schema;

import static org.assertj.core.api.Assertions.assertThat;

import dev.urva.annotation.StoredAs;
import dev.urva.error.ValidationResult;
import jakarta.validation.Valid;
import jakarta.validation.ValidatorFactory;
import jakarta.validation.constraints.AssertFalse;
import jakarta.validation.constraints.AssertTrue;
import jakarta.validation.constraints.DecimalMax;
import jakarta.validation.constraints.DecimalMin;
import jakarta.validation.constraints.Digits;
import jakarta.validation.constraints.Email;
import jakarta.validation.constraints.Future;
import jakarta.validation.constraints.FutureOrPresent;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.Negative;
import jakarta.validation.constraints.NegativeOrZero;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.NotEmpty;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Null;
import jakarta.validation.constraints.Past;
import jakarta.validation.constraints.PastOrPresent;
import jakarta.validation.constraints.Positive;
import jakarta.validation.constraints.PositiveOrZero;
import jakarta.validation.constraints.Size;
import java.lang.invoke.MethodType;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.math.BigDecimal;
import java.math.BigInteger;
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
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Date;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Compares failing paths and default messages with Hibernate Validator's, over seeded random objects. */
class HibernateValidatorAgreementTest {
    private static final Instant NOW = Instant.parse("2026-06-15T12:00:00Z");
    private static final Clock CLOCK = Clock.fixed(NOW, ZoneOffset.UTC);
    private static final String[] PIECES = {
        "a",
        "B",
        "1",
        "7",
        "0",
        " ",
        "\t",
        "\u2003",
        "\u00a0",
        "@",
        "@",
        ".",
        "-",
        "_",
        "é",
        "😀",
        "\"",
        "+",
        "\n",
        "x.org",
        "me@",
        "[1.2.3.4]",
        "1.50",
        "e2"
    };

    record Inner(@NotNull @Min(0) Integer n) {}

    record Texts(
            @Null String none,
            @NotNull String some,
            @NotEmpty String filled,
            @NotBlank String visible,
            @Size(min = 2, max = 4) String sized,
            @Email String email,
            @Email(regexp = ".*org") String orgEmail,

            @jakarta.validation.constraints.Pattern(
                    regexp = "[a-z]+\\d?",
                    flags = jakarta.validation.constraints.Pattern.Flag.CASE_INSENSITIVE)
            String word,

            @Min(5) String numeral,
            @DecimalMax("7.5") String decimalText,
            @Digits(integer = 2, fraction = 1) String digitText,
            @AssertTrue Boolean yes,
            @AssertFalse boolean no) {}

    record Amounts(
            @Min(2) int min,
            @Max(2) Long max,
            @Min(1) Double minDouble,
            @Max(1) BigInteger big,
            @DecimalMin("1.5") BigDecimal from,
            @DecimalMax(value = "1.5", inclusive = false) Double below,
            @Positive Short positive,
            @PositiveOrZero BigDecimal positiveOrZero,
            @Negative Float negative,
            @NegativeOrZero Byte negativeOrZero,
            @Digits(integer = 1, fraction = 1) BigDecimal digits,
            @Digits(integer = 1, fraction = 1) Double doubleDigits) {}

    record Times(
            @Past Instant past,
            @PastOrPresent LocalDate born,
            @Future LocalDateTime future,

            @FutureOrPresent @StoredAs(StoredAs.Form.INSTANT)
            OffsetDateTime due,

            @Past @StoredAs(StoredAs.Form.INSTANT) ZonedDateTime zoned,
            @Future Date legacy,
            @PastOrPresent Year year,
            @Future YearMonth month,
            @Past LocalTime time,
            @FutureOrPresent MonthDay day,
            @Past OffsetTime offsetTime) {}

    @SuppressWarnings("ArrayRecordComponent") // Users have such records too.
    record Sample(
            @Valid Texts texts,
            @Valid Amounts amounts,
            @Valid Times times,
            @NotEmpty List<@NotBlank String> tags,
            @Size(max = 1) List<@NotNull @Valid Inner> inners,
            @Size(min = 1) Map<String, @Max(1) Integer> counts,
            @Size(max = 1) int[] ints,
            Optional<@NotNull @Min(1) Integer> optional) {}

    private final Random random = new Random(1);

    @Test
    void agreesOnTwelveThousandObjects() {
        ClassSchema<Sample> ours =
                ClassSchema.builder(Sample.class).clock(CLOCK).build();
        Map<String, Object> differences = new TreeMap<>();
        Set<String> kinds = new TreeSet<>();
        try (ValidatorFactory factory = jakarta.validation.Validation.byProvider(
                        org.hibernate.validator.HibernateValidator.class)
                .configure()
                .defaultLocale(Locale.ROOT)
                .clockProvider(() -> CLOCK)
                .buildValidatorFactory()) {
            for (int i = 0; i < 12_000; i++) {
                Sample sample = (Sample) generate(Sample.class);
                Map<String, String> theirs = new TreeMap<>();
                factory.getValidator()
                        .validate(sample)
                        .forEach(violation -> theirs.put(
                                violation
                                        .getPropertyPath()
                                        .toString()
                                        .replaceAll("\\.<[^>]*>", "")
                                        .replaceAll("\\[(\\w+)]", ".$1"),
                                violation.getMessage()));
                ValidationResult result = ours.validateSync(sample);
                Map<String, String> mine = Checking.messages(result);
                Stream.concat(mine.keySet().stream(), theirs.keySet().stream())
                        .filter(path -> !Objects.equals(mine.get(path), theirs.get(path)))
                        .forEach(path -> differences.putIfAbsent(
                                path + ": " + mine.get(path) + " / " + theirs.get(path),
                                result.errors().containsKey(path)
                                        ? result.errors().get(path).value()
                                        : sample));
                result.errors().values().forEach(error -> kinds.add(error.kind()));
            }
        }
        assertThat(differences).isEmpty();
        assertThat(kinds).as("each standard constraint failed at some point").hasSize(22);
    }

    private Object generate(Type type) {
        Class<?> raw = (Class<?>) (type instanceof ParameterizedType generic ? generic.getRawType() : type);
        if (raw == Optional.class) {
            return Optional.ofNullable(maybe(Integer.class));
        }
        if (raw == List.class) {
            return Stream.generate(() -> maybe(((ParameterizedType) type).getActualTypeArguments()[0]))
                    .limit(random.nextInt(3))
                    .toList();
        }
        if (raw == Map.class) {
            return random.nextBoolean() ? Map.of() : Map.of("k", random.nextInt(3));
        }
        if (raw == int[].class) {
            return new int[random.nextInt(3)];
        }
        if (raw == String.class) {
            return random.ints(random.nextInt(6), 0, PIECES.length)
                    .mapToObj(i -> PIECES[i])
                    .collect(Collectors.joining());
        }
        if (!raw.isRecord()) {
            return scalar(MethodType.methodType(raw).wrap().returnType());
        }
        try {
            return raw.getDeclaredConstructors()[0].newInstance(Stream.of(raw.getRecordComponents())
                    .map(part -> part.getType().isPrimitive() || part.getType() == Optional.class
                            ? generate(part.getGenericType())
                            : maybe(part.getGenericType()))
                    .toArray());
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    private Object maybe(Type type) {
        return random.nextInt(8) == 0 ? null : generate(type);
    }

    private Object scalar(Class<?> type) {
        int small = random.nextInt(7) - 3;
        BigDecimal decimal = BigDecimal.valueOf((random.nextInt(61) - 30) * 5L, random.nextInt(4) - 1);
        OffsetDateTime time = NOW.plusMillis(small
                        * List.of(1L, 3_600_000L, 86_400_000L, 20_000_000_000L).get(random.nextInt(4)))
                .atOffset(ZoneOffset.ofHours(random.nextInt(2)));
        return Stream.<Object>of(
                        random.nextBoolean(),
                        small,
                        (long) small,
                        (short) small,
                        (byte) small,
                        BigInteger.valueOf(small),
                        decimal,
                        decimal.floatValue(),
                        decimal.doubleValue(),
                        time,
                        time.toInstant(),
                        time.toLocalDate(),
                        time.toLocalDateTime(),
                        time.toZonedDateTime(),
                        Date.from(time.toInstant()),
                        Year.from(time),
                        YearMonth.from(time),
                        time.toLocalTime(),
                        MonthDay.from(time),
                        time.toOffsetTime())
                .filter(type::isInstance)
                .findFirst()
                .orElseThrow();
    }
}
