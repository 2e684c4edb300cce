package dev.urva.integration.scope;

import static com.mongodb.client.model.Filters.all;
import static com.mongodb.client.model.Filters.and;
import static com.mongodb.client.model.Filters.elemMatch;
import static com.mongodb.client.model.Filters.empty;
import static com.mongodb.client.model.Filters.eq;
import static com.mongodb.client.model.Filters.exists;
import static com.mongodb.client.model.Filters.gte;
import static com.mongodb.client.model.Filters.in;
import static com.mongodb.client.model.Filters.lt;
import static com.mongodb.client.model.Filters.ne;
import static com.mongodb.client.model.Filters.nin;
import static com.mongodb.client.model.Filters.nor;
import static com.mongodb.client.model.Filters.not;
import static com.mongodb.client.model.Filters.or;
import static com.mongodb.client.model.Filters.regex;
import static com.mongodb.client.model.Filters.size;
import static com.mongodb.client.model.Sorts.ascending;
import static dev.urva.integration.scope.Venues.pick;
import static dev.urva.integration.scope.Venues.plainValue;
import static dev.urva.mongo.Options.enforceSchema;
import static org.assertj.core.api.Assertions.assertThat;

import com.mongodb.client.model.UpdateManyModel;
import com.mongodb.client.model.Updates;
import dev.urva.integration.support.DatabaseTest;
import dev.urva.mongo.Model;
import dev.urva.test.NeedsRealServer;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.conversions.Bson;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Holds seeded random filters and updates to the same predicates and changes in Java, on the values that a load shows.
 * {@code -Durva.test.rounds=N} makes it longer.
 */
@NeedsRealServer("pipeline updates")
class LoadedValuesPropertyTest extends DatabaseTest {
    private static final int ROUNDS = Integer.getInteger("urva.test.rounds", 10);

    private record Condition(Bson filter, Predicate<Map<String, Object>> holds) {}

    private record Change(Bson update, Predicate<Map<String, Object>> applies, Consumer<Map<String, Object>> make) {}

    private Venues shape;
    private Model<?> venues;
    private Random random;
    private List<?> loaded;

    @ParameterizedTest
    @EnumSource
    void filterSelectsWhatItsPredicateSelectsAmongTheLoadedValues(Venues each) {
        int telling = 0;
        for (int seed = 0; seed < ROUNDS; seed++) {
            start(each, seed, 40);
            if (seed == ROUNDS / 2) {
                Stream.of("credit", "title", "roles", "spot", "home.level", "spots", "spots.level")
                        .forEach(path -> things.createIndex(ascending(path)));
            }
            Map<Object, Map<String, Object>> values = load();
            for (int step = 0; step < 60; step++) {
                Condition condition = condition(2);
                List<Object> expected = values.keySet().stream()
                        .filter(id -> condition.holds().test(values.get(id)))
                        .toList();
                assertThat(venues.find(condition.filter()).map(venue -> Venues.get(venue, "id")))
                        .as("seed %s, step %s: %s", seed, step, condition.filter())
                        .containsExactlyInAnyOrderElementsOf(expected);
                telling += expected.isEmpty() || expected.size() == values.size() ? 0 : 1;
            }
        }
        assertThat(telling).as("filters that select some, and not all").isGreaterThan(ROUNDS * 30);
    }

    @ParameterizedTest
    @EnumSource
    void updateMakesWhatItsChangeMakesOfTheLoadedValue(Venues each) {
        for (int seed = 0; seed < ROUNDS * 15; seed++) {
            start(each, seed, 8);
            Map<Object, Map<String, Object>> expected = load();
            Change change = change();
            List<Object> ids = expected.keySet().stream()
                    .filter(id -> change.applies().test(expected.get(id)))
                    .toList();
            ids.forEach(id -> change.make().accept(expected.get(id)));
            int route = random.nextInt(4);
            switch (route) {
                case 0 -> ids.forEach(id -> venues.updateOne(eq(id), change.update(), enforceSchema()));
                case 1 -> ids.forEach(id -> venues.findOneAndUpdate(eq(id), change.update(), enforceSchema()));
                case 2 -> venues.updateMany(in("_id", ids), change.update(), enforceSchema());
                default ->
                    venues.bulkWrite(List.of(new UpdateManyModel<>(in("_id", ids), change.update())), enforceSchema());
            }
            assertThat(load())
                    .as("seed %s, route %s: %s", seed, route, change.update())
                    .isEqualTo(expected);
            assertThat(things.countDocuments(exists("legacy"))).isEqualTo(expected.size());
        }
    }

    private void start(Venues each, int seed, int count) {
        venues = venues == null ? each.model(odm) : venues;
        shape = each;
        random = new Random(new Random(seed).nextLong());
        things.deleteMany(empty());
        things.insertMany(IntStream.range(0, count)
                .mapToObj(id -> each.stored(id, random))
                .toList());
        loaded = venues.find(empty()).toList();
    }

