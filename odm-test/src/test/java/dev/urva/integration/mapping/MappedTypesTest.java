package dev.urva.integration.mapping;

import static com.mongodb.client.model.Filters.and;
import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Filters.geoWithin;
import static com.mongodb.client.model.Filters.gt;
import static com.mongodb.client.model.Filters.gte;
import static com.mongodb.client.model.Filters.lt;
import static com.mongodb.client.model.Filters.lte;
import static com.mongodb.client.model.Filters.ne;
import static com.mongodb.client.model.Filters.near;
import static com.mongodb.client.model.Sorts.ascending;
import static com.mongodb.client.model.Updates.combine;
import static com.mongodb.client.model.Updates.push;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.mongo.Fields.elementsOf;
import static dev.urva.mongo.Fields.entryOf;
import static dev.urva.mongo.Fields.field;
import static dev.urva.mongo.Options.enforceSchema;
import static dev.urva.mongo.Options.sort;
import static dev.urva.test.ValidationAssertions.assertInvalid;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.DBRef;
import com.mongodb.client.model.Aggregates;
import com.mongodb.client.model.geojson.Geometry;
import com.mongodb.client.model.geojson.Point;
import com.mongodb.client.model.geojson.Polygon;
import com.mongodb.client.model.geojson.Position;
import dev.urva.annotation.CollectionName;
import dev.urva.annotation.Indexed;
import dev.urva.annotation.StoredAs;
import dev.urva.annotation.Subtypes;
import dev.urva.error.StoredValueException;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.mongo.InvalidDocument;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.schema.ClassSchema;
import dev.urva.test.NeedsRealServer;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Past;
import java.net.MalformedURLException;
import java.net.URI;
import java.net.URL;
import java.sql.Time;
import java.sql.Timestamp;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Calendar;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.GregorianCalendar;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TimeZone;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.bson.Document;
import org.bson.codecs.pojo.annotations.BsonCreator;
import org.bson.codecs.pojo.annotations.BsonId;
import org.bson.codecs.pojo.annotations.BsonProperty;
import org.junit.jupiter.api.Test;

/** The types and hierarchies that applications have, with their stored forms. */
class MappedTypesTest extends DatabaseTest {
    enum Size {
        S,
        M
    }

    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    record Containers(
            int id,
            EnumSet<Size> sizes,
            EnumMap<Size, Integer> stock,
            ConcurrentMap<Integer, String> byNumber,
            ConcurrentSkipListMap<String, Integer> sorted,
            CopyOnWriteArrayList<String> list,
            ConcurrentSkipListSet<String> set,
            ConcurrentLinkedQueue<String> queue,
            int[] numbers) {}

    @Test
    void enumAndConcurrentContainers() {
        String json =
                "{_id: 1, sizes: [], stock: {M: 2}, byNumber: {'7': 'a'}, sorted: {a: 1}, list: ['a'], set: ['a', 'b'], queue: ['b', 'a'], numbers: [1]}";
        store(json);
        Model<Containers> model = model(Containers.class);
        Containers loaded = first(model);
        assertThat(loaded.stock()).containsEntry(Size.M, 2);
        things.deleteMany(empty());
        model.insert(loaded);
        assertStored(json);

        model.updateOne(
                empty(),
                combine(
                        set("sizes", EnumSet.of(Size.S)),
                        set("stock", Map.of(Size.S, 1)),
                        set("byNumber", Map.of(8, "b")),
                        set("numbers", new int[] {2, 3})));
        assertThat(stored().get(0))
                .containsAllEntriesOf(
                        Document.parse("{sizes: ['S'], stock: {S: 1}, byNumber: {'8': 'b'}, numbers: [2, 3]}"));
        assertThat(model.count(eq("stock", Map.of(Size.S, 1)))).isOne();
        assertInvalid(() -> model.updateOne(empty(), set("byNumber.08", "c"))).hasCastError("byNumber.08");
        things.updateOne(empty(), set("byNumber.9", null));
        assertThatThrownBy(() -> first(model))
                .isInstanceOf(StoredValueException.class)
                .hasMessageContaining("byNumber.9");
    }

    record Scalars(
            int id,
            List<Locale> locales,
            URL url,
            TimeZone zone,
            @StoredAs(StoredAs.Form.INSTANT) Calendar calendar,
            Pattern pattern,
            java.sql.Date day,
            Time time,
            @Past Timestamp stamp,
            DBRef reference) {}

