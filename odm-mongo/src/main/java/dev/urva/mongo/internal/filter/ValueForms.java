package dev.urva.mongo.internal.filter;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.codec.Decoder;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.codec.Reading;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.JavaScalars;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonInt64;
import org.bson.BsonObjectId;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.bson.types.ObjectId;

/** Lists the ways in which one value may be stored, today's first. */
public final class ValueForms {
    /** How many former names, and forms of each single value, are tried inside an object that is compared whole. */
    private static final int GENERATIONS = 3;

    /** Every order of five fields. Past that, only today's order is tried. */
    private static final int MAX_ORDERS = 120;

    static final int MAX_PERMUTED_FIELDS = 5;

    /** How many forms a list of ids may grow to. */
    private static final int MAX_FORMS = 20_000;

    private static final Pattern WHOLE_NUMBER = Pattern.compile("0|-?[1-9]\\d{0,17}");

    private ValueForms() {}

    /** Returns each of some values in all of its forms. */
    public static BsonArray ofAll(List<Node> nodes, List<BsonValue> values) {
        List<BsonValue> all = new ArrayList<>(values);
        for (Node node : nodes) {
            values.forEach(value -> of(node, value).stream().skip(1).forEach(all::add));
        }
        // Java takes two orders of fields for equal, and the server does not.
        Set<Object> seen = new HashSet<>();
        return new BsonArray(
                all.size() == values.size()
                        ? all
                        : all.stream()
                                .filter(form -> seen.add(form.isDocument() ? form.toString() : form))
                                .toList());
    }

    static List<BsonValue> of(Node node, BsonValue value) {
        if (!value.isArray() && (!value.isDocument() || node.pastArrays() instanceof ScalarNode)) {
            return ofSingle(node.pastArrays(), value);
        }
        Set<BsonValue> forms = new LinkedHashSet<>(List.of(value));
        boolean hasOthers = Nodes.reachable(node).stream()
                .anyMatch(inner -> Nodes.hasFormerNames(inner)
                        || inner.declared.hasForeignName
                        || (inner instanceof ScalarNode scalar && scalar.mayHoldObjectId()));
        for (int names = 0; hasOthers && names <= GENERATIONS; names++) {
            for (int values = 0; values <= GENERATIONS; values++) {
                forms.add(older(node, value, names, values));
            }
        }
        // The entries of a map load as the same in any order.
        return node.pastArrays() instanceof MapNode ? inAnyOrder(List.copyOf(forms)) : List.copyOf(forms);
    }

    static BsonArray inAnyOrder(List<BsonValue> objects) {
        return new BsonArray(
                objects.stream().mapToDouble(ValueForms::countOrders).sum() > MAX_FORMS
                        ? objects
                        : objects.stream()
                                .flatMap(each -> ordersOf(each).stream())
                                .toList());
    }

    private static List<BsonValue> ofSingle(Node node, BsonValue value) {
        if (!(node instanceof ScalarNode scalar)) {
            return List.of(value);
        }
        if (scalar.mayHoldObjectId()) {
            return ofId(value);
        }
        if (node.declared.hasChosenForm || node.valueType() == Locale.class) {
            return Stream.concat(Stream.of(value), usualForm(scalar, value).stream())
                    .distinct()
                    .toList();
        }
        if (!(scalar.hasFormerValues && value instanceof BsonString text)) {
            return List.of(value);
        }
        return Stream.concat(
                        Stream.of(value),
                        Bsons.map(node.declared.formerValuesOf(text.getValue()), BsonString::new).stream())
                .toList();
    }

    /** The form that a value has without {@code @StoredAs}, if that loads as the same; for a locale, its tag. */
    private static Optional<BsonValue> usualForm(ScalarNode node, BsonValue stored) {
        Object value = Decoder.read(node, stored, Reading.BARE);
        if (value == null || value instanceof Miscast) {
            return Optional.empty();
        }
        BsonValue usual = value instanceof Locale locale
                ? new BsonString(locale.toLanguageTag())
                : requireNonNull(JavaScalars.of(node.valueType())).toBson(value);
        return Optional.of(usual)
                .filter(form -> Encoder.toBson(node, Decoder.read(node, form, Reading.BARE))
                        .equals(stored));
    }

