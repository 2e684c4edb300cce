package dev.urva.internal.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Work on whole values that other modules need, whether they are documents or mapped objects. */
public final class Instances {
    private Instances() {}

    /** Returns a shallow copy of a mutable object, so that a failed save leaves the caller's as it was; anything else as it is. */
    public static Object workingCopy(Plan base, Object value) {
        Plan plan = base.planOf(value);
        Binding binding = plan.binding;
        int slot = plan.slotOf(Plan.ID);
        return binding != null && binding.isMutable() && slot >= 0
                ? binding.with(value, slot, binding.get(value, slot))
                : value;
    }

    /** Makes a mutable object equal to another, and returns what undoes that; null if the object is not mutable. */
    public static @Nullable Runnable copyInto(Plan base, Object source, Object target) {
        Plan plan = base.planOf(target);
        Binding binding = plan.binding;
        if (binding == null || !binding.isMutable() || source.getClass() != target.getClass()) {
            return null;
        }
        List<Runnable> undo = new ArrayList<>();
        for (int i = 0; i < plan.nodes.length; i++) {
            int slot = i;
            Object old = binding.get(target, slot);
            Object fresh = binding.get(source, slot);
            if (old == fresh || (plan.nodes[slot] instanceof ScalarNode && Objects.equals(old, fresh))) {
                continue;
            }
            binding.set(target, slot, fresh);
            undo.add(() -> binding.set(target, slot, old));
        }
        return () -> undo.forEach(Runnable::run);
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