    @Test
    void theJdksValuesAndReferences() throws MalformedURLException {
        Model<Scalars> model = model(Scalars.class);
        Calendar calendar = GregorianCalendar.from(Instant.ofEpochMilli(1000).atZone(ZoneId.of("Asia/Jakarta")));
        Pattern pattern = Pattern.compile("a+", Pattern.CASE_INSENSITIVE);
        Scalars saved = model.insert(new Scalars(
                1,
                List.of(Locale.CANADA_FRENCH, Locale.forLanguageTag("zh-Hant-TW"), Locale.ROOT),
                URI.create("file:/a?b").toURL(),
                TimeZone.getTimeZone("Europe/Paris"),
                calendar,
                pattern,
                new java.sql.Date(2000),
                new Time(3000),
                Timestamp.from(Instant.ofEpochSecond(4, 1234)),
                new DBRef("db", "users", 7)));
        assertThat(things.withDocumentClass(BsonDocument.class).find().first()).isEqualTo(json("""
            {_id: 1, locales: ['fr_CA', 'zh-Hant-TW', ''], url: 'file:/a?b', zone: 'Europe/Paris', calendar: {$date: 1000}, pattern: /a+/i,
             day: {$date: 2000}, time: {$date: 3000}, stamp: {$date: 4000}, reference: {$ref: 'users', $id: 7, $db: 'db'}}"""));
        assertThat(first(model))
                .usingRecursiveComparison()
                .ignoringFields("pattern")
                .isEqualTo(saved);
        assertThat(first(model).pattern().matcher("AA").matches()).isTrue();
        assertThat(model.count(and(
                        eq("locales", "fr-CA"),
                        eq("zone", saved.zone()),
                        eq("calendar", calendar),
                        eq("url", saved.url()),
                        field(Scalars::reference).eq(saved.reference()))))
                .isOne();
        assertInvalid(() -> model.updateOne(
                        empty(),
                        combine(
                                set("zone", "Mars/Olympus"),
                                set("url", "nowhere"),
                                push("locales", "not a locale"),
                                set("pattern", "("))))
                .onlyAt("zone", "url", "locales", "pattern");
        assertInvalid(() -> model.updateOne(empty(), field(Scalars::pattern).set(Pattern.compile("a(?i)b"))))
                .hasCastError("pattern");
    }

    @Test
    @NeedsRealServer("comparing patterns")
    void aPatternIsALiteralForItsOwnField() {
        store("{_id: 1, pattern: /a/}", "{_id: 2, pattern: /b/}");
        Model<Scalars> model = model(Scalars.class);
        assertThat(model.find(field(Scalars::pattern).eq(Pattern.compile("a"))).map(Scalars::id))
                .containsExactly(1);
        assertThat(model.find(field(Scalars::pattern).ne(Pattern.compile("a"))).map(Scalars::id))
                .containsExactly(2);
    }

    record Place(int id, @Indexed Point at, Geometry area) {}

    @Test
    @NeedsRealServer("geospatial queries")
    void geoJson() {
        Model<Place> places = model(Place.class);
        Point origin = new Point(new Position(0, 0));
        Polygon square = new Polygon(List.of(
                new Position(-1, -1),
                new Position(1, -1),
                new Position(1, 1),
                new Position(-1, 1),
                new Position(-1, -1)));
        Place here = places.insert(new Place(1, origin, square));
        Place far = places.create(Map.of("id", 2, "at", Map.of("type", "Point", "coordinates", List.of(10, 10))));
        assertThat(places.find(near("at", origin, null, null))).containsExactly(here, far);
        assertThat(places.find(geoWithin("at", square))).containsExactly(here);
        places.updateOne(eq("id", 2), set("at", origin), enforceSchema());
        places.save(new Place(1, far.at(), origin));
        assertStored(
                "{_id: 1, at: {type: 'Point', coordinates: [10.0, 10.0]}, area: {type: 'Point', coordinates: [0.0, 0.0]}}",
                "{_id: 2, at: {type: 'Point', coordinates: [0.0, 0.0]}}");
        assertInvalid(() -> places.updateOne(eq("id", 2), set("at", square))).hasCastError("at");
    }

    record Meeting(
            int id,
            @StoredAs(StoredAs.Form.WITH_ZONE) ZonedDateTime at,
            List<@StoredAs(StoredAs.Form.WITH_ZONE) OffsetDateTime> others,
            @StoredAs(StoredAs.Form.INSTANT) OffsetDateTime plain) {}

