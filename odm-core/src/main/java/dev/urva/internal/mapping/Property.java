package dev.urva.internal.mapping;

import dev.urva.internal.jakarta.Constraints;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.reflect.ConstructorCode;
import dev.urva.internal.reflect.TypeUse;
import java.lang.annotation.Annotation;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Parameter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.bson.codecs.pojo.annotations.BsonId;
import org.bson.codecs.pojo.annotations.BsonIgnore;
import org.bson.codecs.pojo.annotations.BsonProperty;
import org.jspecify.annotations.Nullable;

/**
 * One instance field of a class.
 *
 * @param type its type, carrying the annotations of the field and of its getters, and the constraints of the parameters that fill it
 */
public record Property(Field field, TypeUse type, String storedName, boolean isStored) {
    /** Lists a class's instance fields, in the order in which they are stored. */
    public static List<Property> of(TypeUse owner, boolean isRoot, Dialect dialect) {
        List<Property> declared = new ArrayList<>();
        for (Class<?> type = owner.raw(); type != null && !TypeUse.isFromJdk(type); type = type.getSuperclass()) {
            TypeUse declaring = owner.asSupertype(type);
            Stream<Property> own = fieldsOf(type).map(field -> describe(owner.raw(), declaring, field));
            declared.addAll(0, own.toList());
        }
        List<Property> all = new ArrayList<>(dialect.arrange(owner.raw(), declared, isRoot));
        parametersOf(owner.raw()).filter(Property::isConstrained).forEach(parameter -> {
            int index = constrainedBy(parameter, all);
            if (index >= 0) {
                all.set(index, all.get(index).with(parameter, owner));
            }
        });
        return all;
    }

    /** Returns the index of the stored field that the constraints on a parameter hold for, or -1. */
    static int constrainedBy(Parameter parameter, List<Property> fields) {
        int index = fieldFor(parameter, fields);
        if (index < 0
                || !fields.get(index).isStored()
                || (parameter.getType() == Optional.class
                        && Stream.of(parameter.getAnnotations()).anyMatch(Constraints::isConstraint))) {
            return -1;
        }
        TypeUse held = fields.get(index).filledBy(parameter);
        Class<?> given = TypeUse.of(parameter.getType()).boxed();
        return given.isAssignableFrom(held.boxed()) || held.boxed().isAssignableFrom(given) ? index : -1;
    }

    /** A plain parameter gives an {@code Optional} its content. */
    private TypeUse filledBy(Parameter parameter) {
        return isOptional() && parameter.getType() != Optional.class ? type.argument(0) : type;
    }

    private Property with(Parameter parameter, TypeUse owner) {
        TypeUse given = owner.asSupertype(parameter.getDeclaringExecutable().getDeclaringClass())
                .resolve(parameter.getAnnotatedType());
        Set<Annotation> declared = new LinkedHashSet<>(List.of(parameter.getAnnotations()));
        TypeUse held = filledBy(parameter);
        TypeUse merged = mergeArguments(held, withoutEcho(given, declared))
                .with(given.with(declared).annotations().stream()
                        .filter(Constraints::isConstraint)
                        .toList());
        return new Property(
                field,
                held.equals(type) ? merged : new TypeUse(type.raw(), List.of(merged), type.annotations()),
                storedName,
                isStored);
    }

    private static Stream<Field> fieldsOf(Class<?> type) {
        List<Field> fields = Stream.of(type.getDeclaredFields())
                .filter(field -> !Modifier.isStatic(field.getModifiers()) && !field.isSynthetic())
                .toList();
        if (!type.isRecord()) {
            return fields.stream();
        }
        return Stream.of(type.getRecordComponents())
                .flatMap(component ->
                        fields.stream().filter(field -> field.getName().equals(component.getName())));
    }

