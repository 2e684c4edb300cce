package dev.urva.internal.mapping;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes instances through a static {@code builder()}, as Lombok's {@code @SuperBuilder} leaves no other way.
 *
 * @param setters by field; empty where the builder has none
 */
record BuilderMethods(Method start, List<Optional<Method>> setters, Method finish) {
    /** Returns null if the class has no such builder. */
    static @Nullable BuilderMethods of(Class<?> type, List<Property> fields) {
        Method start = method(Stream.of(type.getDeclaredMethods()), "builder", 0)
                .filter(method -> Modifier.isStatic(method.getModifiers()))
                .orElse(null);
        if (start == null) {
            return null;
        }
        List<Method> steps = List.of(start.getReturnType().getMethods());
        List<Optional<Method>> setters = fields.stream()
                .map(field -> method(steps.stream().filter(step -> takes(step, field)), field.name(), 1))
                .toList();
        return method(steps.stream().filter(step -> type.isAssignableFrom(step.getReturnType())), "build", 0)
                .map(finish -> new BuilderMethods(start, setters, finish))
                .orElse(null);
    }

    private static boolean takes(Method step, Property field) {
        return step.getParameterCount() == 1
                && step.getParameterTypes()[0].isAssignableFrom(field.field().getType());
    }

    private static Optional<Method> method(Stream<Method> candidates, String name, int parameters) {
        return candidates
                .filter(method -> method.getName().equals(name) && method.getParameterCount() == parameters)
                .findFirst()
                .map(Creator::open);
    }

    @Nullable
    Object build(@Nullable Object[] values) {
        Object builder = Creator.call(start, null);
        for (int i = 0; i < values.length; i++) {
            Object value = values[i];
            if (value != null) {
                setters.get(i).ifPresent(setter -> Creator.call(setter, builder, value));
            }
        }
        return Creator.call(finish, builder);
    }

    /** Returns what Lombok's {@code @Builder.Default} gives a field, which it takes out of the initializer; null if nothing. */
    static @Nullable Object defaultOf(Property field) {
        return method(Stream.of(field.field().getDeclaringClass().getDeclaredMethods()), "$default$" + field.name(), 0)
                .map(source -> Creator.call(source, null))
                .orElse(null);
    }
}
