package dev.urva.internal.mapping;

import dev.urva.internal.jakarta.Constraints;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.reflect.ConstructorCode;
import dev.urva.internal.reflect.TypeUse;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Parameter;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.bson.codecs.pojo.annotations.BsonId;
import org.bson.codecs.pojo.annotations.BsonProperty;
import org.jspecify.annotations.Nullable;

/** Finds the field that a parameter of a constructor, factory or setter fills. */
final class Parameters {
    private Parameters() {}

    /** Lists those of the constructors, static factories and setters of a class and its supertypes. */
    static Stream<Parameter> of(Class<?> owner) {
        return TypeUse.lineage(owner).stream()
                .flatMap(type -> Stream.<Executable>concat(
                                Stream.of(type.getDeclaredConstructors()),
                                Stream.of(type.getDeclaredMethods())
                                        .filter(method -> isSetter(method)
                                                || (Modifier.isStatic(method.getModifiers())
                                                        && type.isAssignableFrom(method.getReturnType()))))
                        .sorted(Comparator.comparing(Executable::toString)))
                .filter(executable -> !executable.isSynthetic())
                .flatMap(executable -> Stream.of(executable.getParameters()));
    }

    private static boolean isSetter(Method method) {
        return method.getParameterCount() == 1
                && !Modifier.isStatic(method.getModifiers())
                && (method.getName().matches("(set|with)\\p{Lu}.*")
                        || Stream.of(method.getDeclaringClass().getDeclaredFields())
                                .anyMatch(field -> field.getName().equals(method.getName())));
    }

    /** Returns the index of the field that a parameter is for, or -1. */
    static int fieldFor(Parameter parameter, List<Property> fields) {
        for (String name : namesOf(parameter)) {
            for (int i = 0; i < fields.size(); i++) {
                if (fields.get(i).name().equals(name)
                        || fields.get(i).storedName().equals(name)) {
                    return i;
                }
            }
        }
        return -1;
    }

    /** The names that may say so, the most telling first. */
    private static List<String> namesOf(Parameter parameter) {
        Executable executable = parameter.getDeclaringExecutable();
        if (executable instanceof Method setter && !Modifier.isStatic(setter.getModifiers())) {
            String rest = setter.getName().replaceFirst("^(set|with)(?=\\p{Lu})", "");
            return List.of(Character.toLowerCase(rest.charAt(0)) + rest.substring(1), rest, "is" + rest);
        }
        int position = List.of(executable.getParameters()).indexOf(parameter);
        BsonProperty renamed = parameter.getAnnotation(BsonProperty.class);
        return Stream.of(
                        parameter.isAnnotationPresent(BsonId.class) ? Plan.ID : null,
                        renamed == null ? null : renamed.value(),
                        listedName(executable, position),
                        parameter.isNamePresent()
                                ? parameter.getName()
                                : executable instanceof Constructor<?> constructor
                                        ? ConstructorCode.fieldAssigned(constructor, position)
                                        : null)
                .filter(Objects::nonNull)
                .toList();
    }

    /** Reads {@code @ConstructorProperties}, whose module is not required. */
    private static @Nullable String listedName(Executable executable, int position) {
        return Stream.of(executable.getAnnotations())
                .filter(annotation -> annotation.annotationType().getName().equals("java.beans.ConstructorProperties"))
                .map(annotation -> (String[]) Constraints.attribute(annotation, "value"))
                .filter(names -> names != null && position < names.length)
                .map(names -> names[position])
                .findFirst()
                .orElse(null);
    }

    /** Whether a parameter has a constraint, on itself or inside its type. */
    static boolean isConstrained(Parameter parameter) {
        return isConstrained(TypeUse.of(Object.class)
                .resolve(parameter.getAnnotatedType())
                .with(List.of(parameter.getAnnotations())));
    }

    private static boolean isConstrained(TypeUse type) {
        return type.annotations().stream().anyMatch(Constraints::isConstraint)
                || type.arguments().stream().anyMatch(Parameters::isConstrained);
    }
}
