package dev.urva.mongo.internal.filter;

import dev.urva.error.LimitExceededException;
import dev.urva.internal.codec.LoadedDefaults;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.text.Display;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonNull;
import org.bson.BsonValue;

/**
 * Compares an object, a list, a set or a map part by part. The server compares bytes, so that the order of fields, a null or an unmapped
 * field would make it miss what loads as the same. Each place that is given has been reached, with nothing ahead.
 *
 * @param parts makes the conditions on the parts
 */
record WholeValues(StoredFormsFilter parts) {
    /** The server tries each object in turn on each document. */
    private static final int MAX_OBJECTS = 1000;

    private static final BsonDocument NOTHING = new BsonDocument("$exists", BsonBoolean.FALSE);

    /** Whether a list of a value's stored forms would not do. */
    boolean needsParts(Place place, Node node, BsonValue value) {
        if (node instanceof ArrayNode array) {
            if (!(value instanceof BsonArray elements)) {
                return array.element() instanceof ObjectNode && needsParts(place, array.element(), value);
            }
            // This stands for one of the inner lists, and no condition reaches into the fields of those.
            if (array.element() instanceof ArrayNode && !elements.stream().allMatch(BsonValue::isArray)) {
                return false;
            }
            return (isSet(array) && !elements.isEmpty() && canBeSought(place, array, elements))
                    || elements.stream()
                            .anyMatch(element -> needsParts(place, array.element(), element)
                                    || ValueForms.of(array.element(), element).size() > 1);
        }
        if (!(value instanceof BsonDocument fields)) {
            return false;
        }
        if (node instanceof MapNode map) {
            return (!(map.entry() instanceof ScalarNode) || fields.size() > ValueForms.MAX_PERMUTED_FIELDS)
                    && !fields.isEmpty()
                    && fields.keySet().stream().allMatch(Paths::isSafeKey)
                    && canCountKeys(place);
        }
        // Where unknown paths are kept, they are part of the value.
        return node instanceof ObjectNode object && object.plan().spec.unknown != Blueprint.Unknown.KEEP;
    }

    private static boolean isSet(ArrayNode array) {
        return Set.class.isAssignableFrom(array.valueType());
    }

    /** Whether one {@code $elemMatch} can ask for any of some elements. */
    private boolean canBeSought(Place place, ArrayNode array, List<BsonValue> elements) {
        return array.element() instanceof ScalarNode || areObjects(place, array.element(), elements);
    }

    boolean areObjects(Place place, Node node, List<BsonValue> values) {
        return node instanceof ObjectNode
                && !values.isEmpty()
                && values.stream().allMatch(value -> needsParts(place, node, value));
    }

    /** Only a {@code $jsonSchema} counts keys, and that names no position. */
    private boolean canCountKeys(Place place) {
        return parts.takesSchema()
                && !place.spelled().isEmpty()
                && Stream.of(Paths.split(place.spelled())).allMatch(segment -> Paths.index(segment) < 0);
    }

    /** Returns the condition that a place holds one of some values, each of which {@link #needsParts}. */
    BsonDocument anyOf(Place place, Node node, List<BsonValue> values) {
        if (values.size() > MAX_OBJECTS) {
            throw new LimitExceededException(
                    "Path `" + Display.line(place.path()) + "` is compared with more than " + MAX_OBJECTS
                            + " objects or lists at once; split them, or compare stored bytes with asStored(..)",
                    null);
        }
        List<BsonDocument> alternatives = new ArrayList<>();
        List<BsonValue> elements = new ArrayList<>();
        for (BsonValue value : values) {
            if (node instanceof ArrayNode && !value.isArray()) {
                elements.add(value);
            } else {
                alternatives.add(same(place, node, value));
            }
        }
        if (!elements.isEmpty()) {
            alternatives.add(withElement(place, elements, true));
        }
        return Clauses.anyOf(alternatives);
    }

    /** Returns a condition that follows from {@link #anyOf}, and lets the server use an index on the whole path. */
    BsonDocument indexBounds(Place place, Node node, List<BsonValue> values) {
        List<BsonValue> objects = values.stream()
                .map(value -> value instanceof BsonArray list && !list.isEmpty() ? list.get(0) : value)
                .toList();
        Node held = node instanceof ArrayNode array ? array.element() : node;
        if (!(held instanceof ObjectNode object && object.plan().spec.variants.isEmpty())
                || !areObjects(place, held, objects)) {
            return objects.stream().allMatch(BsonValue::isDocument)
                    ? Clauses.ofType(place.spelled(), "object")
                    : new BsonDocument();
        }
        List<BsonDocument> whole = objects.stream()
                .map(each -> withDefaults(object.plan(), each.asDocument()))
                .toList();
        return Clauses.anyOf(ObjectRanges.around(object.plan(), whole).stream()
                .map(range -> new BsonDocument(
                        place.spelled(), node instanceof ArrayNode ? new BsonDocument("$elemMatch", range) : range))
                .toList());
    }

