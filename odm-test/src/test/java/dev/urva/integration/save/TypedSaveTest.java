package dev.urva.integration.save;

import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.hook.Event.SAVE;
import static dev.urva.integration.support.Values.contents;
import static dev.urva.integration.support.Values.get;
import static dev.urva.integration.support.Values.with;
import static dev.urva.integration.support.Values.without;
import static dev.urva.mongo.Fields.field;
import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;
import static dev.urva.test.ValidationAssertions.assertInvalid;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.client.ClientSession;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.Updates;
import dev.urva.annotation.CollectionName;
import dev.urva.annotation.CompoundIndex;
import dev.urva.annotation.CreatedAt;
import dev.urva.annotation.Immutable;
import dev.urva.annotation.Unique;
import dev.urva.annotation.UpdatedAt;
import dev.urva.annotation.Version;
import dev.urva.error.DocumentNotFoundException;
import dev.urva.error.VersionConflictException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.integration.support.Deployment;
import dev.urva.integration.support.Kind;
import dev.urva.integration.support.Shape;
import dev.urva.mongo.Model;
import dev.urva.schema.ClassSchema;
import dev.urva.schema.Schema;
import dev.urva.test.NeedsRealServer;
import jakarta.validation.constraints.NotBlank;
import java.math.BigDecimal;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.List;
import java.util.Map;
import org.bson.Document;
import org.bson.codecs.pojo.annotations.BsonId;
import org.bson.codecs.pojo.annotations.BsonIgnore;
import org.bson.codecs.pojo.annotations.BsonProperty;
import org.bson.types.ObjectId;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Tag(Deployment.MATRIX)
class TypedSaveTest extends DatabaseTest {
    record Line(String sku, int qty) {}

    record Address(String city) {}

    record Basket(@BsonId int id, String note, Address to, List<Line> lines) {
        Basket with(Line... changed) {
            return new Basket(id, note, to, List.of(changed));
        }
    }

    static class MutableLine {
        String sku;
        int qty;
    }

    static class MutableAddress {
        String city;
    }

    static class MutableBasket {
        @BsonId
        int id;

        String note;
        MutableAddress to;
        List<MutableLine> lines;
    }

    private static final Shape BASKET = Shape.of(
            Basket.class,
            MutableBasket.class,
            () -> numbered()
                    .withoutVersionKey()
                    .path("note", string())
                    .path("to", subdocument(embedded().path("city", string()).build()))
                    .path(
                            "lines",
                            array(subdocument(embedded()
                                    .path("sku", string())
                                    .path("qty", int32())
                                    .build()))));

    private static Map<String, Object> line(String sku, int qty) {
        return Map.of("sku", sku, "qty", qty);
    }

    private static final String STORED =
            "{_id: 1, note: 'n', old: 1, to: {city: 'a', old: 2}, lines: [{sku: 'p', qty: 1, old: 3}, {sku: 'q', qty: 2, old: 4}]}";

    @ParameterizedTest
    @EnumSource
    void aSaveSendsOnlyItsChangesAndKeepsUnmappedFields(Kind kind) {
        Model<Object> baskets = model(kind, BASKET);
        store(STORED);
        Object loaded = baskets.findById(1).orElseThrow();
        assertThat(namesOf(() -> baskets.save(loaded))).isEqualTo(kind.commandsOfAnIdleSave());
        Object edited = with(with(without(loaded, "note"), "to.city", "b"), "lines.1.qty", 9);
        assertThat(updateOf(() -> baskets.save(edited)).get("u"))
                .isEqualTo(json("{$set: {'to.city': 'b', 'lines.1.qty': 9}, $unset: {note: 1}}"));
        assertStored(
                "{_id: 1, old: 1, to: {city: 'b', old: 2}, lines: [{sku: 'p', qty: 1, old: 3}, {sku: 'q', qty: 9, old: 4}]}");
    }

    @ParameterizedTest
    @EnumSource
    void unmappedFieldsFollowTheirElements(Kind kind) {
        Model<Object> baskets = model(kind, BASKET);
        store(STORED);
        baskets.save(with(first(baskets), "lines", List.of(line("new", 7), line("q", 5), line("p", 1))));
        assertThat(stored().get(0).get("lines"))
                .isEqualTo(Document.parse(
                                "{l: [{sku: 'new', qty: 7}, {sku: 'q', qty: 5, old: 4}, {sku: 'p', qty: 1, old: 3}]}")
                        .get("l"));
    }

    /** A {@code Doc} edits by position, and so reports a conflict instead. */
    @Test
    void anArrayThatMovesBetweenTheReadAndTheWriteIsReadAgain() {
        store(STORED);
        Model<Basket> baskets = odm.model(ClassSchema.builder(Basket.class)
                .collection("things")
                .pre(SAVE, basket -> {
                    things.updateOne(empty(), Updates.popFirst("lines"));
                    return basket;
                })
                .build());
        baskets.save(baskets.findById(1).orElseThrow().with(new Line("p", 1), new Line("q", 9)));
        assertThat(stored().get(0).get("lines"))
                .isEqualTo(Document.parse("{l: [{sku: 'p', qty: 1}, {sku: 'q', qty: 9, old: 4}]}")
                        .get("l"));
    }

    record Note(
            ObjectId id,
            String text,
            @Version @BsonProperty("__v") Long version,
            @CreatedAt Instant createdAt,
            @UpdatedAt LocalDateTime updatedAt) {}

    static class MutableNote {
        ObjectId id;
        String text;

        @Version
        @BsonProperty("__v")
        Long version;

        @CreatedAt
        Instant createdAt;

