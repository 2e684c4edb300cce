package dev.urva.internal.mapping;

import dev.urva.internal.engine.Binding;
import java.lang.invoke.MethodHandle;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The binding of a sealed type itself. Every instance belongs to a subtype, which has a binding of its own. */
record SealedBinding(Class<?> type) implements Binding {
    private IllegalStateException noInstances() {
        return new IllegalStateException(type.getName() + " is reached only through its subtypes");
    }

    @Override
    public Object get(Object instance, int slot) {
        throw noInstances();
    }

    @Override
    public MethodHandle getter(int slot) {
        throw noInstances();
    }

    @Override
    public Object create(@Nullable Object[] values) {
        throw noInstances();
    }

    @Override
    public Object with(Object instance, int slot, @Nullable Object value) {
        throw noInstances();
    }

    @Override
    public Object with(Object instance, Map<Integer, @Nullable Object> changes) {
        throw noInstances();
    }

    @Override
    public Object restore(@Nullable Object[] values) {
        throw noInstances();
    }

    @Override
    public boolean isMutable() {
        return false;
    }

    @Override
    public void set(Object instance, int slot, @Nullable Object value) {
        throw noInstances();
    }
}
