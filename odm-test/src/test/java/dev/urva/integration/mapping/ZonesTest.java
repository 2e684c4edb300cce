package dev.urva.integration.mapping;

import static com.mongodb.client.model.Filters.and;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Filters.gte;
import static com.mongodb.client.model.Updates.combine;
import static com.mongodb.client.model.Updates.max;
import static com.mongodb.client.model.Updates.pull;
import static com.mongodb.client.model.Updates.push;
import static com.mongodb.client.model.Updates.pushEach;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.mongo.Fields.field;
import static dev.urva.mongo.Options.castOnly;
import static dev.urva.mongo.Options.upsert;
import static dev.urva.mongo.Options.withoutValidation;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.client.model.UpdateOneModel;
import dev.urva.annotation.Indexed;
import dev.urva.annotation.StoredAs;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.mongo.Model;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Calendar;
import java.util.Date;
import java.util.GregorianCalendar;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.bson.Document;
import org.bson.conversions.Bson;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No write loses the zone of a time, unless its field has chosen that. */
class ZonesTest extends DatabaseTest {
    private static final ZonedDateTime PARIS = ZonedDateTime.parse("2024-03-01T00:30+01:00[Europe/Paris]");
    private static final ZonedDateTime UTC = PARIS.withZoneSameInstant(ZoneOffset.UTC);

    record Slot(ZonedDateTime from) {}

    record Meeting(
            Integer id, ZonedDateTime at, List<OffsetDateTime> others, Map<String, Calendar> days, List<Slot> slots) {}

    static class MutableMeeting {
        Integer id;
        ZonedDateTime at;
        List<OffsetDateTime> others;
        Map<String, Calendar> days;
        List<Slot> slots;

        ZonedDateTime getAt() {
            return at;
        }
    }

    private static void assertRefused(String path, ThrowingCallable write) {
        assertThatThrownBy(write)
                .hasMessageContainingAll(path, "load in UTC", "@StoredAs(WITH_ZONE)", "@StoredAs(INSTANT)");
    }

    @ParameterizedTest
    @ValueSource(classes = {Meeting.class, MutableMeeting.class})
    <T> void aWholeValueIsRefused(Class<T> type) {
        Model<T> meetings = model(type);
        T paris = meetings.newDocument(Map.of("id", 1, "at", PARIS));
        assertRefused("at", () -> meetings.save(paris));
        assertRefused("at", () -> meetings.save(paris, withoutValidation()));
        assertRefused("at", () -> meetings.insertMany(List.of(paris)));
        assertRefused("at", () -> meetings.create(Map.of("id", 1, "at", "2024-03-01T00:30+01:00")));
        assertRefused("others.0", () -> meetings.create(Map.of("id", 1, "others", List.of(PARIS.toOffsetDateTime()))));
        assertRefused(
                "days.a", () -> meetings.create(Map.of("id", 1, "days", Map.of("a", GregorianCalendar.from(PARIS)))));
        assertRefused("slots.0.from", () -> meetings.create(Map.of("id", 1, "slots", List.of(new Slot(PARIS)))));
        assertStored();

        meetings.create(Map.of("id", 1));
        assertRefused("at", () -> meetings.replaceOne(eq(1), paris));
        assertRefused("at", () -> meetings.patch(1, Map.of("at", PARIS)));
        assertRefused("at", () -> meetings.modify(1, old -> paris));
        assertStored("{_id: 1}");
    }

    @ParameterizedTest
    @ValueSource(classes = {Meeting.class, MutableMeeting.class})
    <T> void soIsAnUpdate(Class<T> type) {
        Model<T> meetings = model(type);
        meetings.create(Map.of("id", 1));
        Map.<Bson, String>of(
                        set("at", PARIS),
                        "at",
                        max("at", "2024-03-01T00:30+01:00"),
                        "at",
                        (type == Meeting.class ? field(Meeting::at) : field(MutableMeeting::getAt)).set(PARIS),
                        "at",
                        new Document("$set", new Document("others", List.of(PARIS.toOffsetDateTime()))),
                        "others",
                        pushEach("others", List.of(PARIS.toOffsetDateTime())),
                        "others",
                        set("days.a", GregorianCalendar.from(PARIS)),
                        "days.a",
                        push("slots", new Slot(PARIS)),
                        "slots.from",
                        push("slots", Map.of("from", PARIS)),
                        "slots.from",
                        set("slots.$[].from", PARIS),
                        "slots.$[].from")
                .forEach((update, path) -> {
                    assertRefused(path, () -> meetings.updateOne(eq(1), update));
                    assertRefused(path, () -> meetings.updateMany(eq(1), update, castOnly()));
                    assertRefused(path, () -> meetings.bulkWrite(List.of(new UpdateOneModel<>(eq(1), update))));
                });
        assertRefused("at", () -> meetings.updateOne(eq(1), List.of(new Document("$set", new Document("at", PARIS)))));
        assertRefused("at", () -> meetings.updateOne(and(eq(2), eq("at", PARIS)), set("slots", List.of()), upsert()));
        assertStored("{_id: 1}");
    }

    @Test
    void whatIsStoredLoadsAndSavesAndAFilterTakesAnyZone() {
        Date date = Date.from(PARIS.toInstant());
        things.insertOne(new Document("_id", 1).append("at", date).append("others", List.of(date)));
        Model<Meeting> meetings = model(Meeting.class);
        Meeting loaded = first(meetings);
        assertThat(loaded.at()).isEqualTo(UTC);
        meetings.save(new Meeting(1, loaded.at(), loaded.others(), null, List.of(new Slot(UTC))));
        meetings.updateOne(eq("at", PARIS), combine(set("at", UTC), pull("others", PARIS.toOffsetDateTime())));
        assertThat(first(meetings).others()).isEmpty();
        assertThat(Stream.of(
                        gte("at", PARIS),
                        eq("at", "2024-03-01T00:30+01:00"),
                        field(Meeting::at).eq(PARIS),
                        eq("slots", new Slot(PARIS)),
                        meetings.matching(Map.of("at", PARIS))))
                .allMatch(filter -> meetings.count(filter) == 1);
    }

    record Chosen(
            Integer id,

            @StoredAs(StoredAs.Form.INSTANT) @Indexed(expireAfter = "P20000D")
            ZonedDateTime at,

            @StoredAs(StoredAs.Form.WITH_ZONE) ZonedDateTime local,
            ZonedDateTime open) {}

    @Test
    void aFieldChoosesItsForm() {
        Model<Chosen> model = model(Chosen.class);
        assertThat(model.save(new Chosen(1, PARIS, PARIS, null)))
                .isEqualTo(new Chosen(1, UTC, PARIS, null))
                .isEqualTo(first(model));
        model.updateOne(eq(1), combine(set("at", PARIS.plusDays(1)), set("local", PARIS.plusDays(1))));
        assertThat(first(model)).isEqualTo(new Chosen(1, UTC.plusDays(1), PARIS.plusDays(1), null));
        assertThat(stored().get(0).get("at")).isInstanceOf(Date.class);
        assertRefused("open", () -> model.updateOne(eq(1), set("open", PARIS)));
    }
}