    /** Returns an id as text and as an ObjectId, if it can be both. An ObjectId loads as text in lower case. */
    private static List<BsonValue> ofId(BsonValue id) {
        if (id instanceof BsonObjectId objectId) {
            return List.of(id, new BsonString(objectId.getValue().toHexString()));
        }
        return id instanceof BsonString text
                        && ObjectId.isValid(text.getValue())
                        && text.getValue().equals(text.getValue().toLowerCase(Locale.ROOT))
                ? List.of(id, new BsonObjectId(new ObjectId(text.getValue())))
                : List.of(id);
    }

    private static BsonValue older(Node declared, BsonValue value, int names, int values) {
        Node node = declared.pastArrays();
        if (value instanceof BsonArray elements) {
            return Bsons.map(elements, element -> older(node, element, names, values));
        }
        if (!(value instanceof BsonDocument fields) || node instanceof ScalarNode) {
            return pick(ofSingle(node, value), values);
        }
        if (node instanceof MapNode map) {
            BsonDocument entries = new BsonDocument();
            fields.forEach((key, entry) -> entries.put(
                    map.key() == null
                            ? key
                            : pick(ofSingle(map.key(), new BsonString(key)), values)
                                    .asString()
                                    .getValue(),
                    older(map.entry(), entry, names, values)));
            return entries;
        }
        if (!(node instanceof ObjectNode object)) {
            return value;
        }
        Plan plan = object.plan().variantOf(fields);
        BsonDocument result = new BsonDocument();
        fields.forEach((name, field) -> {
            int slot = plan.slotOf(name);
            List<String> others = slot < 0 ? List.of() : plan.otherNames(slot);
            String older = names == 0 || others.isEmpty() ? name : pick(others, names - 1);
            result.put(older, slot < 0 ? field : older(plan.nodes[slot], field, names, values));
        });
        // The other mappers write the id first.
        BsonDocument ordered = result.containsKey(Plan.ID) && !fields.containsKey(Plan.ID)
                ? new BsonDocument(Plan.ID, result.get(Plan.ID))
                : new BsonDocument();
        ordered.putAll(result);
        return ordered;
    }

    private static <V> V pick(List<V> forms, int generation) {
        return forms.get(Math.min(generation, forms.size() - 1));
    }

    /**
     * Returns today's forms of a document's id, and then the others that load as the same. An id never changes, so it keeps the type and
     * the order of fields that it had when it was inserted.
     */
    public static List<BsonValue> ofDocumentId(List<Node> nodes, List<BsonValue> today) {
        Set<BsonValue> forms = new LinkedHashSet<>(ofAll(nodes, today));
        if (nodes.stream().anyMatch(ObjectNode.class::isInstance)) {
            return inAnyOrder(List.copyOf(forms));
        }
        if (nodes.stream().anyMatch(ScalarNode.class::isInstance)) {
            inOlderType(today.get(0)).ifPresent(forms::add);
        }
        return List.copyOf(forms);
    }

    private static Optional<BsonValue> inOlderType(BsonValue id) {
        Object value = Bsons.plain(id);
        if (value instanceof String text) {
            return Optional.of(text)
                    .filter(WHOLE_NUMBER.asMatchPredicate())
                    .map(digits -> new BsonInt64(Long.parseLong(digits)));
        }
        return value instanceof ObjectId || value instanceof UUID || value instanceof Number
                ? Optional.of(new BsonString(value.toString()))
                : Optional.empty();
    }

    /** The server compares objects field by field, in order. The given order comes first. */
    private static List<BsonValue> ordersOf(BsonValue value) {
        if (!(value instanceof BsonDocument fields) || fields.isEmpty() || countOrders(fields) > MAX_ORDERS) {
            return List.of(value);
        }
        List<BsonValue> orders = new ArrayList<>();
        fields.forEach((first, held) -> {
            BsonDocument others = fields.clone();
            others.remove(first);
            for (BsonValue head : ordersOf(held)) {
                for (BsonValue tail : ordersOf(others)) {
                    BsonDocument order = new BsonDocument(first, head);
                    order.putAll(tail.asDocument());
                    orders.add(order);
                }
            }
        });
        return orders;
    }

    private static double countOrders(BsonValue value) {
        double count = 1;
        int fields = 0;
        for (BsonValue held : value instanceof BsonDocument object ? object.values() : List.<BsonValue>of()) {
            count *= ++fields * countOrders(held);
        }
        return count;
    }
}
