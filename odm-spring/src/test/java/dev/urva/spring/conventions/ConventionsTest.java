package dev.urva.spring.conventions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.client.model.Filters;
import com.mongodb.client.model.Updates;
import dev.urva.annotation.NotForUrva;
import dev.urva.annotation.Unique;
import dev.urva.error.StoredValueException;
import dev.urva.error.StrictModeException;
import dev.urva.mongo.Fields;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.mongo.Options;
import dev.urva.schema.ClassSchema;
import dev.urva.spring.Apps;
import dev.urva.spring.SpringDataConventions;
import dev.urva.test.TestDatabase;
import dev.urva.test.UrvaExtension;
import jakarta.validation.constraints.NotBlank;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.math.BigInteger;
import java.time.Clock;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.BsonObjectId;
import org.bson.BsonString;
import org.bson.codecs.pojo.annotations.BsonProperty;
import org.bson.types.ObjectId;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.data.annotation.CreatedBy;
import org.springframework.data.annotation.CreatedDate;
import org.springframework.data.annotation.Id;
import org.springframework.data.annotation.LastModifiedBy;
import org.springframework.data.annotation.LastModifiedDate;
import org.springframework.data.annotation.ReadOnlyProperty;
import org.springframework.data.annotation.Transient;
import org.springframework.data.mongodb.core.index.CompoundIndex;
import org.springframework.data.mongodb.core.index.Indexed;
import org.springframework.data.mongodb.core.mapping.DBRef;
import org.springframework.data.mongodb.core.mapping.Document;
import org.springframework.data.mongodb.core.mapping.DocumentReference;
import org.springframework.data.mongodb.core.mapping.Field;
import org.springframework.data.mongodb.core.mapping.FieldType;
import org.springframework.data.mongodb.core.mapping.MongoId;
import org.springframework.data.mongodb.core.mapping.TimeSeries;
import org.springframework.data.mongodb.core.mapping.Unwrapped;

/** The conventions on a plain {@code Odm}. {@code ParityTest} holds their stored forms to Spring Data's own. */
@ExtendWith(UrvaExtension.class)
class ConventionsTest {
    private static final String HEX = "507f1f77bcf86cd799439011";

    record Inner(String id) {}

    @Retention(RetentionPolicy.RUNTIME)
    @interface Refused {
        String value();
    }

    @Refused("@Nullable on Flat.inner")
    record Flat(String id, @Unwrapped.Nullable Inner inner) {}

    @Refused("@ReadOnlyProperty on ReadOnly.name")
    record ReadOnly(String id, @ReadOnlyProperty String name) {}

    @Refused("@DBRef(db = ..)")
    record Elsewhere(String id, @DBRef(db = "other") Inner inner) {}

    @Refused("@DocumentReference(lookup = ..)")
    record Lookup(
            String id,

            @DocumentReference(lookup = "{name: ?#{#target}}")
            Inner inner) {}

    @Refused("@TimeSeries on Series")
    @TimeSeries(timeField = "at")
    record Series(Instant at) {}

    @Refused("an expression")
    @Document("#{@tenant.name}")
    record Dynamic(String id) {}

    @Refused("@Document(collation = ..)")
    @Document(collation = "en")
    record Collated(String id) {}

    @Refused("a dot")
    record Dotted(@Field("a.b") String name) {}

    @Refused("targetType = SCRIPT")
    record Script(@Field(targetType = FieldType.SCRIPT) String code) {}

    @Refused("more than one @Id")
    record TwoIds(@Id String a, @Id String b) {}

    @Refused("belong on a date")
    record Worded(@CreatedDate String at) {}

    @Refused("@CompoundIndex is no JSON")
    @CompoundIndex(def = "{a: ")
    record Broken(String a) {}

    @Refused("`a` to Spring Data")
    @Document
    record Renamed(@BsonProperty("b") String a) {}

    @Refused("Flat.inner")
    record Deep(List<Flat> inside) {}

