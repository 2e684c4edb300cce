package dev.urva.internal.plan;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.Map;
import java.util.function.Consumer;
import org.bson.BsonDocument;
import org.jspecify.annotations.Nullable;

/** The one way to the slots of a value, be it a document, a record or a class. The defaults suit a value that holds no more. */
public interface Binding {
    Class<?> type();

    /** Returns what a slot holds, which may be a {@link NoValue} or a {@link Miscast}. */
    @Nullable
    Object get(Object holder, int slot);

    /** A handle from the holder, as {@code Object}, to the slot's value, which stays unboxed if it is primitive. */
    default MethodHandle getter(int slot) {
        try {
            MethodType type = MethodType.methodType(Object.class, Object.class, int.class);
            MethodHandle get = MethodHandles.lookup().findVirtual(Binding.class, "get", type);
            return MethodHandles.insertArguments(get.bindTo(this), 1, slot);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("Binding.get", e);
        }
    }

    /** Whether {@link #with} changes a value in place. */
    boolean isMutable();

    /** Sets a slot past its immutability: in place if the value is mutable, and otherwise in a copy. */
    Object with(Object holder, int slot, @Nullable Object value);

    /** Returns a copy with some slots changed, or a miscast if it cannot hold one of the new values. */
    Object copy(Plan plan, Object holder, Map<Integer, @Nullable Object> changes);

    /** Makes a value, or a miscast, from cast input. The array is the binding's to keep; {@code others} names no slot. */
    Object create(Plan plan, @Nullable Object[] values, Map<String, @Nullable Object> others, int level);

    /** The same from stored values. */
    Object restore(
            Plan plan,
            @Nullable Object[] values,
            @Nullable Map<String, @Nullable Object> unknown,
            boolean fillsDefaults);

    /** Returns what to hold for input that is a value of the plan already; null if it is not. */
    @Nullable
    Object adopt(Plan plan, Object input, int level);

    /** Whether a value is of exactly this plan, with nothing to check but its slots. */
    boolean isPlain(Plan plan, Object value);

    /** The node of the stored fields that the plan lacks; null if a value has no place for them. */
    default @Nullable MixedNode unknownNode() {
        return null;
    }

    default @Nullable Map<String, @Nullable Object> unknownFields(Object holder) {
        return null;
    }

    /** The messages by path that are to fail the next validation, which takes them out. */
    default @Nullable Map<String, String> invalidations(Object holder) {
        return null;
    }

    /** Returns the value of a computed path that {@code populate} fills; null until it has. */
    @Nullable
    Object computed(Object holder, String name);

    /** Sets such a path, as {@link #with} does a slot. */
    Object withComputed(Object holder, String name, Object value);

    /** Whether a slot is known to hold what is stored. */
    default boolean isAsStored(Object holder, int slot) {
        return false;
    }

    /** Tells a whole value what it was read from, and whether that has names or values in an older form. */
    default void readFrom(Object holder, BsonDocument stored, boolean isOutdated) {}

    /** Returns what makes a whole value take its present state for {@code stored} (true), or go back to its baseline (false). */
    default Consumer<Boolean> baselineSwitch(Object holder, @Nullable BsonDocument stored) {
        return saved -> {};
    }
}
