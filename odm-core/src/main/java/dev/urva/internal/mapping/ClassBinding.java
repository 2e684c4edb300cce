package dev.urva.internal.mapping;

import static java.util.Objects.requireNonNull;

import dev.urva.error.StrictModeException;
import dev.urva.internal.cast.Caster;
import dev.urva.internal.cast.Inputs;
import dev.urva.internal.cast.Normalizer;
import dev.urva.internal.plan.Binding;
import dev.urva.internal.plan.Declaration;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.Slots;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads and makes instances of one record or class through method handles. */
final class ClassBinding implements Binding {
    private static final MethodType GETTER = MethodType.methodType(Object.class, Object.class);
    private static final MethodType SETTER = MethodType.methodType(void.class, Object.class, Object.class);

    private final Class<?> type;

    /** Null for the base of a hierarchy, which has no fields: its instances all belong to its subtypes. */
    private final @Nullable Creator creator;

    /** By field, ignored ones included, since a copy must keep them. */
    private final MethodHandle[] readers;

    private final @Nullable MethodHandle[] writers;
    private final @Nullable Object[] emptyValues;

    /** By slot. The slot after the last field is the discriminator, if there is one. */
    private final MethodHandle[] getters;

    private final MethodHandle[] boxedGetters;
    private final int[] fieldOfSlot;
    private final boolean[] optional;

    private final Map<String, Integer> unstored = new HashMap<>();
    private final List<Property> properties;
    private final boolean fieldsAreArguments;
    private final boolean slotsAreArguments;
    private final boolean mutable;

    /** The stored fields that pass through the constructor. */
    private final int[] constructed;

    /** Whether a key and value that no stored field takes may be dropped. */
    private final BiPredicate<String, @Nullable Object> mayDrop;

