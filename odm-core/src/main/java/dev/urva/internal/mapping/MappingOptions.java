package dev.urva.internal.mapping;

import dev.urva.annotation.Subtypes;
import dev.urva.internal.hook.Hooks;
import dev.urva.internal.reflect.TypeUse;
import dev.urva.internal.scalar.ScalarType;
import java.lang.reflect.Modifier;
import java.time.Clock;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the user has said about one model's class, besides its annotations. Each build of a schema fills a new one. */
public final class MappingOptions {
    /** The converters and codecs. */
    public final Map<Class<?>, ScalarType> scalars = new HashMap<>();

    /** The hooks on embedded classes. */
    public final List<Map.Entry<Class<?>, Hooks>> hooksInside = new ArrayList<>();

    public final Map<Class<?>, List<Class<?>>> subtypes = new HashMap<>();
    public List<Class<?>> insertGroups = List.of();
    public List<Class<?>> updateGroups = List.of();
    public Dialect dialect = Dialect.OWN;

    @SuppressWarnings("JavaTimeDefaultTimeZone") // Jakarta Validation judges local times in the zone of the JVM.
    public Clock clock = Clock.systemDefaultZone();

    public Locale locale = Locale.ROOT;
    public @Nullable Function<Class<?>, ?> validators;
    public boolean strictCasting;

    /** What the dialect has chosen for each field, which the plans of all validation groups share. */
    final Map<Property, Optional<ScalarType>> fieldForms = new ConcurrentHashMap<>();

    final UnmappedValues unmapped = new UnmappedValues();

    /** Returns the closed list of a type's subtypes: those that it permits, and those that are listed on it or in code. */
    List<Class<?>> subtypesOf(Class<?> type) {
        Subtypes annotated = type.getAnnotation(Subtypes.class);
        List<Class<?>> all = Stream.of(
                        type.isSealed() ? List.of(type.getPermittedSubclasses()) : List.<Class<?>>of(),
                        annotated == null ? List.<Class<?>>of() : List.of(annotated.value()),
                        subtypes.getOrDefault(type, List.of()))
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
