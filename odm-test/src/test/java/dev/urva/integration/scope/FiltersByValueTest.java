package dev.urva.integration.scope;

import static com.mongodb.client.model.Filters.and;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Filters.exists;
import static com.mongodb.client.model.Filters.expr;
import static com.mongodb.client.model.Filters.gte;
import static com.mongodb.client.model.Filters.in;
import static com.mongodb.client.model.Filters.lt;
import static com.mongodb.client.model.Filters.ne;
import static com.mongodb.client.model.Sorts.ascending;
import static com.mongodb.client.model.Updates.inc;
import static com.mongodb.client.model.Updates.set;
import static dev.urva.mongo.Fields.asStored;
import static dev.urva.mongo.Fields.elementsOf;
import static dev.urva.mongo.Fields.field;
import static dev.urva.mongo.Options.arrayFilters;
import static dev.urva.mongo.Options.upsert;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.urva.annotation.DefaultValue;
import dev.urva.error.LimitExceededException;
import dev.urva.integration.scope.Venues.Spot;
import dev.urva.integration.scope.Venues.Venue;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.mongo.Model;
import dev.urva.test.NeedsRealServer;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.IntStream;
import org.bson.BsonDocument;
import org.bson.Document;
import org.bson.conversions.Bson;
import org.junit.jupiter.api.Test;

/** What the random filters of {@link LoadedValuesPropertyTest} do not reach. */
@NeedsRealServer("explain, and $jsonSchema in a filter")
class FiltersByValueTest extends DatabaseTest {
    sealed interface Pet {}

    record Cat(int id, @DefaultValue("9") Integer lives) implements Pet {}

    record Dog(int id) implements Pet {}

    record Key(String shop, int number) {}

    record Order(Key id, int total) {}

    record Hall(int id, Set<String> tags, Set<Spot> taken, Map<String, Spot> byName) {}

    static class Stamped {
        int id;
        Instant seen = Instant.now();
        Instant since = Instant.EPOCH;
        UUID token = UUID.randomUUID();
    }

    record Named(int id, String name, String label) {
        Named {
            label = label == null ? "the " + name : label;
        }
    }

    @Test
    void indexServesWhatItServedBefore() {
        things.insertMany(IntStream.range(0, 1000)
                .mapToObj(i -> new Document("_id", i)
                        .append("credit", i)
                        .append("points", i - 500)
                        .append("active", i % 2 == 0)
                        .append("spot", new Document("row", "r" + i % 2).append("seat", "s" + i))
                        .append("spots", List.of(new Document("row", "r" + i).append("level", i))))
                .toList());
        store("{_id: 1000, spot: {aisle: 1, seat: 's7', row: 'r1'}, spots: [{row: 'r1'}]}");
        List.of("credit", "points", "spot", "spots", "spots.level")
                .forEach(path -> things.createIndex(ascending(path)));
        things.createIndex(ascending("active", "credit"));
        Model<Venue> venues = model(Venue.class);

        Map<Bson, Integer> matches = Map.of(
                eq("credit", 100),
                2,
                eq("credit", 7),
                1,
                and(gte("points", -1), lt("points", 2)),
                4,
                field(Venue::points).between(0, 1),
                3,
                expr(json("{$eq: ['$points', 5]}")),
                1,
                eq("spot", new Spot("r1", "s7", 1)),
                2,
                in("spot", new Spot("r1", "s7", 1), new Spot("r1", "s9", 1), new Spot("r0", "s8", 1)),
                4,
                eq("spots", new Spot("r1", null, 1)),
                2,
                in("spots", new Spot("r1", null, 1), new Spot("r2", null, 2)),
                3,
                eq("spots.level", 1),
                2);
        matches.forEach((filter, count) -> {
            BsonDocument stats = explained(venues, filter, new Document());
            assertThat(stats.getNumber("nReturned").intValue()).as("%s", filter).isEqualTo(count);
            assertThat(stats.getNumber("totalDocsExamined").intValue())
                    .as("%s", filter)
                    .isLessThan(10);
        });
        BsonDocument firstActive = explained(venues, eq("active", true), new Document("credit", 1));
        assertThat(firstActive.getNumber("totalDocsExamined").intValue()).isLessThan(25);
    }