    ClassBinding(
            Class<?> type,
            List<Property> fields,
            @Nullable String discriminator,
            @Nullable Creator creator,
            BiPredicate<String, @Nullable Object> mayDrop)
            throws ReflectiveOperationException {
        this.type = type;
        this.mayDrop = mayDrop;
        properties = fields;
        this.creator = creator;
        readers = new MethodHandle[fields.size()];
        writers = new MethodHandle[fields.size()];
        emptyValues = new Object[fields.size()];
        optional = new boolean[fields.size()];
        MethodHandle unwrap = MethodHandles.lookup().findStatic(ClassBinding.class, "unwrap", GETTER);
        List<MethodHandle> bySlot = new ArrayList<>();
        for (int i = 0; i < fields.size(); i++) {
            Field field = fields.get(i).field();
            MethodHandle reader = type.isRecord()
                    ? MethodHandles.lookup().unreflect(Creator.open(type.getDeclaredMethod(field.getName())))
                    : MethodHandles.lookup().unreflectGetter(Creator.open(field));
            readers[i] = reader.asType(GETTER);
            writers[i] = type.isRecord()
                    ? null
                    : MethodHandles.lookup().unreflectSetter(field).asType(SETTER);
            optional[i] = fields.get(i).isOptional();
            emptyValues[i] = optional[i] ? Optional.empty() : Array.get(Array.newInstance(field.getType(), 1), 0);
            if (fields.get(i).isStored()) {
                bySlot.add(
                        optional[i]
                                ? MethodHandles.filterReturnValue(readers[i], unwrap)
                                : reader.asType(reader.type().changeParameterType(0, Object.class)));
            } else {
                unstored.put(field.getName(), i);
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
        fieldsAreArguments = type.isRecord() && creator().takesInOrder(fields.size());
        slotsAreArguments = fieldsAreArguments && fieldOfSlot.length == fields.size() && discriminator == null;
        constructed = IntStream.of(fieldOfSlot)
                .filter(field -> creator().takes(field))
                .toArray();
        mutable = creator != null
                && !type.isRecord()
                && (creator.takesNothing()
                        || IntStream.of(fieldOfSlot)
                                .anyMatch(i ->
                                        !Modifier.isFinal(fields.get(i).field().getModifiers())));
    }

    static @Nullable Object unwrap(@Nullable Object optional) {
        return optional == null ? null : ((Optional<?>) optional).orElse(null);
    }

    Creator creator() {
        return requireNonNull(creator, "The base of a hierarchy is reached only through its subtypes");
    }

    @Override
    public Class<?> type() {
        return type;
    }

    @Override
    public Object create(Plan plan, @Nullable Object[] values, Map<String, @Nullable Object> others, int level) {
        others.forEach((key, value) -> {
            // A model's class that lies inside itself is rendered with its id as `_id`.
            int id = key.equals(Plan.ID) ? plan.slotOf("id") : -1;
            if (id >= 0 && values[id] == NoValue.ABSENT) {
                values[id] = Caster.castMember(plan.nodes[id], value, key, level);
            } else if (!mayDrop.test(key, value)) {
                throw Inputs.unstoredField(key);
            }
        });
        return instantiate(plan, values, true, level, false);
    }

    @Override
    public Object restore(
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
    public @Nullable Object adopt(Plan plan, Object input, int level) {
        return type.isInstance(input) ? Normalizer.COPYING.object(plan.planOf(input), input, level) : null;
    }

    @Override
    public boolean isPlain(Plan plan, Object value) {
        return value.getClass() == type;
    }

    @Override
    public MethodHandle getter(int slot) {
        return creator == null ? Binding.super.getter(slot) : getters[slot];
    }

    @Override
    public @Nullable Object get(Object instance, int slot) {
        Object value = read(boxedGetters[slot], instance);
        return value == null ? NoValue.ABSENT : value;
    }

    /** Makes an instance from slot values, which may be absent. Stored ones are kept even if the constructor changes them on every run. */
    private Object construct(@Nullable Object[] values, boolean stored) {
        // A class's fields can be set again after its constructor has changed them; a record's cannot.
        if (stored && !type.isRecord()) {
            return rebuilt(fieldsOf(values), field -> false);
        }
        if (slotsAreArguments) {
            for (int i = 0; i < values.length; i++) {
                values[i] = values[i] == NoValue.ABSENT ? emptyValues[i] : wrap(i, values[i]);
            }
            return creator().invoke(values);
        }
        return assemble(fieldsOf(values));
    }

    private @Nullable Object[] fieldsOf(@Nullable Object[] values) {
        @Nullable Object[] fields = new Object[readers.length];
        Arrays.fill(fields, NoValue.ABSENT);
        for (int slot = 0; slot < fieldOfSlot.length; slot++) {
            if (values[slot] != NoValue.ABSENT) {
                fields[fieldOfSlot[slot]] = wrap(fieldOfSlot[slot], values[slot]);
            }
        }
        return fields;
    }

    @Override
    public Object with(Object instance, int slot, @Nullable Object value) {
        Object held = value == NoValue.ABSENT ? null : value;
        if (slot == fieldOfSlot.length || (!mutable && Objects.equals(read(boxedGetters[slot], instance), held))) {
            return instance;
        }
        return withField(instance, fieldOfSlot[slot], held);
    }

    /** Returns the class of a mapped object's field that is not stored; null if it has none of that name. */
    @Nullable
    Class<?> unstoredType(String name) {
        Integer field = unstored.get(name);
        return field == null ? null : properties.get(field).field().getType();
    }

    @Override
    public @Nullable Object computed(Object instance, String name) {
        return read(readers[requireNonNull(unstored.get(name))], instance);
    }

    @Override
    public Object withComputed(Object instance, String name, Object value) {
        return withField(instance, requireNonNull(unstored.get(name)), value);
    }

    private Object withField(Object instance, int changed, @Nullable Object held) {
        if (mutable) {
            write(instance, changed, wrap(changed, held));
            return instance;
        }
        @Nullable Object[] fields = fieldsIn(instance);
        fields[changed] = wrap(changed, held);
        return rebuilt(fields, field -> field == changed);
    }

    @Override
    public Object copy(Plan plan, Object instance, Map<Integer, @Nullable Object> changes) {
        if (changes.values().stream().anyMatch(value -> value instanceof Miscast || value instanceof NoValue)) {
            @Nullable Object[] values = plan.blankValues();
            Arrays.setAll(values, slot -> changes.getOrDefault(slot, get(instance, slot)));
            return Miscast.ofPartial(new Slots(plan, values));
        }
        @Nullable Object[] fields = fieldsIn(instance);
        BitSet changed = new BitSet();
        changes.forEach((slot, value) -> {
            fields[fieldOfSlot[slot]] = wrap(fieldOfSlot[slot], value);
            changed.set(fieldOfSlot[slot]);
        });
        return rebuilt(fields, changed::get);
    }

    private @Nullable Object[] fieldsIn(Object instance) {
        @Nullable Object[] fields = new Object[readers.length];
        Arrays.setAll(fields, i -> read(readers[i], instance));
        return fields;
    }

    /**
     * Makes an instance from values that have been through the constructor before, bar the new ones. A constructor may tidy
     * such a value, as by trimming it; one that changes it on every pass, as by hashing it, is overruled.
     */
    private Object rebuilt(@Nullable Object[] fields, IntPredicate isNew) {
        Object instance = assemble(fields);
        Object again = null;
        for (int field : constructed) {
            if (isNew.test(field) || !isHashable(field, fields[field])) {
                continue;
            }
            Object once = read(readers[field], instance);
            if (Objects.deepEquals(once, fields[field])) {
                continue;
            }
            again = again != null ? again : assemble(fieldsIn(instance));
            if (Objects.deepEquals(once, read(readers[field], again))) {
                continue;
            }
            if (type.isRecord()) {
                throw new StrictModeException(
                        properties.get(field).storedName(),
                        "is changed each time the constructor of " + type.getSimpleName()
                                + " runs, and a record can be neither copied nor loaded without it; change the value in a factory method or a pre-save hook");
            }
            write(instance, field, fields[field]);
        }
        return instance;
    }

    /** Only these types are compared. A constructor may copy any other, and without {@code equals} a copy looks like a change. */
    private boolean isHashable(int field, @Nullable Object held) {
        Object value = optional[field] && held != NoValue.ABSENT ? unwrap(held) : held;
        return value instanceof String || value instanceof Number || value instanceof byte[];
    }

    private Object assemble(@Nullable Object[] fields) {
        if (fieldsAreArguments && !Arrays.asList(fields).contains(NoValue.ABSENT)) {
            return creator().invoke(fields);
        }
        Object instance =
                creator().create(field -> fields[field] == NoValue.ABSENT ? emptyValues[field] : fields[field]);
        for (int i = 0; i < fields.length; i++) {
            if (creator().takes(i)) {
                continue;
            }
            // An absent value leaves the field's initializer in force.
            if (fields[i] != NoValue.ABSENT) {
                write(instance, i, fields[i]);
            } else if (optional[i] && read(readers[i], instance) == null) {
                write(instance, i, Optional.empty());
            }
        }
        return instance;
    }

    @Override
    public boolean isMutable() {
        return mutable;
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
