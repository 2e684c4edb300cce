package dev.urva.internal.mapping;

import dev.urva.internal.cast.Caster;
import dev.urva.internal.cast.Inputs;
import dev.urva.internal.cast.Normalizer;
import dev.urva.internal.plan.Binding;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Declaration;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.Slots;
import java.util.Arrays;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Binds a plan to a record or class. By itself it serves a sealed type, whose instances all belong to its subtypes. */
class ObjectBinding implements Binding {
    final Class<?> type;

    ObjectBinding(Class<?> type) {
        this.type = type;
    }

    private IllegalStateException noInstances() {
        return new IllegalStateException(type.getName() + " is reached only through its subtypes");
    }

    @Override
    public final Class<?> type() {
        return type;
    }

    @Override
    public @Nullable Object get(Object holder, int slot) {
        throw noInstances();
    }

    @Override
    public boolean isMutable() {
        return false;
    }

    @Override
    public Object with(Object holder, int slot, @Nullable Object value) {
        throw noInstances();
    }

    @Override
    public @Nullable Object computed(Object holder, String name) {
        throw noInstances();
    }

    @Override
    public Object withComputed(Object holder, String name, Object value) {
        throw noInstances();
    }

    /** Makes an instance from slot values, which may be absent. Stored ones are kept even if the constructor changes them on every run. */
    Object construct(@Nullable Object[] values, boolean stored) {
        throw noInstances();
    }

    /** Copies an instance with some slots changed; the others keep their values, as stored ones do. */
    Object changed(Object holder, Map<Integer, @Nullable Object> changes) {
        throw noInstances();
    }

    @Override
    public final Object copy(Plan plan, Object holder, Map<Integer, @Nullable Object> changes) {
        if (changes.values().stream().noneMatch(value -> value instanceof Miscast || value instanceof NoValue)) {
            return changed(holder, changes);
        }
        @Nullable Object[] values = plan.blankValues();
        Arrays.setAll(values, slot -> changes.getOrDefault(slot, get(holder, slot)));
        return Miscast.ofPartial(new Slots(plan, values));
    }

    @Override
    public final Object create(Plan plan, @Nullable Object[] values, Map<String, @Nullable Object> others, int level) {
        if (plan.spec.unknown == Blueprint.Unknown.THROW && !others.isEmpty()) {
            throw Inputs.unknownPath(others.keySet().iterator().next());
        }
        return instantiate(plan, values, true, level, false);
    }

    @Override
    public final Object restore(
            Plan plan,
            @Nullable Object[] values,
            @Nullable Map<String, @Nullable Object> unknown,
            boolean fillsDefaults) {
        return instantiate(plan, values, fillsDefaults, 1, true);
    }

    /** Where the values cannot make an instance, returns a miscast that validation can look into. */
    private Object instantiate(Plan plan, @Nullable Object[] values, boolean fillsDefaults, int level, boolean stored) {
        boolean whole = plan.spec.variants.isEmpty();
        for (int slot : plan.defaultedSlots) {
            Declaration declared = plan.nodes[slot].declared;
            // A null id marks an object as new, so the id is made when it is saved.
            if (values[slot] == NoValue.ABSENT && !declared.generated && (fillsDefaults || declared.primitive)) {
                values[slot] = Caster.defaultOf(plan.nodes[slot], level);
            }
            if (values[slot] == NoValue.ABSENT
                    && declared.primitive
                    && stored
                    && !plan.nodes[slot].isMarkedRequired()) {
                values[slot] = declared.zero;
            }
            if (values[slot] == NoValue.ABSENT && stored && fillsDefaults && declared.loadedDefault != null) {
                values[slot] = Caster.cast(plan.nodes[slot], declared.loadedDefault, level);
            }
            whole &= !(values[slot] == NoValue.ABSENT && declared.primitive);
        }
        for (Object value : values) {
            whole &= !(value instanceof Miscast);
        }
        try {
            return whole ? construct(values, stored) : Miscast.ofPartial(new Slots(plan, values));
        } catch (RuntimeException e) {
            return Miscast.of(null, e);
        }
    }

    @Override
    public final @Nullable Object adopt(Plan plan, Object input, int level) {
        return type.isInstance(input) ? Normalizer.COPYING.object(plan.planOf(input), input, level) : null;
    }

    @Override
    public final boolean isPlain(Plan plan, Object value) {
        return value.getClass() == type;
    }
}