    private Map<Object, Map<String, Object>> load() {
        Map<Object, Map<String, Object>> values = new TreeMap<>();
        venues.find(empty()).forEach(venue -> values.put(Venues.get(venue, "id"), Venues.plain(venue)));
        return values;
    }

    private Condition condition(int depth) {
        if (depth == 0 || random.nextInt(3) > 0) {
            // The filter of a schema sees no defaults, except inside an object that is compared whole.
            return shape == Venues.DOC || random.nextInt(3) == 0 ? onWholeValue() : onSingleValue();
        }
        Condition a = condition(depth - 1);
        Condition b = condition(depth - 1);
        return pick(
                random,
                new Condition(and(a.filter(), b.filter()), a.holds().and(b.holds())),
                new Condition(or(a.filter(), b.filter()), a.holds().or(b.holds())),
                new Condition(
                        nor(a.filter(), b.filter()), a.holds().or(b.holds()).negate()));
    }

    private Condition onWholeValue() {
        Object x = someSpot();
        Object y = someSpot();
        String path = shape == Venues.DOC ? pick(random, "spot", "spots") : pick(random, "spot", "home", "spots");
        Predicate<Map<String, Object>> hasX = any(path, plainValue(x)::equals);
        Predicate<Map<String, Object>> hasY = any(path, plainValue(y)::equals);
        String container = pick(random, "spots", "counts");
        Object whole = loaded.stream()
                .map(venue -> Venues.get(venue, container))
                .filter(value -> value != null && !value.equals(List.of()))
                .skip(random.nextInt(5))
                .findFirst()
                .orElseThrow();
        Predicate<Map<String, Object>> isWhole = venue -> plainValue(whole).equals(venue.get(container));
        return pick(
                random,
                new Condition(eq(path, x), hasX),
                new Condition(ne(path, x), hasX.negate()),
                new Condition(in(path, x, y), hasX.or(hasY)),
                new Condition(nin(path, x, y), hasX.or(hasY).negate()),
                new Condition(all(path, x, y), hasX.and(hasY)),
                new Condition(eq(container, whole), isWhole),
                new Condition(ne(container, whole), isWhole.negate()));
    }

    private Condition onSingleValue() {
        String number = pick(random, "credit", "points", "price", "spot.level", "home.level", "spots.level");
        Number n = number.equals("price")
                ? pick(random, 7, 700L, 7.005, new BigDecimal("7.00"), new BigDecimal("0.07"))
                : pick(random, 0, 1, 2, 100);
        Number m = pick(random, 1, 2, 101);
        String text = pick(random, "title", "note", "roles", "spot.row", "home.seat", "spots.seat");
        String word = pick(random, "a", "b", "1", "reader");
        String optional = pick(random, "credit", "points", "title", "note", "spot", "home", "home.row", "spot.level");
        Predicate<Map<String, Object>> isThere = any(optional, Objects::nonNull);
        Predicate<Map<String, Object>> atLeast = any(number, value -> value != null && compare(value, n) >= 0);
        Predicate<Map<String, Object>> below = any(number, value -> value != null && compare(value, m) < 0);
        Predicate<Map<String, Object>> equal = any(number, value -> value != null && compare(value, n) == 0);
        boolean flag = random.nextBoolean();
        int length = random.nextInt(3);
        return pick(
                random,
                new Condition(eq(number, n), equal),
                new Condition(ne(number, n), equal.negate()),
                new Condition(gte(number, n), atLeast),
                new Condition(not(gte(number, n)), atLeast.negate()),
                new Condition(lt(number, m), below),
                new Condition(and(gte(number, n), lt(number, m)), atLeast.and(below)),
                new Condition(eq(text, word), any(text, word::equals)),
                new Condition(
                        nin(text, word, "bc"),
                        any(text, value -> word.equals(value) || "bc".equals(value))
                                .negate()),
                new Condition(
                        regex(text, "^" + word),
                        any(text, value -> value != null && value.toString().startsWith(word))),
                new Condition(
                        ne("active", flag),
                        any("active", value -> Objects.equals(value, flag)).negate()),
                new Condition(exists(optional, flag), flag ? isThere : isThere.negate()),
                new Condition(eq(optional, null), isThere.negate()),
                new Condition(ne(optional, null), isThere),
                new Condition(in(optional, Arrays.asList((Object) null)), isThere.negate()),
                new Condition(
                        size("roles", length),
                        venue -> venue.get("roles") instanceof List<?> roles && roles.size() == length),
                new Condition(
                        elemMatch("spots", and(eq("level", 1), exists("row", flag))),
                        any(
                                "spots",
                                spot -> spot instanceof Map<?, ?> fields
                                        && Objects.equals(fields.get("level"), 1)
                                        && fields.containsKey("row") == flag)));
    }