    @Test
    void aFormThatKeepsTheZone() {
        Model<Meeting> meetings = model(Meeting.class);
        ZonedDateTime paris = Instant.ofEpochMilli(5000).atZone(ZoneId.of("Europe/Paris"));
        OffsetDateTime offset = paris.toOffsetDateTime();
        store("{_id: 1, at: {$date: 1000}}");
        meetings.save(first(meetings));
        meetings.insert(new Meeting(2, paris, null, null));
        meetings.updateOne(eq("id", 2), combine(push("others", offset), set("plain", offset)));
        assertStored(
                "{_id: 1, at: {at: {$date: 1000}, zone: 'Z'}}",
                "{_id: 2, at: {at: {$date: 5000}, zone: 'Europe/Paris'}, others: [{at: {$date: 5000}, zone: '+01:00'}], plain: {$date: 5000}}");
        assertThat(meetings.findById(2))
                .contains(new Meeting(2, paris, List.of(offset), offset.withOffsetSameInstant(ZoneOffset.UTC)));
    }

    @Test
    @NeedsRealServer("comparing documents")
    void aRangeOfZonedTimesComparesInstants() {
        store("{_id: 1, at: {at: {$date: 5000}, zone: 'Europe/Paris'}}");
        Model<Meeting> meetings = model(Meeting.class);
        for (String zone : List.of("Asia/Tokyo", "UTC")) {
            ZonedDateTime same = Instant.ofEpochMilli(5000).atZone(ZoneId.of(zone));
            assertThat(Stream.of(
                                    gt("at", same),
                                    gte("at", same),
                                    lt("at", same),
                                    lte("at", same),
                                    lt("at", same.plusSeconds(1)))
                            .map(meetings::count))
                    .containsExactly(0L, 1L, 0L, 1L, 1L);
        }
    }

    record Visits(
            int id, @StoredAs(StoredAs.Form.ESCAPED_KEYS) Map<String, @Min(0) Integer> byHost) {}

    @Test
    void aFormForKeysWithDots() {
        Model<Visits> visits = model(Visits.class);
        Map<String, Integer> odd = Map.of("a.org", 1, "$x", 2, "50%", 3, "a%2Eorg", 4);
        visits.insert(new Visits(1, odd));
        assertStored("{_id: 1, byHost: {'a%2Eorg': 1, '%24x': 2, '50%': 3, 'a%252Eorg': 4}}");
        visits.updateOne(empty(), field(Visits::byHost).set(odd));
        assertThat(first(visits).byHost()).isEqualTo(odd);

        visits.updateOne(empty(), set("byHost", Map.of("a.org", 1)));
        visits.updateOne(
                entryOf(field(Visits::byHost), "a.org").eq(1),
                entryOf(field(Visits::byHost), "a.org").inc(1));
        visits.patch(1, Map.of("byHost", Map.of("b.org", 5)));
        assertThat(first(visits).byHost()).isEqualTo(Map.of("a.org", 2, "b.org", 5));
    }

    record Chosen(
            int id,
            @StoredAs(StoredAs.Form.NUMBER) Duration took,
            @StoredAs(StoredAs.Form.WITH_ZONE) OffsetDateTime at,
            @StoredAs(StoredAs.Form.ESCAPED_KEYS) Map<String, Integer> byHost,
            Locale locale) {}

    @Test
    @NeedsRealServer("comparing documents")
    void filtersAndUpdatesFindAValueThatIsOlderThanItsForm() {
        store("{_id: 1, took: 'PT5H', at: {$date: 5000}, byHost: {'a.b': 7}, locale: 'en-US'}");
        Model<Chosen> model = model(Chosen.class);
        Chosen old = first(model);
        assertThat(Stream.of(
                                ne("took", old.took()),
                                ne("at", old.at()),
                                ne("locale", old.locale()),
                                lt("at", old.at()),
                                gt("at", old.at().minusSeconds(1)))
                        .map(model::count))
                .containsExactly(0L, 0L, 0L, 0L, 1L);
        assertThatIllegalStateException()
                .isThrownBy(() -> first(model, sort(ascending("at"))))
                .withMessageContaining("migrate");
        model.updateOne(
                empty(),
                combine(
                        field(Chosen::took).min(Duration.ofHours(8)),
                        field(Chosen::at).min(old.at().plusDays(1)),
                        entryOf(field(Chosen::byHost), "a.b").inc(1)));
        assertThat(first(model)).isEqualTo(new Chosen(1, old.took(), old.at(), Map.of("a.b", 8), Locale.US));
    }

    record Misformed(@StoredAs(StoredAs.Form.NUMBER) List<Duration> all) {}

