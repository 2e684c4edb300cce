package dev.urva.integration.scope;

import static dev.urva.schema.Types.array;
import static dev.urva.schema.Types.bool;
import static dev.urva.schema.Types.decimal;
import static dev.urva.schema.Types.int32;
import static dev.urva.schema.Types.map;
import static dev.urva.schema.Types.string;
import static dev.urva.schema.Types.subdocument;

import dev.urva.annotation.DefaultValue;
import dev.urva.annotation.FormerNames;
import dev.urva.document.Doc;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.schema.ClassSchema;
import dev.urva.schema.Schema;
import java.lang.reflect.Field;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.bson.Document;

/** One model in each way of declaring it, and documents in every form that loads. */
enum Venues {
    DOC,
    RECORD,
    RECORD_WITH_CONSTRUCTOR,
    CLASS;

    record Spot(
            String row,
            String seat,
            @FormerNames("floor") @DefaultValue("1") Integer level) {}

    record Venue(
            int id,
            @DefaultValue("100") Integer credit,
            int points,
            @DefaultValue("true") Boolean active,
            @FormerNames("name") @DefaultValue("b") String title,
            String note,
            BigDecimal price,
            @DefaultValue("reader") List<String> roles,
            Spot spot,
            Spot home,
            List<Spot> spots,
            Map<String, Integer> counts) {}

    record TidyVenue(
            int id,
            Integer credit,
            int points,
            Boolean active,
            @FormerNames("name") String title,
            String note,
            BigDecimal price,
            List<String> roles,
            Spot spot,
            Spot home,
            List<Spot> spots,
            Map<String, Integer> counts) {
        TidyVenue {
            credit = Objects.requireNonNullElse(credit, 100);
            active = Objects.requireNonNullElse(active, true);
            title = Objects.requireNonNullElse(title, "b");
            roles = roles == null ? List.of("reader") : List.copyOf(roles);
            home = Objects.requireNonNullElse(home, new Spot("a", "1", 1));
        }
    }

    static class MutableSpot {
        String row;
        String seat;

        @FormerNames("floor")
        Integer level = 1;

        static MutableSpot first() {
            MutableSpot spot = new MutableSpot();
            spot.row = "a";
            spot.seat = "1";
            return spot;
        }
    }

    static class MutableVenue {
        int id;
        Integer credit = 100;
        int points;
        Boolean active = true;

        @FormerNames("name")
        String title = "b";

        String note;
        BigDecimal price;
        List<String> roles = new ArrayList<>(List.of("reader"));
        MutableSpot spot;
        MutableSpot home = MutableSpot.first();
        List<MutableSpot> spots;
        Map<String, Integer> counts;
    }

    private static final List<String> SPOT_FIELDS = List.of("row", "seat", "level");

    private static final List<String> FIELDS =
            List.of("credit", "points", "active", "title", "note", "price", "roles", "spot", "home", "spots", "counts");

    Model<?> model(Odm odm) {
        return switch (this) {
            case DOC -> odm.model("Thing", schema());
            case RECORD -> typed(odm, Venue.class);
            case RECORD_WITH_CONSTRUCTOR -> typed(odm, TidyVenue.class);
            case CLASS -> typed(odm, MutableVenue.class);
        };
    }

    private static Model<?> typed(Odm odm, Class<?> type) {
        return odm.model(ClassSchema.builder(type)
                .collection("things")
                .converter(
                        BigDecimal.class,
                        Long.class,
                        amount -> amount.movePointRight(2).longValue(),
                        cents -> BigDecimal.valueOf(cents, 2))
                .build());
    }

    private static Schema schema() {
        Schema spot = Schema.builder()
                .withoutId()
                .path("row", string())
                .path("seat", string())
                .path("level", int32().formerNames("floor").defaultValue(1))
                .build();
        return Schema.builder()
                .path("_id", int32())
                .path("credit", int32().defaultValue(100))
                .path("points", int32().defaultValue(0))
                .path("active", bool().defaultValue(true))
                .path("title", string().formerNames("name").defaultValue("b"))
                .path("note", string())
                .path("price", decimal())
                .path("roles", array(string()).defaultValue(List.of("reader")))
                .path("spot", subdocument(spot))
                .path("home", subdocument(spot).defaultValue(Map.of("row", "a", "seat", "1")))
                .path("spots", array(subdocument(spot)))
                .path("counts", map(int32()))
                .build();
    }