    private static Property describe(Class<?> owner, TypeUse declaring, Field field) {
        Set<Annotation> declared = new LinkedHashSet<>(List.of(field.getAnnotations()));
        TypeUse type = declaring.resolve(field.getAnnotatedType());
        for (Method getter : getters(owner).filter(each -> reads(each, field)).toList()) {
            declared.addAll(List.of(getter.getAnnotations()));
            type = mergeArguments(type, declaring.resolve(getter.getAnnotatedReturnType()));
        }
        TypeUse annotated = new TypeUse(type.raw(), withoutEcho(type, declared).arguments(), List.copyOf(declared))
                .with(type.annotations());
        BsonProperty renamed = annotated.annotation(BsonProperty.class);
        String name = renamed != null && !renamed.value().isEmpty() ? renamed.value() : field.getName();
        return new Property(
                field,
                annotated,
                annotated.has(BsonId.class) ? Plan.ID : name,
                !annotated.has(BsonIgnore.class) && !Modifier.isTransient(field.getModifiers()));
    }

    private static TypeUse mergeArguments(TypeUse field, TypeUse getter) {
        if (field.arguments().size() != getter.arguments().size()) {
            return field;
        }
        List<TypeUse> merged = new ArrayList<>(field.arguments());
        for (int i = 0; i < merged.size(); i++) {
            TypeUse other = getter.argument(i);
            merged.set(i, mergeArguments(merged.get(i), other).with(other.annotations()));
        }
        return new TypeUse(field.raw(), merged, field.annotations());
    }

    /** The compiler copies an annotation in front of an array onto its innermost component too. */
    private static TypeUse withoutEcho(TypeUse type, Set<Annotation> declared) {
        if (!type.raw().isArray()) {
            return type;
        }
        TypeUse component = withoutEcho(type.argument(0), declared);
        List<Annotation> own = component.annotations().stream()
                .filter(annotation -> !declared.contains(annotation))
                .toList();
        return new TypeUse(
                type.raw(), List.of(new TypeUse(component.raw(), component.arguments(), own)), type.annotations());
    }

    /** Lists the methods that take nothing and return something, in a class and its supertypes. */
    static Stream<Method> getters(Class<?> owner) {
        return TypeUse.lineage(owner).stream()
                .flatMap(type -> Stream.of(type.getDeclaredMethods()).sorted(Comparator.comparing(Method::getName)))
                .filter(method -> method.getParameterCount() == 0
                        && method.getReturnType() != void.class
                        && !method.isSynthetic()
                        && !Modifier.isStatic(method.getModifiers()));
    }

    static boolean reads(Method getter, Field field) {
        return nameOf(getter.getName()).equals(field.getName())
                || getter.getName().equals(field.getName());
    }

    /** Returns the property name of {@code getX}, {@code isX}, {@code hasX} or {@code x}. */
    public static String nameOf(String method) {
        for (String prefix : List.of("get", "is", "has")) {
            if (method.startsWith(prefix)
                    && method.length() > prefix.length()
                    && Character.isUpperCase(method.charAt(prefix.length()))) {
                return Character.toLowerCase(method.charAt(prefix.length())) + method.substring(prefix.length() + 1);
            }
        }
        return method;
    }

    /** Finds the stored property behind a getter; for a hierarchy, that of its first subtype. */
    public static @Nullable Property ofGetter(Class<?> owner, String method, boolean isRoot) {
        List<Property> stored = of(TypeUse.of(owner), isRoot, Dialect.OWN).stream()
                .filter(Property::isStored)
                .toList();
        return Stream.of(method, nameOf(method))
                .flatMap(name ->
                        stored.stream().filter(property -> property.name().equals(name)))
                .findFirst()
                .orElseGet(() -> new MappingOptions()
                        .subtypesOf(owner).stream()
                                .findFirst()
                                .map(subtype -> ofGetter(subtype, method, isRoot))
                                .orElse(null));
    }

    public String name() {
        return field.getName();
    }

    boolean isPlainId() {
        return name().equals("id") && isStored() && !type.has(BsonProperty.class);
    }

    boolean isOptional() {
        return type.raw() == Optional.class;
    }

    /** Lists the parameters of the constructors, static factories and setters of a class and its supertypes. */
    static Stream<Parameter> parametersOf(Class<?> owner) {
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
                || type.arguments().stream().anyMatch(Property::isConstrained);
    }
}
