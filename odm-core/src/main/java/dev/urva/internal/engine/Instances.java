package dev.urva.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.urva.document.Doc;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Work on whole values that other modules need, whether they are documents or mapped objects. */
public final class Instances {
    private Instances() {}

    /** Returns a shallow copy of a mutable object, which can be stamped without changing the caller's; anything else as it is. */
    public static Object workingCopy(Plan base, Object value) {
        Plan plan = base.planOf(value);
        return plan.isMutableClass() ? copyWith(plan, value, Map.of()) : value;
    }

    /** Returns a copy of a mapped object with some slots changed, or a miscast if one of the new values is. */
    static Object copyWith(Plan plan, Object instance, Map<Integer, @Nullable Object> changes) {
        if (changes.values().stream().noneMatch(value -> value instanceof Miscast || value instanceof Gap)) {
            return requireNonNull(plan.binding).with(instance, changes);
        }
        @Nullable Object[] values = plan.blankValues();
        Arrays.setAll(values, slot -> changes.getOrDefault(slot, plan.valueAt(instance, slot)));
        return Miscast.ofPartial(new DocImpl(plan, values, null, true));
    }

    /** Returns the object to go on with after a hook returned {@code result}: the caller's own with that content, if it is mutable. */
    public static Object reunited(Plan base, Object given, Object result) {
        Plan plan = base.planOf(given);
        if (given == result || !plan.isMutableClass() || given.getClass() != result.getClass()) {
            return result;
        }
        Binding binding = requireNonNull(plan.binding);
        for (int slot = 0; slot < plan.nodes.length; slot++) {
            binding.set(given, slot, binding.get(result, slot));
        }
        return given;
    }

    /** Visits a value and all values in it, each with its node. A container in a Mixed path comes with the node that walks it. */
    static void forEachValue(Node node, @Nullable Object value, BiConsumer<Node, Object> visitor) {
        walk(node, value, 1, visitor);
    }

    private static void walk(Node declared, @Nullable Object value, int level, BiConsumer<Node, Object> visitor) {
        if (value == null || value instanceof Gap || value instanceof Miscast) {
            return;
        }
        Node node = declared instanceof MixedNode mixed
                ? Objects.requireNonNullElse(mixed.containerOf(value), declared)
                : declared;
        if (node instanceof ScalarNode
                || node instanceof MixedNode
                || (value instanceof Doc && node instanceof MapNode)) {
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
            if (value instanceof DocImpl doc) {
                walk(MixedNode.TRACKED, doc.extras, level, visitor);
            }
        }
    }

    /** Visits each value that a path reaches, going through every element of the arrays and maps on the way and at its end. */
    public static void forEachAt(
            Node node, @Nullable Object held, List<String> path, BiConsumer<Node, Object> visitor) {
        Object value = Miscast.visible(held);
        if (value == null || value instanceof Gap) {
            return;
        }
        if (node instanceof ArrayNode array) {
            ArrayNode.elements(value).forEach(item -> forEachAt(array.element(), item, path, visitor));
        } else if (node instanceof MapNode map) {
            MapNode.entries(value).forEach((key, entry) -> {
                if (path.isEmpty() || path.get(0).equals("$") || path.get(0).equals(MapNode.keyText(key))) {
                    forEachAt(map.entry(), entry, rest(path), visitor);
                }
            });
        } else if (path.isEmpty()) {
            visitor.accept(node, value);
        } else if (node instanceof ObjectNode object) {
            Plan plan = object.plan().planOf(value);
            int slot = plan.slotOf(path.get(0));
            if (slot >= 0) {
                forEachAt(plan.nodes[slot], plan.valueAt(value, slot), rest(path), visitor);
            }
        }
    }

    private static List<String> rest(List<String> path) {
        return path.isEmpty() ? path : path.subList(1, path.size());
    }
}
