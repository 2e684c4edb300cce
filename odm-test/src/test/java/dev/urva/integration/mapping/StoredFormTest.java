package dev.urva.integration.mapping;

import static com.mongodb.client.model.Filters.empty;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.binary;
import static dev.urva.schema.Types.bool;
import static dev.urva.schema.Types.date;
import static dev.urva.schema.Types.decimal;
import static dev.urva.schema.Types.float64;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.int64;
import static dev.urva.schema.Types.map;
import static dev.urva.schema.Types.mixed;
import static dev.urva.schema.Types.number;
import static dev.urva.schema.Types.objectId;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static dev.urva.schema.Types.uuid;
import static org.assertj.core.api.Assertions.assertThat;

import com.mongodb.client.MongoCollection;
import dev.urva.annotation.CreatedAt;
import dev.urva.annotation.StoredAs;
import dev.urva.annotation.UpdatedAt;
import dev.urva.annotation.Version;
import dev.urva.document.Doc;
import dev.urva.document.Ref;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.schema.ClassSchema;
import dev.urva.schema.Schema;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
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
import java.util.Currency;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.bson.BsonType;
import org.bson.Document;
import org.bson.RawBsonDocument;
import org.bson.codecs.pojo.annotations.BsonId;
import org.bson.codecs.pojo.annotations.BsonRepresentation;
import org.bson.types.Decimal128;
import org.bson.types.ObjectId;
import org.junit.jupiter.api.Test;

/** What a release stored must keep opening. The fixtures are never changed; a new form gets a new file. */
class StoredFormTest extends DatabaseTest {
    private static final Instant AT = Instant.parse("2024-02-29T10:30:00.123Z");
    private static final ObjectId ID = new ObjectId("65a000000000000000000001");
    private static final UUID KEY = UUID.fromString("3f2b8c1e-7d4a-4e6b-9a05-1c2d3e4f5a6b");

    sealed interface Part {}

    record Bolt(int size) implements Part {}

    @SuppressWarnings("ArrayRecordComponent") // Users have such records too.
    record Typed(
            @BsonId @BsonRepresentation(BsonType.OBJECT_ID) String id,
            @Version long version,
            @CreatedAt Instant created,
            @UpdatedAt Instant updated,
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
            Decimal128 wide,
            ObjectId other,
            UUID key,
            byte[] bytes,
            DayOfWeek day,
            Date legacy,
            LocalDate date,
            LocalTime time,
            LocalDateTime dateTime,
            @StoredAs(StoredAs.Form.INSTANT) OffsetDateTime offset,
            ZonedDateTime zoned,
            OffsetTime offsetTime,
            Duration duration,
            Period period,
            Year year,
            YearMonth month,
            MonthDay monthDay,
            ZoneId zone,
            ZoneOffset zoneOffset,
            URI uri,
            Currency currency,
            Optional<Integer> some,
            Optional<Integer> none,
            String absent,
            Set<Integer> set,
            int[] ints,
            Map<DayOfWeek, Integer> map,
            List<Part> parts,
            Ref<Typed> self,
            Object any) {}

    private Odm fixedOdm() {
        return odmBuilder().clock(Clock.fixed(AT, ZoneOffset.UTC)).build();
    }

    /** Checks that the stored bytes equal the fixture's, and then stores the fixture itself. */
    private void assertStoredAs(String fixture) throws IOException {
        MongoCollection<RawBsonDocument> raw = things.withDocumentClass(RawBsonDocument.class);
        Path file = Path.of("src/test/resources/stored-form", fixture);
        RawBsonDocument kept = new RawBsonDocument(Files.readAllBytes(file));
        assertThat(raw.findOneAndDelete(empty()).getByteBuffer().asNIO())
                .as("the bytes of %s", kept.toJson())
                .isEqualTo(kept.getByteBuffer().asNIO());
        raw.insertOne(kept);
    }

    @Test
    void documents() throws IOException {
        Schema item = Schema.builder()
                .path("n", number())
                .discriminator("Special", Schema.builder().build())
                .build();
        Schema.Builder schema = Schema.builder()
                .path("text", string())
                .path("nothing", string())
                .path("numbers", array(number()))
                .path("int32", int32())
                .path("int64", int64())
                .path("double", float64())
                .path("decimal", decimal())
                .path("flag", bool())
                .path("date", date())
                .path("ref", objectId().ref("Thing"))
                .path("uuid", uuid())
                .path("binary", binary())
                .path("mixed", mixed())
                .path("unset", array(string()))
                .path("map", map(number()))
                .path("group.n", number())
                .path("emptyGroup.n", number())
                .path("item", subdocument(item))
                .path("emptyItem", subdocument(embedded().build()))
                .timestamps()
                .discriminator("Kind", Schema.builder().build());
        Model<Doc> model = fixedOdm().model("Thing", schema.build()).discriminator("Kind");
        Doc saved = model.create(new Document("_id", ID)
                .append("text", "é😀")
                .append("nothing", null)
                .append("numbers", List.of(1, 1.5, 3_000_000_000L, Long.MAX_VALUE))
                .append("int32", 1)
                .append("int64", 1)
                .append("double", 1)
                .append("decimal", "1.50")
                .append("flag", true)
                .append("date", AT)
                .append("ref", ID)
                .append("uuid", KEY)
                .append("binary", new byte[] {1, 2})
                .append("mixed", List.of(Map.of(), AT, KEY, 1L, BigDecimal.ONE))
                .append("map.k", 1)
                .append("group.n", 1)
                .append("item", Map.of("_id", ID, "__t", "Special"))
                .append("emptyItem", Map.of()));
        assertStoredAs("document-1.bson");
        assertThat(first(model).toMap()).isEqualTo(saved.toMap());
    }

    @Test
    void objects() throws IOException {
        OffsetDateTime utc = AT.atOffset(ZoneOffset.UTC);
        Model<Typed> model = fixedOdm()
                .model(ClassSchema.builder(Typed.class).collection("things").build());
        Typed saved = model.save(new Typed(
                ID.toHexString(),
                0,
                null,
                null,
                "text",
                'c',
                true,
                (byte) 1,
                (short) 2,
                3,
                4,
                0.5f,
                0.1,
                new BigDecimal("1.50"),
                BigInteger.TEN,
                new Decimal128(7),
                ID,
                KEY,
                new byte[] {1},
                DayOfWeek.MONDAY,
                Date.from(AT),
                utc.toLocalDate(),
                utc.toLocalTime(),
                utc.toLocalDateTime(),
                utc.withOffsetSameInstant(ZoneOffset.ofHours(2)),
                utc.toZonedDateTime(),
                utc.toOffsetTime(),
                Duration.ofMinutes(90),
                Period.ofMonths(2),
                Year.from(utc),
                YearMonth.from(utc),
                MonthDay.from(utc),
                ZoneId.of("Asia/Jakarta"),
                ZoneOffset.ofHours(7),
                URI.create("urn:a"),
                Currency.getInstance("IDR"),
                Optional.of(1),
                Optional.empty(),
                null,
                Set.of(1),
                new int[] {1},
                Map.of(DayOfWeek.FRIDAY, 1),
                List.of(new Bolt(8)),
                Ref.to(ID),
                Map.of("k", 1)));
        assertStoredAs("object-1.bson");
        assertThat(model.findById(ID).orElseThrow()).usingRecursiveComparison().isEqualTo(saved);
    }
}
