package dev.urva.internal.patch;

import dev.urva.internal.cast.Caster;
import dev.urva.internal.cast.Inputs;
import dev.urva.internal.lifecycle.Lifecycle;
import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.track.Container;
import dev.urva.internal.track.ScopedValues;
import dev.urva.internal.validate.Validation;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Applies an RFC 7396 merge patch: in place to a document, and to a copy of a mapped object.
 *
 * @param staleVersion makes the error for a patch that names another version than the stored one
 */
public record MergePatch(PatchScope scope, Supplier<RuntimeException> staleVersion) {
    public Object apply(Plan base, Object value, Map<String, ?> patch) {
        return Lifecycle.requireMade(base, merge(base.root(), value, patch, "", false, 1));
    }

    private Object merge(Node node, Object holder, Map<?, ?> patch, String path, boolean locked, int level) {
        Limits.checkDepth(level);
        Plan plan = node instanceof ObjectNode object ? object.plan().planOf(holder) : null;
        Map<String, @Nullable Object> changes = new LinkedHashMap<>();
        Set<String> named = new HashSet<>();
        settersLast(plan, patch).forEach((key, given) -> {
            PatchField field = PatchField.of(plan, node, key, path).once(named);
            Object old = field.in(plan, holder);
            Object input = Inputs.plain(given);
            boolean fixed = locked || field.isLocked();
            if (level == 1 && plan != null && field.name().equals(plan.spec.versionKey)) {
                if (!isVersion(field, old, input)) {
                    throw staleVersion.get();
                }
            } else if (input instanceof Map<?, ?> inner && old != null && isObject(field.node(), old)) {
                if (!fixed) {
                    scope.requireOpen(field.path());
                }
                Object merged = merge(field.node(), old, inner, field.path(), fixed, level + 1);
                if (merged != old) {
                    changes.put(field.name(), merged);
                }
            } else if (!fixed) {
                replace(holder, field, old, input, changes, level);
            } else if (!field.keeps(old, field.checked(NoValue.ABSENT, input, false, level))) {
                throw PatchField.cannotChange(field.path());
            }
        });
        return changes.isEmpty()
                ? holder
                : plan != null ? changedObject(plan, holder, changes) : changedMap(node, holder, changes);
    }

    /** A setter that reads other paths must see what the patch gives them, whatever the order of its keys. */
    private static Map<?, ?> settersLast(@Nullable Plan plan, Map<?, ?> patch) {
        if (plan == null || !plan.hasScopedValues) {
            return patch;
        }
        Map<Object, @Nullable Object> ordered = new LinkedHashMap<>(patch);
        for (int slot = 0; slot < plan.nodes.length; slot++) {
            for (Object key : patch.keySet()) {
                if (ScopedValues.areSetIn(plan.nodes[slot]) && plan.slotOfInput(String.valueOf(key)) == slot) {
                    ordered.put(key, ordered.remove(key));
                }
            }
        }
        return ordered;
    }

    private static boolean isVersion(PatchField field, @Nullable Object held, @Nullable Object input) {
        Object cast = input == null ? null : Caster.cast(field.node(), input, 1);
        Validation.castErrors(field.path(), field.node(), cast, false).throwIfInvalid();
        return (held instanceof Number version && cast instanceof Number named)
                ? version.doubleValue() == named.doubleValue()
                : field.keeps(held, input);
    }

    private static boolean isObject(Node node, Object value) {
        return node instanceof ObjectNode
                ? node.valueType().isInstance(value)
                : !(node instanceof ScalarNode) && value instanceof Map;
    }

    private void replace(
            Object holder,
            PatchField field,
            @Nullable Object old,
            @Nullable Object input,
            Map<String, @Nullable Object> changes,
            int level) {
        boolean fills = input instanceof Map && (old == null || old == NoValue.ABSENT);
        if (fills) {
            scope.requireOpen(field.path());
        } else {
            scope.requireWhole(field.path());
        }
        Object checked = field.checked(old, input, holder instanceof Map, level);
        scope.requireFillable(field.path(), checked);
        if (holder instanceof Container container) {
            container.assign(field.name(), checked == null ? NoValue.ABSENT : checked);
        } else {
            changes.put(field.name(), Caster.castMember(field.node(), checked, field.path(), level));
        }
    }

    private static Object changedObject(Plan plan, Object instance, Map<String, @Nullable Object> changes) {
        Map<Integer, @Nullable Object> bySlot = new HashMap<>();
        changes.forEach((name, value) -> bySlot.put(plan.slotOf(name), value));
        try {
            return plan.binding.copy(plan, instance, bySlot);
        } catch (RuntimeException refusedByConstructor) {
            return Miscast.of(null, refusedByConstructor);
        }
    }

    private static Object changedMap(Node node, Object map, Map<String, @Nullable Object> changes) {
        MapNode keyed = node instanceof MixedNode mixed ? mixed.asMap : (MapNode) node;
        Map<String, @Nullable Object> entries = new LinkedHashMap<>();
        MapNode.entries(map).forEach((key, entry) -> entries.put(keyed.nameOf(key), entry));
        changes.forEach((key, entry) -> entries.compute(keyed.nameOf(key), (unused, old) -> entry));
        return keyed.finish(entries);
    }
}