    record Visit(String id, Inner inner, LocalDate day, LocalDateTime time, LocalTime hour) {}

    record AsText(@MongoId String id) {}

    record Numbered(BigInteger id) {}

    record Keyed(@Id String key, String id) {}

    record Signed(
            String id,
            int count,
            @CreatedDate long made,
            @LastModifiedDate LocalDate changed,
            @CreatedBy String maker,
            @LastModifiedBy String editor) {}

    @Document
    record Doubly(
            String id,
            @Indexed(sparse = true) @Unique String name,
            @Transient @NotBlank @NotForUrva(NotBlank.class) String repeated) {}

    record Unchecked(String id, @Transient @NotBlank String repeated) {}

    private static Odm odm(TestDatabase test, SpringDataConventions conventions) {
        return test.odmBuilder().conventions(conventions.build()).build();
    }

    static Stream<Class<?>> refused() {
        return Stream.of(ConventionsTest.class.getDeclaredClasses())
                .filter(type -> type.isAnnotationPresent(Refused.class));
    }

    @ParameterizedTest
    @MethodSource("refused")
    void whatIsNotSupportedIsRefusedByName(Class<?> type, TestDatabase test) {
        assertThatThrownBy(() -> odm(test, SpringDataConventions.builder()).model(type))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining(type.getAnnotation(Refused.class).value());
    }

    @Test
    void aClassWithoutThemIsStoredAsBefore(TestDatabase test) {
        Visit visit = new Visit(HEX, new Inner(HEX), LocalDate.of(2020, 1, 2), null, null);
        odm(test, SpringDataConventions.builder())
                .model(ClassSchema.builder(Visit.class).build())
                .save(visit);
        assertThat(Apps.stored(test.database(), "visits"))
                .containsExactly(BsonDocument.parse(
                        "{_id: '" + HEX + "', inner: {id: '" + HEX + "'}, day: {$date: '2020-01-02T00:00:00Z'}}"));
    }

    @Test
    void localTimesAreInTheChosenZoneAlsoAsText(TestDatabase test) {
        Model<Visit> visits = odm(
                        test,
                        SpringDataConventions.builder()
                                .zone(ZoneId.of("Asia/Tokyo"))
                                .typeKey(""))
                .model(Visit.class);
        Visit visit =
                visits.create(Map.of("id", "a", "day", "2020-01-02", "time", "2020-01-02T03:00", "hour", "10:00"));
        assertThat(Apps.stored(test.database(), "visit"))
                .containsExactly(
                        BsonDocument.parse(
                                "{_id: 'a', day: {$date: '2020-01-01T15:00:00Z'}, time: {$date: '2020-01-01T18:00:00Z'}, hour: {$date: '1970-01-01T01:00:00Z'}}"));
        assertThat(visits.findOne(Filters.and(
                        Filters.eq("day", LocalDate.of(2020, 1, 2)),
                        Fields.field(Visit::time).eq(LocalDateTime.of(2020, 1, 2, 3, 0)))))
                .contains(visit);
    }

    @Test
    void aDateIsMidnightInTheZoneOrInUtc(TestDatabase test) {
        Model<Visit> visits = odm(test, SpringDataConventions.builder().zone(ZoneId.of("America/New_York")))
                .model(Visit.class);
        test.database()
                .getCollection("visit")
                .insertMany(Stream.of(
                                "{_id: 'utc', day: {$date: '2020-01-02T00:00:00Z'}}",
                                "{_id: 'tokyo', day: {$date: '2020-01-01T15:00:00Z'}}")
                        .map(org.bson.Document::parse)
                        .toList());
        assertThat(visits.findById("utc").orElseThrow().day()).isEqualTo(LocalDate.of(2020, 1, 2));
        assertThatThrownBy(() -> visits.findById("tokyo"))
                .isInstanceOf(StoredValueException.class)
                .hasMessageContaining("America/New_York");
    }