        @UpdatedAt
        LocalDateTime updatedAt;
    }

    private static final Shape NOTE = Shape.of(
            Note.class,
            MutableNote.class,
            () -> Schema.builder()
                    .path("text", string())
                    .optimisticConcurrency()
                    .timestamps());

    /** Drops the times too, which a save must not take from the caller. */
    private static Object rewritten(Object note, String text) {
        return with(without(without(note, "createdAt"), "updatedAt"), "text", text);
    }

    @ParameterizedTest
    @EnumSource
    void saveReturnsTheStoredValueAndRefusesAConcurrentEdit(Kind kind) {
        Model<Object> notes =
                model(kind, NOTE.pre(SAVE, note -> with(note, "text", ((String) get(note, "text")).strip())));
        Object saved = notes.save(notes.newDocument(Map.of("text", " a ")));
        Object id = get(saved, "_id");
        Object created = get(saved, "createdAt");
        Object stale = notes.findById(id).orElseThrow();
        assertThat(contents(saved))
                .isEqualTo(contents(stale))
                .containsKeys("createdAt", "updatedAt")
                .containsEntry("text", "a")
                .containsEntry("__v", kind.<Object>either(0, 0L));
        Object second = notes.save(rewritten(saved, "b"));
        assertThat(contents(second))
                .isEqualTo(contents(notes.findById(id).orElseThrow()))
                .containsEntry("__v", kind.<Object>either(1, 1L))
                .containsEntry("createdAt", created);
        assertThatThrownBy(() -> notes.save(rewritten(stale, "c"))).isInstanceOf(VersionConflictException.class);
        notes.updateOne(empty(), set("text", "d"));
        assertThatThrownBy(() -> notes.save(rewritten(second, "c"))).isInstanceOf(VersionConflictException.class);
        notes.deleteMany(empty());
        assertThatThrownBy(() -> notes.save(second)).isInstanceOf(DocumentNotFoundException.class);
    }

    static class Entity<I> {
        I id;

        @Version
        int version;
    }

    @CollectionName("things")
    @CompoundIndex(
            value = {"name", "-tries"},
            unique = true)
    static class Account extends Entity<String> {
        @Unique
        @Immutable
        private String name;

        int tries = 3;
        String plan = "free";

        @BsonIgnore
        String cache;

        @NotBlank
        String getName() {
            return name;
        }
    }

    @Test
    @NeedsRealServer("transactions")
    @Tag(Deployment.TRANSACTIONS)
    void aMutableClassIsUpdatedInPlaceAndPutBackByAnAbort() {
        Model<Account> accounts = odm.model(Account.class);
        Account account = new Account();
        assertInvalid(() -> accounts.save(account)).onlyAt("name");
        account.name = "a";
        account.plan = null;
        account.cache = "kept";
        try (ClientSession session = startSession()) {
            Model<Account> bound = accounts.withSession(session);
            session.startTransaction();
            bound.save(account);
            session.abortTransaction();
        }
        assertThat(accounts.save(account))
                .isSameAs(account)
                .extracting("version", "cache")
                .containsExactly(1, "kept");
        account.tries = 4;
        assertThatIllegalStateException()
                .isThrownBy(() -> odm.transaction(() -> {
                    accounts.save(account);
                    throw new IllegalStateException();
                }));
        assertThat(accounts.save(account).version).isEqualTo(2);
        assertThat(accounts.findOne(field(Account::getName).eq("a")).orElseThrow())
                .usingRecursiveComparison()
                .ignoringFields("cache")
                .isEqualTo(account);
        assertThat(things.listIndexes())
                .extracting(index -> index.get("name"))
                .containsExactly("_id_", "name_1", "name_1_tries_-1");
        account.name = "b";
        assertThatThrownBy(() -> accounts.save(account)).hasMessage("Path `name` is immutable");
        store("{_id: 'old', name: 'o'}");
        assertThat(accounts.findById("old").orElseThrow())
                .extracting("tries", "plan", "version")
                .containsExactly(3, "free", 0);
    }

    record Key(String region, int number) {}

    static final class Frozen {
        @BsonId
        private final Key key;

        private final String text;

        Frozen(Key key, String text) {
            this.key = key;
            this.text = text;
        }
    }

    @Test
    void aClassCanHaveFinalFieldsAndACompositeId() {
        Model<Frozen> model = model(Frozen.class);
        model.save(new Frozen(new Key("eu", 1), "a"));
        model.save(new Frozen(new Key("eu", 1), "b"));
        assertThat(model.findById(new Key("eu", 1)).map(found -> found.key.region() + found.text))
                .contains("eub");
        assertInvalid(() -> model.save(new Frozen(null, "c"))).hasKind("_id", "required");
    }

    public record DriverForm(
            @BsonId ObjectId id,
            @BsonProperty("n") String name,
            LocalDate day,
            LocalTime time,
            BigDecimal price,
            List<Long> counts,
            DayOfWeek weekday) {}

    @Test
    void readsAndWritesWhatTheDriversRecordCodecDoes() {
        DriverForm value = new DriverForm(
                new ObjectId(),
                "a",
                LocalDate.of(2024, 2, 29),
                LocalTime.NOON,
                new BigDecimal("1.50"),
                List.of(1L),
                DayOfWeek.MONDAY);
        MongoCollection<DriverForm> plain = things.withDocumentClass(DriverForm.class);
        plain.insertOne(value);
        List<Document> theirs = stored();
        Model<DriverForm> model = model(DriverForm.class);
        assertThat(model.findById(value.id())).contains(value);
        things.deleteMany(empty());
        model.save(value);
        assertThat(stored()).isEqualTo(theirs);
    }
}