    @Test
    void aFormThatDoesNotSuitIsRefused() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> model(Misformed.class))
                .withMessageContaining("Misformed.all")
                .withMessageContaining("type argument");
    }

    interface Payment {
        int cents();
    }

    record Cash(int cents) implements Payment {}

    record Card(int cents, @NotBlank String number) implements Payment {}

    record Cheque(int cents) implements Payment {}

    record Bill(int id, List<Payment> payments) {}

    @Test
    void anOpenInterfaceWithListedSubtypes() {
        assertThatIllegalArgumentException().isThrownBy(() -> model(Bill.class)).withMessageContaining("@Subtypes");
        Odm listing =
                odmBuilder().subtypes(Payment.class, Cash.class, Card.class).build();
        Model<Bill> bills =
                listing.model(listing.schema(Bill.class).collection("things").build());
        Bill bill = bills.insert(new Bill(1, List.of(new Cash(1), new Card(2, "4"))));
        assertStored("{_id: 1, payments: [{cents: 1, __t: 'Cash'}, {cents: 2, number: '4', __t: 'Card'}]}");
        assertThat(bills.findOne(elementsOf(field(Bill::payments))
                        .any()
                        .then(Payment::cents)
                        .eq(2)))
                .contains(bill);
        assertInvalid(() -> bills.insert(new Bill(2, List.of(new Card(1, ""))))).onlyAt("payments.0.number");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> bills.insert(new Bill(2, List.of(new Cheque(1)))))
                .withMessageContaining("Cheque");
        store("{_id: 3, payments: [{cents: 1, _class: '" + Cheque.class.getName() + "'}]}");
        assertThatThrownBy(() -> bills.findById(3))
                .isInstanceOf(StoredValueException.class)
                .hasMessageContaining("Cheque");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> bills.updateOne(empty(), push("payments", new Cheque(1))))
                .withMessageContaining("Cheque");
    }

    @Subtypes(Admin.class)
    static class User {
        int id;
    }

    static class Admin extends User {
        int level;
    }

    @Test
    void aClassThatHasGainedSubclassesStillOpensItsDocuments() {
        store("{_id: 1}", "{_id: 2, level: 3, _class: 'old.Admin'}");
        Model<User> users = model(User.class);
        assertThat(users.find(empty()).map(Object::getClass).toList()).isEqualTo(List.of(User.class, Admin.class));
        users.migrate();
        assertStored("{_id: 1, __t: 'User'}", "{_id: 2, level: 3, _class: 'old.Admin', __t: 'Admin'}");
    }

    record Money(long cents) {}

    @CollectionName("things")
    record Invoice(int id, Money total, List<Money> parts) {}

    record Sum(Money sum) {}

    @Test
    void convertersForAWholeOdm() {
        Odm converting = odmBuilder()
                .converter(Money.class, Long.class, Money::cents, Money::new)
                .build();
        Model<Invoice> invoices = converting.model(Invoice.class);
        invoices.insert(new Invoice(1, new Money(5), List.of(new Money(2))));
        assertStored("{_id: 1, total: {$numberLong: '5'}, parts: [{$numberLong: '2'}]}");
        assertThat(invoices.aggregate(
                        List.of(Aggregates.match(gt("total", new Money(4))), json("{$project: {sum: '$total'}}")),
                        Sum.class))
                .containsExactly(new Sum(new Money(5)));
        assertThatIllegalArgumentException()
                .isThrownBy(() ->
                        converting.model(ClassSchema.builder(Invoice.class).build()))
                .withMessageContaining("odm.schema(Invoice.class)");
    }

    static final class Made {
        final int id;
        final String name;

        private Made(int number, String text, boolean unused) {
            id = number;
            name = text;
        }

        @BsonCreator
        static Made of(@BsonId Integer key, @BsonProperty("name") @NotBlank String label) {
            return new Made(key, String.valueOf(label), true);
        }
    }

    @Test
    void aMarkedFactoryMakesTheObjects() {
        store("{_id: 1}");
        Model<Made> model = model(Made.class);
        assertThat(first(model).name).isEqualTo("null");
        assertInvalid(() -> model.insert(Made.of(2, " "))).hasKind("name", "NotBlank");
    }

    @SuppressWarnings("NullablePrimitive") // It marks the field as required.
    record Counted(
            int id,
            int count,
            boolean flag,
            char letter,
            double ratio,
            @NotNull long needed) {}

    @Test
    void aPrimitiveThatIsNotStoredLoadsAsZeroUnlessItIsRequired() {
        store("{_id: 1, needed: 1}", "{_id: 2}");
        Model<Counted> model = model(Counted.class);
        assertThat(model.findById(1)).contains(new Counted(1, 0, false, '\0', 0, 1));
        assertThatThrownBy(() -> model.findById(2))
                .isInstanceOf(StoredValueException.class)
                .hasMessageContaining("`needed` is required");
        assertThat(model.audit().map(InvalidDocument::id)).containsExactly(2);
        assertThat(model.schema().toJsonSchema().document().getArray("required"))
                .containsExactly(new BsonString("needed"));
        model.schema().path("count").required();
        assertThatThrownBy(() -> model.findById(1)).hasMessageContaining("`count` is required");
    }
}