    Document stored(int id, Random random) {
        Supplier<Object> spot = () -> spot(random);
        Document fields = new Document();
        put(fields, random, () -> pick(random, 0, 50, 100, 150), "credit");
        put(fields, random, () -> pick(random, -1, 0, 5), "points");
        // A primitive with null does not load.
        fields.remove("points", null);
        put(fields, random, random::nextBoolean, "active");
        put(fields, random, () -> pick(random, "a", "b", "bc"), "title", "name");
        put(fields, random, () -> pick(random, "a", "b"), "note");
        put(fields, random, () -> price(pick(random, 7L, 700L, 70_000L)), "price");
        put(fields, random, () -> some(random, () -> pick(random, "reader", "writer")), "roles");
        put(fields, random, spot, "spot");
        put(fields, random, spot, "home");
        put(fields, random, () -> some(random, spot), "spots");
        put(fields, random, () -> shuffled(new Document("x", random.nextInt(2)).append("y", 1), random), "counts");
        return shuffled(fields.append("legacy", id), random).append("_id", id);
    }

    private Object price(long cents) {
        return this == DOC ? BigDecimal.valueOf(cents, 2) : cents;
    }

    private static Document spot(Random random) {
        Document fields = new Document();
        put(fields, random, () -> "a", "row");
        put(fields, random, () -> pick(random, "1", "1", "2"), "seat");
        put(fields, random, () -> pick(random, 1, 1, 2), "level", "floor");
        if (random.nextInt(3) == 0) {
            fields.put("aisle", random.nextInt(2));
        }
        return shuffled(fields, random);
    }

    /** Stores a value under one of its names, or null, or nothing. */
    private static void put(Document fields, Random random, Supplier<Object> value, String... names) {
        int form = random.nextInt(8);
        if (form > 1) {
            fields.put(pick(random, names), form == 2 ? null : value.get());
        }
    }

    private static List<Object> some(Random random, Supplier<Object> element) {
        return Stream.generate(element).limit(random.nextInt(4)).toList();
    }

    private static Document shuffled(Document fields, Random random) {
        List<String> names = new ArrayList<>(fields.keySet());
        Collections.shuffle(names, random);
        Document shuffled = new Document();
        names.forEach(name -> shuffled.put(name, fields.get(name)));
        return shuffled;
    }

    @SafeVarargs
    static <V> V pick(Random random, V... choices) {
        return choices[random.nextInt(choices.length)];
    }

    /** Returns a field of a loaded value, as the program sees it. */
    static Object get(Object loaded, String name) {
        if (loaded instanceof Doc doc) {
            return doc.get(name.equals("id") ? "_id" : name);
        }
        try {
            Field field = loaded.getClass().getDeclaredField(name);
            field.setAccessible(true);
            return field.get(loaded);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Returns a loaded venue as maps and lists that can be changed, and that are equal if the values are. */
    static Map<String, Object> plain(Object venue) {
        return fieldsOf(venue, FIELDS);
    }

    static Object plainValue(Object value) {
        if (value instanceof List<?> elements) {
            return new ArrayList<>(elements.stream().map(Venues::plainValue).toList());
        }
        if (value instanceof Doc || value instanceof Spot || value instanceof MutableSpot) {
            return fieldsOf(value, SPOT_FIELDS);
        }
        if (value instanceof Map<?, ?> entries) {
            return new TreeMap<Object, Object>(entries);
        }
        return value instanceof BigDecimal amount ? amount.stripTrailingZeros() : value;
    }

    private static Map<String, Object> fieldsOf(Object loaded, List<String> names) {
        Map<String, Object> fields = new TreeMap<>();
        names.forEach(name -> fields.compute(name, (unused, none) -> plainValue(get(loaded, name))));
        return fields;
    }
}
