package dev.urva.internal.engine;

import java.lang.invoke.MethodHandle;
import java.util.Map;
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

    /** As {@link #create}, for stored values: a constructor that would hash a hash does not get its way. */
    Object restore(@Nullable Object[] values);

    /** Returns a copy with one slot changed. The others keep their values, as in {@link #restore}. */
    Object with(Object instance, int slot, @Nullable Object value);

    /** The same for any number of slots. */
    Object with(Object instance, Map<Integer, @Nullable Object> changes);

    /** Whether {@link #set} may be used. */
    boolean isMutable();

    void set(Object instance, int slot, @Nullable Object value);
}
