package dev.urva.internal.track;

import dev.urva.document.Doc;
import dev.urva.error.ValidationResult;
import dev.urva.internal.lifecycle.Lifecycle;
import dev.urva.internal.lifecycle.ValueValidator;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.text.Display;
import dev.urva.internal.validate.Validation;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A document as its user sees it. Access by dotted path is in {@link Navigation}. */
public final class DocImpl extends TrackedObject {
    DocImpl(Plan plan, @Nullable Object[] values, @Nullable TrackedMap extras, boolean isNew) {
        super(plan, values, extras, isNew);
    }

    @Override
    public @Nullable Object get(String path) {
        int slot = plan.slotOf(path);
        Object value = slot >= 0
                ? Navigation.got(plan.nodes[slot], expose(plan.nodes[slot], values[slot]))
                : Navigation.read(this, path, true);
        return value instanceof NoValue ? null : value;
    }

    @Override
    public boolean has(String path) {
        Object value = Navigation.read(this, path);
        return !(value instanceof NoValue) && !isVacant(value);
    }

    @Override
    @SuppressWarnings("unchecked") // The elements are checked, and later ones are cast by the same node.
    public <E> List<E> getList(String path, Class<E> elementType) {
        List<?> list = get(path, List.class);
        return list == null ? List.of() : (List<E>) checked(path, list, list, elementType);
    }

    @Override
    @SuppressWarnings("unchecked") // As in getList.
    public <V> Map<String, V> getMap(String path, Class<V> valueType) {
        Map<?, ?> map = get(path, Map.class);
        return map == null ? Map.of() : (Map<String, V>) checked(path, map, map.values(), valueType);
    }

    private static Object checked(String path, Object container, Collection<?> members, Class<?> type) {
        Node member = container instanceof Container tracked ? tracked.nodeAt("0") : null;
        // Where the schema guarantees the type, reading an array stays independent of its length.
        if (member != null && member.declared.reference == null && type.isAssignableFrom(member.valueType())) {
            return container;
        }
        for (Object value : members) {
            if (value != null && !type.isInstance(value)) {
                throw new ClassCastException("Path `" + path + "` holds a "
                        + value.getClass().getSimpleName() + ", not a " + type.getSimpleName());
            }
        }
        return container;
    }

    @Override
    public Doc set(String path, @Nullable Object value) {
        return write(path, value);
    }

    @Override
    public Doc unset(String path) {
        return write(path, NoValue.ABSENT);
    }

    private String stored(String path) {
        return plan.slotOf(path) >= 0 || !plan.summary().hasAliases ? path : plan.storedPath(path);
    }

    private Doc write(String given, @Nullable Object input) {
        String path = stored(given);
        if (plan.slotOf(path) >= 0) {
            assign(path, input);
        } else {
            Navigation.write(this, path, input);
        }
        if (invalidations != null) {
            invalidations.keySet().removeIf(invalid -> Paths.isWithin(invalid, path));
        }
        return this;
    }

    @Override
    public Doc push(String path, @Nullable Object value) {
        Navigation.push(this, stored(path), value);
        return this;
    }

    @Override
    public Doc invalidate(String path, String message) {
        if (invalidations == null) {
            invalidations = new LinkedHashMap<>();
        }
        invalidations.putIfAbsent(stored(path), message);
        return this;
    }

    @Override
    public ValidationResult validateSync() {
        return Lifecycle.validateSync(plan, this);
    }

    @Override
    public void validate() {
        Validation.Depth depth = plan.spec.validateModifiedOnly ? Validation.Depth.MODIFIED : Validation.Depth.FULL;
        Lifecycle.validate(plan, this, depth, ValueValidator.COPYING);
    }

    @Override
    public boolean isNew() {
        return isNew;
    }

    @Override
    public boolean isModified(String given) {
        String path = stored(given);
        int slot = plan.slotOf(path);
        if (slot >= 0) {
            return Changes.touches(this, slot);
        }
        return isNew ? has(path) : Changes.of(this).editedPaths().anyMatch(changed -> Paths.overlap(changed, path));
    }

    @Override
    public Set<String> modifiedPaths() {
        return Changes.modifiedPaths(this);
    }

    @Override
    public Optional<Doc> parent() {
        Container outer = holder();
        while (outer != null && !(outer instanceof TrackedObject doc && !doc.plan.spec.nested)) {
            outer = outer.holder();
        }
        return Optional.ofNullable((Doc) outer);
    }

    @Override
    public Map<String, @Nullable Object> toMap(Include... include) {
        return Output.toMap(this, include);
    }

    @Override
    public String toJson(Include... include) {
        return Output.toJson(plan, this, Output.NO_MODELS, include);
    }

    @Override
    public String toString() {
        return Display.of(Output.redacted(this), 2000);
    }
}
