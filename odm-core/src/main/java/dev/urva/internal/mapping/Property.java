package dev.urva.internal.mapping;

import dev.urva.internal.jakarta.Constraints;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.reflect.Bytecode;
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
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.bson.codecs.pojo.annotations.BsonId;
import org.bson.codecs.pojo.annotations.BsonIgnore;
import org.bson.codecs.pojo.annotations.BsonProperty;
import org.jspecify.annotations.Nullable;

/**
 * One instance field of a class.
 *
 * @param type its type, carrying the annotations of the field and of the methods that read it, bar the constraints of getters, and the constraints of the parameters that fill it
 */
public record Property(Field field, TypeUse type, String storedName, boolean isStored) {
    /** Lists a class's instance fields, in the order in which they are stored. */
    public static List<Property> of(TypeUse owner, boolean isRoot, Dialect dialect) {
        List<Property> declared = new ArrayList<>();
        for (Class<?> type = owner.raw(); type != null && !TypeUse.isFromJdk(type); type = type.getSuperclass()) {
            TypeUse declaring = owner.asSupertype(type);
            Stream<Property> own = fieldsOf(type).map(field -> describe(owner, declaring, field));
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
                        && Stream.of(parameter.getAnnotations())
                                .filter(Constraints::isConstraint)
                                .anyMatch(each ->
                                        !fields.get(index).type().annotations().contains(each)))) {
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
        TypeUse held = filledBy(parameter);
        boolean isComputed =
                held.raw() == String.class && Bytecode.computes(parameter.getDeclaringExecutable(), name());
        List<Annotation> onField = Constraints.unpacked(held.annotations()).toList();
        String note = " (declared on " + IgnoredAnnotations.placeOf(parameter)
                + "; if it is not meant for the stored value, name it in a @NotForUrva there)";
        TypeUse merged = held.merged(withoutLeftToOthers(given.declaring(parameter))
                .filter((position, each) -> !position.isEmpty() || Constraints.isConstraint(each))
                .flatMap((position, each) ->
                        Stream.of(isComputed && !onField.contains(each) ? Constraints.withNote(each, note) : each)));
        return new Property(
                field,
                held.equals(type)
                        ? merged.declaring(field)
                        : new TypeUse(type.raw(), List.of(merged), type.annotations()),
                storedName,
                isStored);
    }

    private static TypeUse withoutLeftToOthers(TypeUse type) {
        return ClassConstraints.unpacked(type)
                .filter((position, each) -> !Constraints.isConstraint(each)
                        || !IgnoredAnnotations.isLeftToOthers(each, type.annotations()));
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

    private static Property describe(TypeUse owner, TypeUse declaring, Field field) {
        TypeUse annotated = declaring.resolve(field.getAnnotatedType()).declaring(field);
        for (Method reader :
                readers(owner.raw()).filter(each -> reads(each, field)).toList()) {
            // The constraints of a getter judge its result, which may not be the field's value.
            annotated = annotated.merged(withoutLeftToOthers(Getters.typeOf(owner, reader))
                    .filter((position, each) -> !Getters.isGetter(reader) || !Getters.isJakarta(each)));
        }
        BsonProperty renamed = annotated.annotation(BsonProperty.class);
        String name = renamed != null && !renamed.value().isEmpty() ? renamed.value() : field.getName();
        return new Property(
                field,
                annotated.declaring(field),
                annotated.has(BsonId.class) ? Plan.ID : name,
                !annotated.has(BsonIgnore.class) && !Modifier.isTransient(field.getModifiers()));
    }

    /** Lists the methods that take nothing and return something, in a class and its supertypes. */
    static Stream<Method> readers(Class<?> owner) {
        return TypeUse.lineage(owner).stream()
                .flatMap(type -> Stream.of(type.getDeclaredMethods()).sorted(Comparator.comparing(Method::getName)))
                .filter(method -> method.getParameterCount() == 0
                        && method.getReturnType() != void.class
                        && !method.isSynthetic()
                        && !Modifier.isStatic(method.getModifiers()));
    }

    static boolean reads(Method getter, Field field) {
        return nameOf(getter.getName()).equals(field.getName())
                || getter.getName().equals(field.getName())
                || (Getters.isGetter(getter) && Getters.propertyOf(getter).equals(field.getName()));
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
                                        ? Bytecode.fieldAssigned(constructor, position)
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

    /** Whether a class has a constraint, on itself, a field or a getter. */
    public static boolean hasConstraints(Class<?> type) {
        TypeUse owner = TypeUse.of(type);
        return Stream.of(
                        TypeUse.lineage(type).stream().map(owner::declaring),
                        of(owner, false, Dialect.OWN).stream().map(Property::type),
                        Getters.of(type).stream().map(getter -> Getters.typeOf(owner, getter)))
                .anyMatch(types -> types.anyMatch(Property::isConstrained));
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
