package dev.urva.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.scalar.CastException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Brings a mapped object into the form that storing and loading it would give: times cut to milliseconds, defaults in place
 * of null. What cannot be stored becomes a {@link Miscast}. What does not differ stays the same instance.
 */
public final class Settling {
    /** Changes nothing that it is given. */
    public static final Settling COPYING = new Settling(false, Precedent.NONE);

    final Precedent precedent;
    private final boolean inPlace;

    /** Counts the objects that were changed in place, as that may have changed their hash codes. */
    private int edits;

    private Settling(boolean inPlace, Precedent precedent) {
        this.inPlace = inPlace;
        this.precedent = precedent;
    }

    /** Changes mutable objects and their collections in place, so that the caller's references to them stay good. For one thread. */
    public static Settling inPlace(Precedent precedent) {
        return new Settling(true, precedent);
    }

    /** Returns the settled object. A document is in that form already. */
    public Object of(Plan plan, Object value) {
        return plan.isTyped() && plan.adjusts() ? object(plan, value, 1) : value;
    }

    /** {@code open} says whether a collection's owner is mutable, and so whether the collection may be changed. */
    @Nullable
    Object value(Node node, @Nullable Object value, int level, boolean open) {
        if (value == null || !node.adjusts()) {
            return value;
        }
        if (node instanceof ObjectNode object) {
            return object(object.plan(), value, level + 1);
        }
        if (node instanceof ArrayNode array) {
            return elements(array, value, level + 1, open);
        }
        if (node instanceof MapNode map) {
            return entries(map, value, level + 1, open);
        }
        if (node instanceof MixedNode mixed && isAsLoaded(value)) {
            return value(requireNonNull(mixed.containerOf(value)), value, level, open);
        }
        Object settled = node.cast(value, level);
        return value.equals(settled) ? value : settled;
    }

    /** Any other container in a Mixed path comes back as one of these. */
    private static boolean isAsLoaded(Object value) {
        return !(value instanceof Container)
                && (value instanceof List
                        || (value instanceof Map<?, ?> map
                                && map.keySet().stream().allMatch(String.class::isInstance)));
    }

    Object object(Plan base, Object instance, int level) {
        Limits.checkDepth(level);
        Plan plan = base.planOf(instance);
        boolean open = inPlace && plan.isMutableClass();
        Map<Integer, @Nullable Object> changes = null;
        for (int slot = 0; slot < plan.nodes.length; slot++) {
            Node node = plan.nodes[slot];
            boolean hasDefault = node.declared.defaultValue != null && !node.declared.generated;
            if (!hasDefault && !node.adjusts()) {
                continue;
            }
            Object value = plan.valueAt(instance, slot);
            Object settled =
                    value != Gap.ABSENT ? value(node, value, level, open) : hasDefault ? node.newDefault(level) : value;
            if (settled != value) {
                changes = changes == null ? new HashMap<>() : changes;
                changes.put(slot, settled);
            }
        }
        if (changes == null) {
            return instance;
        }
        if (!open || changes.values().stream().anyMatch(Miscast.class::isInstance)) {
            return Instances.copyWith(plan, instance, changes);
        }
        changes.forEach((slot, value) -> requireNonNull(plan.binding).set(instance, slot, value));
        edits++;
        return instance;
    }

    private Object elements(ArrayNode node, Object value, int level, boolean open) {
        Limits.checkDepth(level);
        int editsBefore = edits;
        List<@Nullable Object> items = new ArrayList<>();
        boolean changed = false;
        boolean fits = true;
        for (Object item : ArrayNode.elements(value)) {
            Object settled = value(node.element(), item, level, open);
            changed |= settled != item;
            fits &= mayReplace(node.element(), item, settled);
            items.add(settled);
        }
        boolean rehashed = edits > editsBefore && value instanceof Set;
        if (!changed && !rehashed) {
            return value;
        }
        return (open || !changed) && fits && Contents.refill(value, items.toArray()) ? value : node.finish(items);
    }

    private Object entries(MapNode node, Object value, int level, boolean open) {
        Limits.checkDepth(level);
        Map<String, @Nullable Object> byName = new LinkedHashMap<>();
        List<@Nullable Object> keysAndValues = new ArrayList<>();
        boolean changed = false;
        boolean fits = true;
        for (Map.Entry<?, ?> item : MapNode.entries(value).entrySet()) {
            if (item.getKey() == null) {
                return Miscast.of(value, CastException.wrongType(null, "a key"));
            }
            String name = MapNode.keyText(item.getKey());
            Object given = item.getValue();
            Object settled = Paths.isSafeKey(name) || precedent.hasKey(name)
                    ? value(node.entry(), given, level, open)
                    : MapNode.unsafeKey(given);
            changed |= settled != given;
            fits &= mayReplace(node.entry(), given, settled);
            byName.put(name, settled);
            Collections.addAll(keysAndValues, item.getKey(), settled);
        }
        return !changed || (open && fits && Contents.refill(value, keysAndValues.toArray()))
                ? value
                : node.finish(byName);
    }

    /** The caller may know a collection in a Mixed path as one of floats, say, and must not find a double in it. */
    private static boolean mayReplace(Node node, @Nullable Object old, @Nullable Object settled) {
        return !(settled instanceof Miscast)
                && (!(node instanceof MixedNode)
                        || old == null
                        || old.getClass().isInstance(settled));
    }
}