    private BsonDocument explained(Model<?> model, Bson filter, Document sort) {
        BsonDocument sent = commandsOf(() -> model.findOne(filter)).get(0).getDocument("filter");
        return things.find(sent)
                .sort(sort)
                .limit(20)
                .explain(BsonDocument.class)
                .getDocument("executionStats");
    }

    @Test
    void defaultBelongsToItsSubtype() {
        store("{_id: 1, __t: 'Cat'}", "{_id: 2, __t: 'Dog'}");
        Model<Pet> pets = model(Pet.class);
        assertThat(pets.find(eq("lives", 9))).containsExactly(new Cat(1, 9));
        assertThat(pets.find(expr(json("{$gt: ['$lives', 8]}")))).containsExactly(new Cat(1, 9));
        assertThat(pets.find(eq("lives", null))).containsExactly(new Dog(2));
        assertThat(pets.count(asStored(exists("lives", false)))).isEqualTo(2);
    }

    @Test
    void defaultThatVariesIsNotTakenForAConstant() {
        store("{_id: 1, name: '1'}");
        Model<Stamped> stamped = model(Stamped.class);
        assertThat(stamped.count(eq("since", Instant.EPOCH))).isOne();
        assertThat(stamped.count(and(exists("seen", false), exists("token", false))))
                .isOne();
        assertThat(model(Named.class).count(in("label", "the null", "the 1000000")))
                .isZero();
    }

    record Member(int id, String email, String country, String role, int size) {
        Member {
            if (!email.contains("@") || country.length() != 2) {
                throw new IllegalArgumentException("not a member");
            }
            role = role == null ? "user" : role;
            size = size == 0 ? 20 : size;
        }
    }

    @Test
    void defaultIsFoundBehindAConstructorsChecks() {
        store("{_id: 1, email: 'a@b', country: 'fr'}");
        assertThat(model(Member.class).count(and(eq("role", "user"), eq("size", 20))))
                .isOne();
    }

    record Stock(int id, String sku, Integer count) {
        Stock {
            if (!sku.matches("[A-Z]{3}-\\d{4}")) {
                throw new IllegalArgumentException("not a code");
            }
            count = count == null ? 10 : count;
        }
    }

    @Test
    void defaultBehindAFormatIsLearnedFromStoredObjects() {
        Model<Stock> stocks = model(Stock.class);
        assertThat(stocks.count(eq("count", 10))).isZero();
        store(
                "{_id: 1, sku: 'ABC-1234'}",
                "{_id: 2, sku: 'ABC-1235', count: 3}",
                "{_id: 3, sku: 'ABC-1236', count: null}");
        stocks.deleteMany(ne("count", 10));
        assertThat(stocks.find(eq("count", 10)).map(Stock::id)).containsExactly(1, 3);
        assertThat(namesOf(() -> stocks.findOne(eq("count", 10)))).containsExactly("find");
    }

    enum Rank {
        LOW,
        MEDIUM,
        HIGH
    }

    record Task(int id, @DefaultValue("HIGH") Rank rank) {}

    @Test
    void defaultConstantGoesByItsOrder() {
        store("{_id: 1}");
        Model<Task> tasks = model(Task.class);
        assertThat(tasks.count(gte("rank", Rank.MEDIUM))).isOne();
        assertThat(tasks.count(lt("rank", Rank.MEDIUM))).isZero();
    }

    record Plan(int id, List<List<Spot>> grid) {}

    @Test
    void listOfListsIsFoundByAnInnerOneAndWhole() {
        Model<Plan> plans = model(Plan.class);
        List<List<Spot>> grid =
                plans.save(new Plan(1, List.of(List.of(new Spot("a", "1", 1))))).grid();
        assertThat(plans.count(and(eq("grid", grid.get(0)), eq("grid", grid)))).isOne();
        assertThat(plans.count(ne("grid", grid.get(0)))).isZero();
    }

    @Test
    void arrayFilterSeesDefaults() {
        store("{_id: 1, spots: [{row: 'a'}, {row: 'b', level: 2}]}");
        Model<Venue> venues = model(Venue.class);
        venues.updateOne(eq(1), set("spots.$[low].seat", "x"), arrayFilters(eq("low.level", 1)));
        assertThat(first(venues).spots()).containsExactly(new Spot("a", "x", 1), new Spot("b", null, 2));
    }