    private BsonDocument same(Place place, Node node, BsonValue value) {
        if (node instanceof ObjectNode object) {
            return sameObject(place, object.plan(), value.asDocument());
        }
        if (node instanceof ArrayNode array) {
            return isSet(array) && canBeSought(place, array, value.asArray())
                    ? sameSet(place, value.asArray())
                    : sameList(place, value.asArray());
        }
        BsonDocument entries = value.asDocument();
        BsonDocument schema = new BsonDocument("maxProperties", new BsonInt32(entries.size()));
        String[] segments = Paths.split(place.spelled());
        for (int i = segments.length - 1; i >= 0; i--) {
            schema = new BsonDocument("properties", new BsonDocument(segments[i], schema));
        }
        return Clauses.all(Stream.concat(
                Stream.of(new BsonDocument("$jsonSchema", schema)),
                entries.entrySet().stream().map(entry -> member(place.to(entry.getKey()), entry.getValue()))));
    }

    private BsonDocument sameObject(Place place, Plan base, BsonDocument given) {
        Plan plan = base.variantOf(given);
        BsonDocument whole = withDefaults(plan, given);
        List<BsonDocument> conditions = new ArrayList<>();
        conditions.add(place.spelled().isEmpty() ? new BsonDocument() : Clauses.ofType(place.spelled(), "object"));
        if (!base.spec.variants.isEmpty()) {
            conditions.add(SubtypeConditions.of(place.spelled(), base, List.of(plan)));
        }
        plan.spec.paths.forEach((name, node) -> {
            // A load does not show a hidden path, so its absence says nothing.
            if (name.equals(plan.spec.discriminatorKey) || (node.declared.hidden && !given.containsKey(name))) {
                return;
            }
            Place field = place.to(name);
            BsonValue value = whole.get(name, BsonNull.VALUE);
            if (!value.isNull()) {
                conditions.add(equal(field, value));
            } else if (node instanceof ObjectNode object && object.isNested()) {
                conditions.add(Bsons.call("$or", parts.clause(field, NOTHING), equal(field, new BsonDocument())));
            } else {
                conditions.add(parts.clause(field, NOTHING));
            }
        });
        return Clauses.all(conditions.stream());
    }

    private static BsonDocument withDefaults(Plan plan, BsonDocument given) {
        BsonDocument whole = new BsonDocument();
        whole.putAll(given);
        for (int slot = 0; slot < plan.names.length; slot++) {
            BsonValue filled = given.containsKey(plan.names[slot]) ? null : LoadedDefaults.ofAbsent(plan, slot);
            if (filled != null) {
                whole.put(plan.names[slot], filled);
            }
        }
        return whole;
    }

    private BsonDocument sameList(Place place, BsonArray elements) {
        return Clauses.all(Stream.concat(
                Stream.of(new BsonDocument(place.spelled(), new BsonDocument("$size", new BsonInt32(elements.size())))),
                IntStream.range(0, elements.size())
                        .mapToObj(i -> member(place.to(String.valueOf(i)), elements.get(i)))));
    }

    private BsonDocument sameSet(Place place, BsonArray elements) {
        return Clauses.all(Stream.concat(
                elements.stream().map(element -> withElement(place, List.of(element), true)),
                Stream.of(Bsons.call("$nor", withElement(place, elements, false)))));
    }

    /** Returns the condition that an array has an element which is among some, or else one which is not. */
    private BsonDocument withElement(Place place, List<BsonValue> elements, boolean among) {
        BsonDocument asked = new BsonDocument(among ? "$in" : "$nin", new BsonArray(elements));
        return new BsonDocument(place.spelled(), new BsonDocument("$elemMatch", parts.element(place.behind(), asked)));
    }

    /** A list or a map keeps its nulls. */
    private BsonDocument member(Place place, BsonValue value) {
        return value.isNull() ? Clauses.ofType(place.key(), "null") : equal(place, value);
    }

    private BsonDocument equal(Place place, BsonValue value) {
        return parts.clause(place, new BsonDocument("$eq", value));
    }
}