    @Test
    void idsOfEachKind(TestDatabase test) {
        Odm odm = odm(test, SpringDataConventions.builder().typeKey(""));
        String text = odm.model(AsText.class).save(new AsText(null)).id();
        BigInteger number = odm.model(Numbered.class).save(new Numbered(null)).id();
        Keyed keyed = odm.model(Keyed.class).save(new Keyed(HEX.toUpperCase(Locale.ROOT), "plain"));
        assertThat(Apps.stored(test.database(), "asText"))
                .containsExactly(new BsonDocument("_id", new BsonString(text)));
        assertThat(Apps.stored(test.database(), "numbered"))
                .containsExactly(new BsonDocument("_id", new BsonObjectId(new ObjectId(number.toString(16)))));
        assertThat(odm.model(Numbered.class).findById(number)).contains(new Numbered(number));
        assertThat(keyed.key()).isEqualTo(HEX);
        assertThat(odm.model(Keyed.class)
                        .findOne(Filters.and(
                                Fields.field(Keyed::key).eq(HEX),
                                Fields.field(Keyed::id).eq("plain"))))
                .contains(keyed);
    }

    @Test
    void everyWriteIsAudited(TestDatabase test) {
        AtomicReference<String> user = new AtomicReference<>("ada");
        Instant now = Instant.parse("2026-03-04T02:00:00Z");
        Model<Signed> model = test.odmBuilder()
                .clock(Clock.fixed(now, ZoneOffset.UTC))
                .conventions(SpringDataConventions.builder()
                        .zone(ZoneId.of("America/New_York"))
                        .auditor(() -> Optional.ofNullable(user.get()))
                        .build())
                .build()
                .model(Signed.class);
        BiFunction<Integer, String, Signed> expected =
                (count, editor) -> new Signed("a", count, now.toEpochMilli(), LocalDate.of(2026, 3, 3), "ada", editor);
        assertThat(model.insertMany(List.of(new Signed("a", 0, 0, null, null, "forged"))))
                .containsExactly(expected.apply(0, "ada"));
        user.set("grace");
        assertThat(model.save(new Signed("a", 1, 0, null, null, null))).isEqualTo(expected.apply(1, "grace"));
        user.set("alan");
        assertThat(model.findOneAndUpdate(Filters.eq("a"), Updates.inc("count", 1), Options.returnUpdated()))
                .contains(expected.apply(2, "alan"));
        user.set(null);
        assertThat(model.patch("a", Map.of("count", 3))).contains(expected.apply(3, "alan"));
        assertThatThrownBy(() -> model.patch("a", Map.of("maker", "forged"))).isInstanceOf(StrictModeException.class);
        user.set("ada");
        model.deleteMany(Filters.empty());
        model.updateOne(Filters.eq("a"), Updates.set("count", 4), Options.upsert());
        assertThat(model.findById("a")).contains(expected.apply(4, "ada"));
    }

    @Test
    void withNoAuditorThoseFieldsAreTheApplicationsOwn(TestDatabase test) {
        Model<Signed> model = odm(test, SpringDataConventions.builder()).model(Signed.class);
        model.save(new Signed("a", 0, 0, null, "ada", "ada"));
        assertThat(model.save(new Signed("a", 0, 0, null, "grace", "alan")))
                .extracting(Signed::maker, Signed::editor)
                .containsExactly("grace", "alan");
    }

    @Test
    void bothAnnotationsMakeOneIndexAndAnUnstoredConstraintIsRefused(TestDatabase test) {
        odm(test, SpringDataConventions.builder()).model(Doubly.class).init();
        assertThat(test.database().getCollection("doubly").listIndexes())
                .hasSize(2)
                .anySatisfy(
                        index -> assertThat(index).containsEntry("unique", true).containsEntry("sparse", true));
        assertThatThrownBy(() -> odm(test, SpringDataConventions.builder()).model(Unchecked.class))
                .hasMessageContainingAll("Unchecked.repeated", "@NotForUrva");
    }
}
