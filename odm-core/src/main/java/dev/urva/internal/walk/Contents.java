package dev.urva.internal.walk;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Binding;
import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A copy of the members of an object, array or map, whether it is a document's or a mapped object's.
 *
 * @param plan that of an object; null for an array or map
 * @param keys those of a map; otherwise empty
 * @param values in their order; the caller may put others in their place
 */
public record Contents(Node node, @Nullable Plan plan, List<@Nullable Object> keys, List<@Nullable Object> values) {
    /** Returns null for a single value, and for a gap. A container in a Mixed path gets the node that walks it. */
    public static @Nullable Contents of(Node declared, @Nullable Object value) {
        if (value == null || value instanceof NoValue || value instanceof Miscast) {
            return null;
        }
        Node node = declared instanceof MixedNode mixed ? mixed.containerOf(value) : declared;
        if (node instanceof ArrayNode) {
            return new Contents(node, null, Collections.emptyList(), new ArrayList<>(ArrayNode.elements(value)));
        }
        if (node instanceof ObjectNode object) {
            Plan plan = object.plan().planOf(value);
            @Nullable Object[] slots = plan.blankValues();
            Arrays.setAll(slots, slot -> plan.valueAt(value, slot));
            return new Contents(node, plan, Collections.emptyList(), Arrays.asList(slots));
        }
        if (node instanceof MapNode && value instanceof Map) {
            Map<?, ?> entries = new LinkedHashMap<>(MapNode.entries(value));
            return new Contents(node, null, new ArrayList<>(entries.keySet()), new ArrayList<>(entries.values()));
        }
        return null;
    }

    /** Visits a value and all values in it, each with its node. */
    public static void forEach(Node node, @Nullable Object value, BiConsumer<Node, Object> visitor) {
        forEach(node, value, 1, visitor);
    }

    private static void forEach(Node node, @Nullable Object value, int level, BiConsumer<Node, Object> visitor) {
        if (value == null || value instanceof NoValue || value instanceof Miscast) {
            return;
        }
        Contents contents = of(node, value);
        visitor.accept(contents == null ? node : contents.node, value);
        if (contents == null) {
            return;
        }
        Limits.checkDepth(level);
        for (int i = 0; i < contents.values.size(); i++) {
            forEach(contents.nodeAt(i), contents.values.get(i), level + 1, visitor);
        }
        Binding binding = contents.plan == null ? null : contents.plan.binding;
        if (binding != null && binding.unknownNode() != null) {
            forEach(binding.unknownNode(), binding.unknownFields(value), level, visitor);
        }
    }

    public Node nodeAt(int index) {
        return plan != null ? plan.nodes[index] : requireNonNull(node.member());
    }

    /** Returns the segment by which a stored path names a member. */
    public String nameAt(int index) {
        return plan != null
                ? plan.names[index]
                : node instanceof MapNode map ? map.nameOf(keys.get(index)) : String.valueOf(index);
    }

    /** Returns the index of the member that a segment names, or -1. */
    public int indexOf(String segment) {
        if (node instanceof MapNode map) {
            return keys.stream().map(MapNode::keyText).toList().indexOf(map.keyOf(segment));
        }
        int index = plan != null ? plan.slotOf(segment) : Paths.index(segment);
        return index < values.size() ? index : -1;
    }

    /** Makes a new array or map of these members, or a miscast if it cannot hold them. */
    Object rebuilt() {
        if (node instanceof ArrayNode array) {
            return array.finish(values);
        }
        Map<String, @Nullable Object> entries = new LinkedHashMap<>();
        IntStream.range(0, values.size()).forEach(i -> entries.put(nameAt(i), values.get(i)));
        return ((MapNode) node).finish(entries);
    }

    /** Puts these members in place of those of an array or map; returns false if it is unmodifiable. */
    @SuppressWarnings("unchecked") // The members came from this holder, or stand for those that did.
    public boolean refill(Object holder) {
        Object plain = holder instanceof ArrayNode.View list
                ? list.items
                : holder instanceof MapNode.View map ? map.entries : holder;
        try {
            if (plain instanceof Map<?, ?> map) {
                map.clear();
                for (int i = 0; i < values.size(); i++) {
                    ((Map<@Nullable Object, @Nullable Object>) map).put(keys.get(i), values.get(i));
                }
            } else if (plain instanceof List<?> list && list.size() == values.size()) {
                Collections.copy((List<@Nullable Object>) list, values);
            } else if (plain instanceof Collection<?> collection) {
                collection.clear();
                ((Collection<@Nullable Object>) collection).addAll(values);
            } else {
                IntStream.range(0, values.size()).forEach(i -> Array.set(plain, i, values.get(i)));
            }
            return true;
        } catch (UnsupportedOperationException unmodifiable) {
            return false;
        }
    }
}
