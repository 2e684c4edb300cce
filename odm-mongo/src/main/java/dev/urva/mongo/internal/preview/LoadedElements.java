package dev.urva.mongo.internal.preview;

import dev.urva.internal.codec.Decoder;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.codec.Reading;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.mongo.internal.write.Effect;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Compares the objects and lists in an array as a load shows them. The server's {@code $addToSet} compares their stored forms. */
public record LoadedElements(Node element) {
    /** Returns null unless an effect adds objects or lists to a set. */
    public static @Nullable LoadedElements addedBy(Plan plan, Effect effect) {
        return effect.operator().equals("$addToSet")
                        && plan.resolve(effect.path()).node() instanceof ArrayNode array
                        && !(array.element() instanceof ScalarNode)
                        && effect.added().stream().anyMatch(each -> each.isDocument() || each.isArray())
                ? new LoadedElements(array.element())
                : null;
    }

    /** Returns those of some values that load neither as a stored element does, nor as an earlier one. */
    public BsonArray newAmong(List<BsonValue> added, List<BsonValue> stored) {
        Set<Object> known = new HashSet<>();
        stored.forEach(each -> known.add(loaded(each)));
        return new BsonArray(
                added.stream().filter(each -> known.add(loaded(each))).toList());
    }

    private Object loaded(BsonValue stored) {
        Object value = Decoder.read(element, stored, Reading.LOAD);
        return value instanceof Miscast ? stored : comparable(element, Encoder.toBson(element, value));
    }

    /** Leaves out nulls and unmapped fields, and the order of fields and of a set's members. */
    private static Object comparable(Node node, BsonValue value) {
        Node member = node.member();
        if (member != null && value instanceof BsonArray elements) {
            List<Object> each =
                    elements.stream().map(item -> comparable(member, item)).toList();
            return Set.class.isAssignableFrom(node.valueType()) ? Set.copyOf(each) : each;
        }
        Map<String, Object> parts = new HashMap<>();
        if (member != null && value instanceof BsonDocument entries) {
            entries.forEach((key, entry) -> parts.put(key, comparable(member, entry)));
        } else if (node instanceof ObjectNode object && value instanceof BsonDocument fields) {
            Blueprint spec = object.plan().variantOf(fields).spec;
            fields.forEach((name, field) -> {
                if (!field.isNull() && (spec.paths.containsKey(name) || spec.unknown == Blueprint.Unknown.KEEP)) {
                    parts.put(name, comparable(spec.paths.getOrDefault(name, MixedNode.PLAIN), field));
                }
            });
        } else {
            return value;
        }
        return parts;
    }
}
