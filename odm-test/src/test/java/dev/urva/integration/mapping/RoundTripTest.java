package dev.urva.integration.mapping;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Sorts.ascending;
import static dev.urva.mongo.Options.sort;
import static org.assertj.core.api.Assertions.assertThat;

import dev.urva.integration.support.DatabaseTest;
import dev.urva.mongo.Model;
import dev.urva.schema.ClassSchema;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.time.DayOfWeek;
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
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Currency;
import java.util.Date;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.SortedMap;
import java.util.TimeZone;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.bson.BsonReader;
import org.bson.BsonWriter;
import org.bson.Document;
import org.bson.codecs.Codec;
import org.bson.codecs.DecoderContext;
import org.bson.codecs.EncoderContext;
import org.bson.types.ObjectId;
import org.junit.jupiter.api.Test;

/** Every supported type comes back equal and is stored the same, whatever the JVM's zone and locale. */
class RoundTripTest extends DatabaseTest {
    record Point(int x, int y) {}

    sealed interface Tree<T> {}

    record Leaf<T>(T value) implements Tree<T> {}

    record Branch<T>(List<Tree<T>> children) implements Tree<T> {}

    @SuppressWarnings("ArrayRecordComponent") // Users have such records too.
    record Everything(
            UUID id,
            String text,
            char letter,
            boolean flag,
            byte tiny,
            short small,
            int number,
            long large,
            float single,
            double real,
            BigDecimal decimal,
            BigInteger integer,
            ObjectId other,
            byte[] bytes,
            ChronoUnit unit,
            Instant instant,
            Date legacy,
            LocalDate date,
            LocalTime time,
            LocalDateTime dateTime,
            OffsetDateTime offset,
            ZonedDateTime zoned,
            OffsetTime offsetTime,
            Duration duration,
            Period period,
            Year year,
            YearMonth month,
            MonthDay day,
            ZoneId zone,
            ZoneOffset zoneOffset,
            URI uri,
            Currency currency,
            Optional<Long> optional,
            List<List<String>> lists,
            Set<Integer> set,
            SortedMap<Integer, String> sorted,
            Map<DayOfWeek, LocalDate> byDay,
            int[] ints,
            String[][] grid,
            Tree<Instant> tree,
            Object any,
            Document document,
            Point coded) {}

    private static final class PointCodec implements Codec<Point> {
        @Override
        public Class<Point> getEncoderClass() {
            return Point.class;
        }

        @Override
        public void encode(BsonWriter writer, Point point, EncoderContext context) {
            writer.writeInt64(((long) point.x() << 32) | Integer.toUnsignedLong(point.y()));
        }

        @Override
        public Point decode(BsonReader reader, DecoderContext context) {
            long packed = reader.readInt64();
            return new Point((int) (packed >> 32), (int) packed);
        }
    }

    private static Everything generate(Random r) {
        Instant at = Instant.ofEpochMilli(r.nextLong(-60_000_000_000_000L, 400_000_000_000_000L));
        OffsetDateTime utc = at.atOffset(ZoneOffset.UTC);
        String text = "Iıİ" + Character.toString(r.nextInt(0x10000, 0x10FFFF));
        return new Everything(
                new UUID(r.nextLong(), r.nextLong()),
                r.nextBoolean() ? text : null,
                (char) r.nextInt(0xD000),
                r.nextBoolean(),
                (byte) r.nextInt(),
                (short) r.nextInt(),
                r.nextInt(),
                r.nextLong(),
                r.nextFloat(),
                r.nextGaussian(),
                BigDecimal.valueOf(r.nextLong(), r.nextInt(-20, 20)),
                new BigInteger(110, r),
                new ObjectId(),
                text.getBytes(StandardCharsets.UTF_8),
                r.nextBoolean() ? ChronoUnit.MILLIS : ChronoUnit.MINUTES,
                at,
                Date.from(at),
                utc.toLocalDate(),
                utc.toLocalTime(),
                utc.toLocalDateTime(),
                utc,
                utc.toZonedDateTime(),
                utc.toOffsetTime().withOffsetSameLocal(ZoneOffset.ofHours(3)),
                Duration.ofNanos(r.nextLong()),
                Period.ofDays(r.nextInt()),
                Year.from(utc),
                YearMonth.from(utc),
                MonthDay.from(utc),
                ZoneId.of("Europe/Istanbul"),
                ZoneOffset.ofHours(r.nextInt(9)),
                URI.create("urn:I"),
                Currency.getInstance("INR"),
                Optional.of(r.nextLong()).filter(n -> n > 0),
                List.of(Arrays.asList(text, null), List.of()),
                Set.of(r.nextInt()),
                new TreeMap<>(Map.of(r.nextInt(), text)),
                Map.of(DayOfWeek.FRIDAY, utc.toLocalDate()),
                r.ints(r.nextInt(3)).toArray(),
                new String[][] {{text}},
                new Branch<>(List.of(new Leaf<>(at), new Branch<>(List.of()))),
                Map.of("k", List.of(r.nextLong(), at)),
                new Document("a", 1),
                new Point(r.nextInt(), r.nextInt()));
    }

    @Test
    void everyTypeSurvivesAChangeOfZoneAndLocale() {
        Random random = new Random(5);
        List<Everything> values = Stream.generate(() -> generate(random))
                .limit(60)
                .sorted(Comparator.comparing(value -> value.id().toString()))
                .toList();
        List<Document> east = under("Pacific/Kiritimati", Locale.forLanguageTag("tr-TR"), model -> {
            assertThat(model.insertMany(values)).usingRecursiveComparison().isEqualTo(values);
            return stored();
        });
        List<Document> west = under("America/St_Johns", Locale.US, model -> {
            assertThat(model.find(empty(), sort(ascending("_id"))).toList())
                    .usingRecursiveComparison()
                    .isEqualTo(values);
            model.deleteMany(empty());
            values.forEach(model::save);
            return stored();
        });
        assertThat(west).isEqualTo(east);
        List<Everything> loaded = under(
                "Pacific/Kiritimati",
                Locale.forLanguageTag("tr-TR"),
                model -> model.find(empty(), sort(ascending("_id"))).toList());
        assertThat(loaded).usingRecursiveComparison().isEqualTo(values);
    }

    private <R> R under(String zone, Locale locale, Function<Model<Everything>, R> work) {
        TimeZone oldZone = TimeZone.getDefault();
        Locale oldLocale = Locale.getDefault();
        TimeZone.setDefault(TimeZone.getTimeZone(zone));
        Locale.setDefault(locale);
        try {
            return work.apply(odm.model(ClassSchema.builder(Everything.class)
                    .collection("things")
                    .codec(new PointCodec())
                    .build()));
        } finally {
            TimeZone.setDefault(oldZone);
            Locale.setDefault(oldLocale);
        }
    }
}
