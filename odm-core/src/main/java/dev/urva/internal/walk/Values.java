package dev.urva.internal.walk;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Walks the values in a document or mapped object. */
public final class Values {
    private Values() {}

    /** Visits a value and all values in it, each with its node. A container in a Mixed path comes with the node that walks it. */
    public static void forEach(Node node, @Nullable Object value, BiConsumer<Node, Object> visitor) {
        walk(node, value, 1, visitor);
    }

    private static void walk(Node declared, @Nullable Object value, int level, BiConsumer<Node, Object> visitor) {
        if (value == null || value instanceof NoValue || value instanceof Miscast) {
            return;
        }
        Node node = declared instanceof MixedNode mixed
                ? Objects.requireNonNullElse(mixed.containerOf(value), declared)
                : declared;
        if (node instanceof ScalarNode
                || node instanceof MixedNode
                || (node instanceof MapNode && !(value instanceof Map))) {
            visitor.accept(declared, value);
            return;
        }
        Limits.checkDepth(level);
        visitor.accept(node, value);
        if (node instanceof ArrayNode array) {
            ArrayNode.elements(value).forEach(item -> walk(array.element(), item, level + 1, visitor));
        } else if (node instanceof MapNode map) {
            MapNode.entries(value).values().forEach(entry -> walk(map.entry(), entry, level + 1, visitor));
        } else {
            Plan plan = ((ObjectNode) node).plan().planOf(value);
            for (int slot = 0; slot < plan.nodes.length; slot++) {
                walk(plan.nodes[slot], plan.valueAt(value, slot), level + 1, visitor);
            }
            if (plan.binding.unknownNode() != null) {
                walk(requireNonNull(plan.binding.unknownNode()), plan.binding.unknownFields(value), level, visitor);
            }
        }
    }
}
