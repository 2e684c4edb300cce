package dev.urva.internal.engine;

import java.lang.invoke.MethodHandle;
import org.jspecify.annotations.Nullable;

/** Reaches the slots of a plan in instances of a record or class. */
public interface Binding {
    Class<?> type();

    @Nullable
    Object get(Object instance, int slot);

    /** A handle from the instance, as {@code Object}, to the slot's value, which stays unboxed if it is primitive. */
    MethodHandle getter(int slot);

    /** Makes an instance from slot values, which may be {@link Gap#ABSENT}. The array is the binding's to change. */
    Object create(@Nullable Object[] values);

    /** Returns a copy with one slot changed. */
    Object with(Object instance, int slot, @Nullable Object value);

    /** Whether {@link #set} may be used. */
    boolean isMutable();

    void set(Object instance, int slot, @Nullable Object value);
}
