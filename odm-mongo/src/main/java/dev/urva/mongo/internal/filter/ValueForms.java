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
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonObjectId;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.bson.types.ObjectId;

/** Lists the ways in which one value may be stored, today's first. */
public final class ValueForms {
    /** How many former names, and forms of each single value, are tried inside an object that is compared whole. */
    private static final int GENERATIONS = 3;

    private ValueForms() {}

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
        return List.copyOf(forms);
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
        return !(scalar.hasFormerValues && value instanceof BsonString text)
                ? List.of(value)
                : Stream.<BsonValue>concat(
                                Stream.of(text),
                                node.declared.formerValuesOf(text.getValue()).stream()
                                        .map(BsonString::new))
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
    public static List<BsonValue> ofId(BsonValue id) {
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
            result.put(
                    slot < 0
                            ? name
                            : pick(
                                    Stream.concat(Stream.of(name), plan.otherNames(slot).stream())
                                            .toList(),
                                    names),
                    slot < 0 ? field : older(plan.nodes[slot], field, names, values));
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
}
