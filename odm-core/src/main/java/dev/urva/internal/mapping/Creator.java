package dev.urva.internal.mapping;

import dev.urva.annotation.ConstructorChecks;
import dev.urva.internal.reflect.Bytecode;
import dev.urva.internal.reflect.TypeUse;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Parameter;
import java.lang.reflect.RecordComponent;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The constructor that makes a class's instances, with the field that each parameter fills. */
record Creator(Executable executable, MethodHandle spreader, List<Integer> fieldOfParameter, BitSet taken) {
    private static final MethodType SPREADER = MethodType.methodType(Object.class, Object[].class);

    private static Creator calling(Executable executable, List<Integer> fieldOfParameter)
            throws IllegalAccessException {
        MethodHandle handle = open(executable) instanceof Method factory
                ? MethodHandles.lookup().unreflect(factory)
                : MethodHandles.lookup().unreflectConstructor((Constructor<?>) executable);
        BitSet taken = new BitSet();
        fieldOfParameter.forEach(taken::set);
        return new Creator(
                executable,
                handle.asFixedArity()
                        .asSpreader(Object[].class, fieldOfParameter.size())
                        .asType(SPREADER),
                fieldOfParameter,
                taken);
    }

    static Creator find(Class<?> type, List<Property> fields, Dialect dialect) throws ReflectiveOperationException {
        if (type.isRecord()) {
            List<RecordComponent> components = List.of(type.getRecordComponents());
            List<String> names = fields.stream().map(Property::name).toList();
            return calling(
                    type.getDeclaredConstructor(
                            components.stream().map(RecordComponent::getType).toArray(Class<?>[]::new)),
                    components.stream()
                            .map(component -> names.indexOf(component.getName()))
                            .toList());
        }
        List<Executable> candidates = Stream.<Executable>concat(
                        Stream.of(type.getDeclaredConstructors()),
                        Stream.of(type.getDeclaredMethods()).filter(dialect::isCreator))
                .sorted(Comparator.comparing((Executable candidate) -> !dialect.isCreator(candidate))
                        .thenComparing(candidate -> candidate.getParameterCount() > 0)
                        .thenComparing(candidate -> -candidate.getParameterCount()))
                .toList();
        for (Executable candidate : candidates) {
            List<Integer> matched = Stream.of(candidate.getParameters())
                    .map(parameter -> fieldFor(parameter, fields))
                    .toList();
            if (!matched.contains(-1)) {
                return calling(candidate, matched);
            }
        }
        BuilderMethods builder = BuilderMethods.of(type, fields);
        if (builder != null) {
            // It takes no field, so that an absent one keeps the builder's default.
            MethodHandle build = MethodHandles.lookup()
                    .findVirtual(BuilderMethods.class, "build", SPREADER)
                    .bindTo(builder);
            return new Creator(
                    builder.start(),
                    build,
                    IntStream.range(0, fields.size()).boxed().toList(),
                    new BitSet());
        }
        throw new IllegalArgumentException(
                type.getName()
                        + " has no usable constructor; add one with no arguments, or one whose parameters are named"
                        + " as its fields (compile with -parameters, or mark them with @BsonProperty). An inner class must be static");
    }

    private static int fieldFor(Parameter parameter, List<Property> fields) {
        int index = Property.fieldFor(parameter, fields);
        Class<?> held = index < 0 ? null : fields.get(index).field().getType();
        return held != null
                        && (parameter.getType().isAssignableFrom(held)
                                || parameter.getType() == TypeUse.of(held).boxed())
                ? index
                : -1;
    }

    static <M extends AccessibleObject & Member> M open(M member) {
        if (!member.trySetAccessible()) {
            throw new IllegalArgumentException(member + " is not accessible; add `opens "
                    + member.getDeclaringClass().getPackageName()
                    + " to dev.urva.core, dev.urva.mongo;` to its module");
        }
        return member;
    }

    /** Calls a method of the mapped class, and lets out what it throws. */
    static @Nullable Object call(Method method, @Nullable Object target, Object... arguments) {
        try {
            return method.invoke(target, arguments);
        } catch (ReflectiveOperationException e) {
            throw unchecked(Objects.requireNonNullElse(e.getCause(), e));
        }
    }

    static RuntimeException unchecked(Throwable thrown) {
        if (thrown instanceof Error error) {
            throw error;
        }
        return thrown instanceof RuntimeException runtime
                ? runtime
                : new IllegalArgumentException(thrown.getMessage(), thrown);
    }

    boolean takes(int field) {
        return taken.get(field);
    }

    boolean takesNothing() {
        return fieldOfParameter.isEmpty();
    }

    /** Whether its parameters are all of so many fields, in their order. */
    boolean takesInOrder(int fields) {
        return fieldOfParameter.equals(IntStream.range(0, fields).boxed().toList());
    }

    /** Whether it may refuse values that the rules allow, as the class says or as it runs code on its arguments. */
    boolean mayRefuse(Class<?> type) {
        ConstructorChecks declared = type.getAnnotation(ConstructorChecks.class);
        if (declared != null) {
            return declared.value();
        }
        return !takesNothing()
                && !(executable instanceof Constructor<?> constructor && Bytecode.onlyAssigns(constructor));
    }

    Object create(IntFunction<@Nullable Object> valueOfField) {
        @Nullable Object[] arguments = new Object[fieldOfParameter.size()];
        for (int i = 0; i < arguments.length; i++) {
            arguments[i] = valueOfField.apply(fieldOfParameter.get(i));
        }
        return invoke(arguments);
    }

    Object invoke(@Nullable Object[] arguments) {
        try {
            return (Object) spreader.invokeExact(arguments);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }
}