    private Change change() {
        Object x = someSpot();
        String role = pick(random, "reader", "writer");
        String holder = pick(random, "spot", "home");
        String number = pick(random, "credit", "points", holder + ".level");
        Predicate<Map<String, Object>> hasNumber = any(number, Objects::nonNull);
        Predicate<Map<String, Object>> hasRoles = venue -> venue.get("roles") != null;
        Predicate<Map<String, Object>> hasSpots = venue -> venue.get("spots") != null;
        BigDecimal amount = new BigDecimal("1.50");
        return pick(
                random,
                new Change(Updates.inc(number, 10), hasNumber, at(number, value -> (int) value + 10)),
                new Change(Updates.mul(number, 3), hasNumber, at(number, value -> (int) value * 3)),
                new Change(Updates.min(number, 2), hasNumber, at(number, value -> Math.min((int) value, 2))),
                new Change(Updates.max(number, -1), hasNumber, at(number, value -> Math.max((int) value, -1))),
                new Change(
                        Updates.set("price", 700.00),
                        venue -> true,
                        at("price", value -> plainValue(new BigDecimal(700)))),
                new Change(
                        Updates.inc("price", amount),
                        any("price", Objects::nonNull),
                        at("price", value -> plainValue(amount.add((BigDecimal) value)))),
                new Change(Updates.set("title", "c"), venue -> true, at("title", value -> "c")),
                new Change(Updates.set("note", null), venue -> true, at("note", value -> null)),
                new Change(
                        Updates.set(holder + ".seat", "9"),
                        any(holder, Objects::nonNull),
                        at(holder + ".seat", value -> "9")),
                new Change(Updates.push("roles", role), hasRoles, inList("roles", list -> list.add(role))),
                new Change(Updates.addToSet("roles", role), hasRoles, inList("roles", list -> addOnce(list, role))),
                new Change(Updates.pull("roles", role), hasRoles, inList("roles", list -> list.removeIf(role::equals))),
                new Change(
                        Updates.popFirst("roles"),
                        any("roles", Objects::nonNull),
                        inList("roles", list -> list.remove(0))),
                new Change(
                        Updates.set("roles.0", "x"),
                        any("roles", Objects::nonNull),
                        inList("roles", list -> list.set(0, "x"))),
                new Change(
                        Updates.addToSet("spots", x),
                        venue -> hasSpots.test(venue) && Venues.get(x, "level") != null,
                        inList("spots", list -> addOnce(list, plainValue(x)))),
                new Change(
                        Updates.pull("spots", x),
                        hasSpots,
                        inList("spots", list -> list.removeIf(plainValue(x)::equals))),
                new Change(
                        Updates.pullAll("spots", List.of(x)),
                        hasSpots,
                        inList("spots", list -> list.removeIf(plainValue(x)::equals))),
                new Change(
                        Updates.inc("spots.$[].level", 1),
                        hasSpots.and(any("spots.level", Objects::isNull).negate()),
                        inList(
                                "spots",
                                list -> list.forEach(spot ->
                                        at("level", value -> (int) value + 1).accept(fieldsOf(spot))))));
    }

    private Object someSpot() {
        List<?> spots = loaded.stream()
                .flatMap(venue -> Stream.concat(
                        Stream.ofNullable(Venues.get(venue, "spot")),
                        Venues.get(venue, "spots") instanceof List<?> list ? list.stream() : Stream.empty()))
                .toList();
        return spots.get(random.nextInt(spots.size()));
    }

    private static int compare(Object value, Number bound) {
        return new BigDecimal(value.toString()).compareTo(new BigDecimal(bound.toString()));
    }

    /** Holds if the value at a path, or that of any element on it, passes a test. */
    private static Predicate<Map<String, Object>> any(String path, Predicate<Object> test) {
        return venue -> valuesAt(venue, List.of(path.split("\\.", -1))).anyMatch(test);
    }

    private static Stream<Object> valuesAt(Object value, List<String> path) {
        if (value instanceof List<?> elements) {
            return elements.stream().flatMap(element -> valuesAt(element, path));
        }
        return path.isEmpty() || value == null
                ? Stream.of(value)
                : valuesAt(fieldsOf(value).get(path.get(0)), path.subList(1, path.size()));
    }

    private static Consumer<Map<String, Object>> at(String path, UnaryOperator<Object> change) {
        String[] names = path.split("\\.", -1);
        return venue -> (names.length == 1 ? venue : fieldsOf(venue.get(names[0])))
                .compute(names[names.length - 1], (name, value) -> change.apply(value));
    }

    private static Consumer<Map<String, Object>> inList(String path, Consumer<List<Object>> change) {
        return at(path, value -> {
            List<Object> list = new ArrayList<>((List<?>) value);
            change.accept(list);
            return list;
        });
    }

    private static void addOnce(List<Object> list, Object element) {
        if (!list.contains(element)) {
            list.add(element);
        }
    }

    @SuppressWarnings("unchecked") // Venues makes them so.
    private static Map<String, Object> fieldsOf(Object object) {
        return (Map<String, Object>) object;
    }
}
