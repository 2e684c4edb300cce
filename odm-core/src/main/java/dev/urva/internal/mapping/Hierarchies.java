package dev.urva.internal.mapping;

import dev.urva.annotation.Subtypes;
import dev.urva.internal.reflect.TypeUse;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Knows the closed list of each type's subtypes: those that it permits, and those that are listed on it or in code. */
public record Hierarchies(Map<Class<?>, List<Class<?>>> listed, Dialect dialect) {
    static final Hierarchies DECLARED = new Hierarchies(Map.of(), Dialect.OWN);

    List<Class<?>> subtypesOf(Class<?> type) {
        Subtypes annotated = type.getAnnotation(Subtypes.class);
        List<Class<?>> all = Stream.of(
                        type.isSealed() ? List.of(type.getPermittedSubclasses()) : List.<Class<?>>of(),
                        annotated == null ? List.<Class<?>>of() : List.of(annotated.value()),
                        listed.getOrDefault(type, List.of()))
                .flatMap(List::stream)
                .filter(subtype -> subtype != type)
                .distinct()
                .toList();
        for (Class<?> subtype : all) {
            if (!type.isAssignableFrom(subtype)) {
                throw new IllegalArgumentException(
                        subtype.getName() + " is listed as a subtype of " + type.getName() + ", but is none");
            }
        }
        return all.isEmpty() ? dialect.subtypesOf(type) : all;
    }

    /** A class that inherits state from the JDK, or whose subclasses are unknown, would lose data. */
    boolean isMappable(Class<?> type) {
        Class<?> top = type;
        while (top != null && !TypeUse.isFromJdk(top)) {
            top = top.getSuperclass();
        }
        return top != type
                && (top == null || top == Object.class || top == Record.class)
                && !type.getPackageName().startsWith("org.bson")
                && (!subtypesOf(type).isEmpty() || !Modifier.isAbstract(type.getModifiers()));
    }

    /** Returns a type, if it can have instances, and all below it that can. */
    Stream<TypeUse> concreteTypes(TypeUse type) {
        Class<?> raw = type.raw();
        if (!isMappable(raw)) {
            throw new IllegalArgumentException(
                    raw.getName()
                            + " leaves the list of subtypes open, or is an enum; make it sealed, a record or a concrete class, or list them with @Subtypes");
        }
        Stream<TypeUse> itself = Modifier.isAbstract(raw.getModifiers()) ? Stream.empty() : Stream.of(type);
        return Stream.concat(
                itself, subtypesOf(raw).stream().map(type::asSubtype).flatMap(this::concreteTypes));
    }
}