    @Test
    void positionComesFromAFilterThatSeesDefaults() {
        store("{_id: 1, roles: ['x', 'reader'], spots: [{row: 'b', level: 2}, {row: 'a'}]}", "{_id: 2}");
        Model<Venue> venues = model(Venue.class);
        venues.updateMany(eq("roles", "reader"), set("roles.$", "guest"));
        venues.updateOne(eq("spots.level", 1), set("spots.$.seat", "x"));
        venues.updateOne(eq("spots", new Spot("a", "x", 1)), inc("spots.$.level", 4));
        assertThat(venues.find(exists("_id")).map(Venue::roles))
                .containsExactly(List.of("x", "guest"), List.of("guest"));
        assertThat(first(venues).spots()).containsExactly(new Spot("b", null, 2), new Spot("a", "x", 5));
    }

    @Test
    void setsAndMapsHaveNoOrder() {
        store(
                "{_id: 1, tags: ['b', 'a'], taken: [{row: 'b'}, {level: 1, row: 'a'}], byName: {y: {row: 'b'}, x: {row: 'a'}}}",
                "{_id: 2, tags: ['a', 'b', 'c'], taken: [{row: 'a'}], byName: {x: {row: 'a'}, y: {row: 'b'}, z: {}}}");
        Model<Hall> halls = model(Hall.class);
        Spot a = new Spot("a", null, 1);
        Spot b = new Spot("b", null, 1);
        Map<String, Spot> byName = new LinkedHashMap<>(Map.of("x", a, "y", b));
        for (Bson filter : List.of(
                field(Hall::tags).eq(Set.of("a", "b")),
                field(Hall::taken).eq(Set.of(a, b)),
                field(Hall::byName).eq(byName))) {
            assertThat(halls.find(filter).map(Hall::id)).containsExactly(1);
        }
    }

    @Test
    void typedFieldFindsAndPullsAnObjectWithANullInPlaceOfItsDefault() {
        store("{_id: 1, spots: [{row: 'a', level: null, aisle: 2}, {row: 'a'}]}");
        Model<Venue> venues = model(Venue.class);
        Spot loaded = first(venues).spots().get(0);
        var spots = elementsOf(field(Venue::spots));
        assertThat(venues.updateOne(spots.any().eq(loaded), spots.pull(loaded)).getModifiedCount())
                .isOne();
        assertThat(first(venues).spots()).containsExactly(new Spot("a", null, 1));
    }

    @Test
    void idIsFoundInAnyOrderAndAnUpsertStoresIt() {
        store("{_id: {number: 1, shop: 'a'}, total: 1}");
        Model<Order> orders = model(Order.class);
        orders.updateOne(eq(new Key("a", 1)), inc("total", 1), upsert());
        orders.updateOne(eq(new Key("a", 2)), inc("total", 1), upsert());
        assertThat(orders.findById(new Key("a", 1))).contains(new Order(new Key("a", 1), 2));
        assertThat(orders.findById(new Key("a", 2))).contains(new Order(new Key("a", 2), 1));
    }

    @Test
    void upsertStoresWhatItsFilterFixes() {
        Model<Venue> venues = model(Venue.class);
        Spot spot = new Spot("a", null, 1);
        Bson filter =
                and(eq(1), eq("spot", spot), eq("spots", List.of(spot, spot)), eq("active", true), eq("points", 0));
        venues.updateOne(filter, inc("points", 1), upsert());
        assertThat(first(venues))
                .isEqualTo(new Venue(
                        1, 100, 1, true, "b", null, null, List.of("reader"), spot, null, List.of(spot, spot), null));
        assertThat(stored().get(0).get("spot", Document.class).keySet()).containsExactly("row", "level");
    }

    @Test
    void tooManyObjectsAreRefused() {
        Model<Venue> venues = model(Venue.class);
        store("{_id: 1, spot: {level: 999}}");
        List<Spot> spots =
                IntStream.range(0, 1001).mapToObj(i -> new Spot(null, null, i)).toList();
        assertThat(venues.count(in("spot", spots.subList(0, 1000)))).isOne();
        assertThatThrownBy(() -> venues.count(in("spot", spots)))
                .isInstanceOf(LimitExceededException.class)
                .hasMessageContaining("`spot`");
    }
}
