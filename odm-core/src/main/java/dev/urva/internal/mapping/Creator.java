package dev.urva.internal.mapping;

import dev.urva.internal.plan.Plan;
import dev.urva.internal.reflect.ConstructorCode;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Parameter;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.codecs.pojo.annotations.BsonCreator;
import org.bson.codecs.pojo.annotations.BsonId;
import org.bson.codecs.pojo.annotations.BsonProperty;
import org.jspecify.annotations.Nullable;

/** The constructor that makes a class's instances, with the field that each parameter fills. */
final class Creator {
    private final Executable executable;
    private final MethodHandle spreader;
    private final List<Integer> fieldOfParameter;
    private final BitSet taken = new BitSet();

    private Creator(Executable executable, List<Integer> fieldOfParameter) throws IllegalAccessException {
        MethodHandle handle = open(executable) instanceof Method factory
                ? MethodHandles.lookup().unreflect(factory)
                : MethodHandles.lookup().unreflectConstructor((Constructor<?>) executable);
        this.spreader = handle.asFixedArity()
                .asSpreader(Object[].class, fieldOfParameter.size())
                .asType(MethodType.methodType(Object.class, Object[].class));
        this.executable = executable;
        this.fieldOfParameter = fieldOfParameter;
        fieldOfParameter.forEach(taken::set);
    }

    static Creator find(Class<?> type, List<Property> fields) throws ReflectiveOperationException {
        if (type.isRecord()) {
            Class<?>[] components =
                    fields.stream().map(property -> property.field().getType()).toArray(Class<?>[]::new);
            return new Creator(
                    type.getDeclaredConstructor(components),
                    IntStream.range(0, fields.size()).boxed().toList());
        }
        List<Executable> candidates = Stream.<Executable>concat(
                        Stream.of(type.getDeclaredConstructors()),
                        Stream.of(type.getDeclaredMethods()).filter(Creator::isMarked))
                .sorted(Comparator.comparing((Executable candidate) -> !isMarked(candidate))
                        .thenComparing(candidate -> candidate.getParameterCount() > 0)
                        .thenComparing(candidate -> -candidate.getParameterCount()))
                .toList();
        for (Executable candidate : candidates) {
            List<Integer> matched = Stream.of(candidate.getParameters())
                    .map(parameter -> fieldFor(parameter, fields))
                    .toList();
            if (!matched.contains(-1)) {
                return new Creator(candidate, matched);
            }
        }
        throw new IllegalArgumentException(
                type.getName()
                        + " has no usable constructor; add one with no arguments, or one whose parameters are named"
                        + " as its fields (compile with -parameters, or mark them with @BsonProperty). An inner class must be static");
    }

    private static boolean isMarked(Executable executable) {
        return executable.isAnnotationPresent(BsonCreator.class);
    }

    private static int fieldFor(Parameter parameter, List<Property> fields) {
        BsonProperty renamed = parameter.getAnnotation(BsonProperty.class);
        String name = parameter.isAnnotationPresent(BsonId.class)
                ? Plan.ID
                : renamed != null ? renamed.value() : parameter.getName();
        for (Property each : fields) {
            boolean named = each.name().equals(name) || each.storedName().equals(name);
            if (named && parameter.getType().isAssignableFrom(each.field().getType())) {
                return fields.indexOf(each);
            }
        }
        return -1;
    }

    static <M extends AccessibleObject & Member> M open(M member) {
        if (!member.trySetAccessible()) {
            throw new IllegalArgumentException(member + " is not accessible; add `opens "
                    + member.getDeclaringClass().getPackageName()
                    + " to dev.urva.core, dev.urva.mongo;` to its module");
        }
        return member;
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

    /** Whether it runs code on its arguments, and so may refuse them. */
    boolean mayRefuse() {
        return !takesNothing()
                && !(executable instanceof Constructor<?> constructor && ConstructorCode.onlyAssigns(constructor));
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
