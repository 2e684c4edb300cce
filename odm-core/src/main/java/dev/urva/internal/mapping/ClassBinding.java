package dev.urva.internal.mapping;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.engine.Binding;
import dev.urva.internal.engine.Gap;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads and makes instances of one record or class through method handles. */
final class ClassBinding implements Binding {
    private static final MethodType GETTER = MethodType.methodType(Object.class, Object.class);
    private static final MethodType SETTER = MethodType.methodType(void.class, Object.class, Object.class);

    private final Class<?> type;
    private final Creator creator;

    /** By field, ignored ones included, since a copy must keep them. */
    private final MethodHandle[] readers;

    private final @Nullable MethodHandle[] writers;
    private final @Nullable Object[] emptyValues;

    /** By slot. The slot after the last field is the discriminator, if there is one. */
    private final MethodHandle[] getters;

    private final MethodHandle[] boxedGetters;
    private final int[] fieldOfSlot;
    private final boolean[] optional;
    private final boolean slotsAreArguments;

    ClassBinding(Class<?> type, List<Property> fields, @Nullable String discriminator)
            throws ReflectiveOperationException {
        this.type = type;
        creator = Creator.find(type, fields);
        readers = new MethodHandle[fields.size()];
        writers = new MethodHandle[fields.size()];
        emptyValues = new Object[fields.size()];
        optional = new boolean[fields.size()];
        List<MethodHandle> bySlot = new ArrayList<>();
        for (int i = 0; i < fields.size(); i++) {
            Field field = fields.get(i).field();
            MethodHandle reader = type.isRecord()
                    ? MethodHandles.lookup().unreflect(Creator.open(type.getDeclaredMethod(field.getName())))
                    : MethodHandles.lookup().unreflectGetter(Creator.open(field));
            readers[i] = reader.asType(GETTER);
            writers[i] = creator.takes(i)
                    ? null
                    : MethodHandles.lookup().unreflectSetter(field).asType(SETTER);
            optional[i] = fields.get(i).isOptional();
            emptyValues[i] = optional[i] ? Optional.empty() : Array.get(Array.newInstance(field.getType(), 1), 0);
            if (fields.get(i).isStored()) {
                bySlot.add(
                        optional[i]
                                ? unwrapping(readers[i])
                                : reader.asType(reader.type().changeParameterType(0, Object.class)));
            }
        }
        if (discriminator != null) {
            bySlot.add(
                    MethodHandles.dropArguments(MethodHandles.constant(Object.class, discriminator), 0, Object.class));
        }
        fieldOfSlot = IntStream.range(0, fields.size())
                .filter(i -> fields.get(i).isStored())
                .toArray();
        getters = bySlot.toArray(MethodHandle[]::new);
        boxedGetters = bySlot.stream().map(getter -> getter.asType(GETTER)).toArray(MethodHandle[]::new);
        slotsAreArguments = type.isRecord() && fieldOfSlot.length == fields.size() && discriminator == null;
    }

    private static MethodHandle unwrapping(MethodHandle reader) throws ReflectiveOperationException {
        return MethodHandles.filterReturnValue(
                reader, MethodHandles.lookup().findStatic(ClassBinding.class, "unwrap", GETTER));
    }

    static @Nullable Object unwrap(@Nullable Object optional) {
        return optional == null ? null : ((Optional<?>) optional).orElse(null);
    }

    @Override
    public Class<?> type() {
        return type;
    }

    @Override
    public MethodHandle getter(int slot) {
        return getters[slot];
    }

    @Override
    public @Nullable Object get(Object instance, int slot) {
        return read(boxedGetters[slot], instance);
    }

    @Override
    public Object create(@Nullable Object[] values) {
        if (slotsAreArguments) {
            for (int i = 0; i < values.length; i++) {
                values[i] = values[i] == Gap.ABSENT ? emptyValues[i] : wrap(i, values[i]);
            }
            return creator.invoke(values);
        }
        @Nullable Object[] fields = new Object[readers.length];
        Arrays.fill(fields, Gap.ABSENT);
        for (int slot = 0; slot < fieldOfSlot.length; slot++) {
            if (values[slot] != Gap.ABSENT) {
                fields[fieldOfSlot[slot]] = wrap(fieldOfSlot[slot], values[slot]);
            }
        }
        return assemble(fields);
    }

    @Override
    public Object with(Object instance, int slot, @Nullable Object value) {
        @Nullable Object[] fields = new Object[readers.length];
        for (int i = 0; i < fields.length; i++) {
            fields[i] = i == fieldOfSlot[slot] ? wrap(i, value) : read(readers[i], instance);
        }
        return type.isRecord() ? creator.invoke(fields) : assemble(fields);
    }

    private Object assemble(@Nullable Object[] fields) {
        Object instance = creator.create(field -> fields[field] == Gap.ABSENT ? emptyValues[field] : fields[field]);
        for (int i = 0; i < fields.length; i++) {
            if (writers[i] == null) {
                continue;
            }
            // An absent value leaves the field's initializer in force.
            if (fields[i] != Gap.ABSENT) {
                write(instance, i, fields[i]);
            } else if (optional[i] && read(readers[i], instance) == null) {
                write(instance, i, Optional.empty());
            }
        }
        return instance;
    }

    /** Returns an instance that shows the initializers of the fields, or null if making one needs arguments. */
    @Nullable
    Object prototype() {
        return isMutable() ? creator.invoke(new Object[0]) : null;
    }

    @Override
    public boolean isMutable() {
        return !type.isRecord() && creator.takesNothing();
    }

    @Override
    public void set(Object instance, int slot, @Nullable Object value) {
        if (slot < fieldOfSlot.length) {
            write(instance, fieldOfSlot[slot], wrap(fieldOfSlot[slot], value));
        }
    }

    private @Nullable Object wrap(int field, @Nullable Object value) {
        return optional[field] ? Optional.ofNullable(value) : value;
    }

    private static @Nullable Object read(MethodHandle reader, Object instance) {
        try {
            return (Object) reader.invokeExact(instance);
        } catch (Throwable e) {
            throw Creator.unchecked(e);
        }
    }

    private void write(Object instance, int field, @Nullable Object value) {
        try {
            requireNonNull(writers[field]).invokeExact(instance, value);
        } catch (Throwable e) {
            throw Creator.unchecked(e);
        }
    }
}
