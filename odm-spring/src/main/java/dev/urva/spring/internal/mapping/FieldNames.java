package dev.urva.spring.internal.mapping;

import dev.urva.annotation.Version;
import dev.urva.internal.mapping.MappedPath;
import dev.urva.internal.mapping.Property;
import dev.urva.internal.reflect.TypeUse;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.bson.codecs.pojo.annotations.BsonId;
import org.bson.codecs.pojo.annotations.BsonIgnore;
import org.bson.codecs.pojo.annotations.BsonProperty;
import org.jspecify.annotations.Nullable;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.util.ReflectionUtils;
import org.springframework.util.StringUtils;

/** Which of a class's fields Spring Data stores, under what names, and in what order. The server compares objects in that order. */
record FieldNames(MappingSettings mappingSettings) {
    private static final Annotation VERSION = MergedAnnotation.of(Version.class).synthesize();

    List<Property> arrange(Class<?> owner, List<Property> declared, boolean isRoot) {
        List<Class<?>> lineage = List.copyOf(TypeUse.lineage(owner));
        List<Property> fields = declared.stream()
                .map(field -> withSetter(owner, field))
                .sorted(Comparator.comparing(
                        field -> lineage.indexOf(field.field().getDeclaringClass())))
                .toList();
        requireOnFields(owner, fields);
        Property id = idOf(owner, fields);
        return fields.stream()
                .map(field -> {
                    SpringAnnotations annotations = SpringAnnotations.of(field);
                    annotations.requireSupported(owner.getSimpleName() + "." + field.name());
                    return new Property(
                            field.field(),
                            isRoot && annotations.has(SpringAnnotations.VERSION)
                                    ? field.type().with(List.of(VERSION))
                                    : field.type(),
                            field.equals(id) ? MappedPath.ID : nameOf(owner, field),
                            isStored(field));
                })
                .sorted(Comparator.comparing(
                                (Property field) -> !field.storedName().equals(MappedPath.ID))
                        .thenComparing(field -> SpringAnnotations.of(field)
                                .get(SpringAnnotations.FIELD)
                                .map(annotation -> annotation.getInt("order"))
                                .orElse(Integer.MAX_VALUE)))
                .toList();
    }

    /** Java's own {@code transient} means nothing to Spring Data. */
    private static boolean isStored(Property field) {
        return !field.type().has(BsonIgnore.class)
                && Stream.of(SpringAnnotations.TRANSIENT, SpringAnnotations.VALUE, SpringAnnotations.AUTOWIRED)
                        .noneMatch(SpringAnnotations.of(field)::has);
    }

    private static Property withSetter(Class<?> owner, Property field) {
        Method setter = ReflectionUtils.findMethod(
                owner,
                "set" + StringUtils.capitalize(field.name()),
                field.field().getType());
        return setter == null
                ? field
                : new Property(
                        field.field(),
                        field.type()
                                .with(SpringAnnotations.on(setter).springData().toList()),
                        field.storedName(),
                        field.isStored());
    }

    private static void requireOnFields(Class<?> owner, List<Property> fields) {
        for (Class<?> type : TypeUse.lineage(owner)) {
            for (Method method : type.getDeclaredMethods()) {
                SpringAnnotations.on(method)
                        .springData()
                        .filter(annotation -> !Set.of(SpringAnnotations.TRANSIENT, SpringAnnotations.CREATOR)
                                .contains(annotation.annotationType().getName()))
                        .filter(annotation -> fields.stream()
                                .noneMatch(field -> field.type().annotations().contains(annotation)
                                        || SpringAnnotations.of(field)
                                                .springData()
                                                .anyMatch(annotation::equals)))
                        .forEach(annotation -> {
                            throw SpringAnnotations.unsupported(
                                    "@" + annotation.annotationType().getSimpleName(),
                                    type.getSimpleName() + "." + method.getName() + "(), which has no field,");
                        });
            }
        }
        if (!owner.isRecord()
                && Stream.of(owner.getDeclaredConstructors())
                        .flatMap(constructor -> Stream.of(constructor.getParameters()))
                        .anyMatch(parameter -> SpringAnnotations.on(parameter).has(SpringAnnotations.VALUE))) {
            throw SpringAnnotations.unsupported("@Value", "a parameter of " + owner.getSimpleName() + "(..)");
        }
    }

    private static @Nullable Property idOf(Class<?> owner, List<Property> fields) {
        List<Property> stored = fields.stream().filter(FieldNames::isStored).toList();
        List<Property> marked = stored.stream()
                .filter(field -> SpringAnnotations.of(field).has(SpringAnnotations.ID)
                        || field.type().has(BsonId.class))
                .toList();
        if (marked.size() > 1) {
            throw new IllegalArgumentException(owner.getSimpleName() + " has more than one @Id: "
                    + marked.stream().map(Property::name).toList());
        }
        return Stream.of(
                        marked.stream(),
                        stored.stream()
                                .filter(field -> field.storedName().equals(MappedPath.ID)
                                        || givenNameOf(field).equals(MappedPath.ID)),
                        stored.stream()
                                .filter(field -> field.name().equals("id")
                                        && givenNameOf(field).isEmpty()
                                        && !field.type().has(BsonProperty.class)))
                .flatMap(Function.identity())
                .findFirst()
                .orElse(null);
    }

    private static String givenNameOf(Property field) {
        return SpringAnnotations.of(field).text(SpringAnnotations.FIELD, "value");
    }

    private String nameOf(Class<?> owner, Property field) {
        String given = givenNameOf(field);
        String theirs = !given.isEmpty()
                ? given
                : Objects.requireNonNullElse(
                        isStored(field) ? mappingSettings.fieldNames.apply(owner, field.name()) : null, field.name());
        if (!field.type().has(BsonProperty.class)) {
            return theirs;
        }
        if (!theirs.equals(field.storedName())
                && (!given.isEmpty() || SpringAnnotations.of(owner).has(SpringAnnotations.DOCUMENT))) {
            throw new IllegalArgumentException(
                    owner.getSimpleName() + "." + field.name() + " is `" + theirs + "` to Spring Data, but `"
                            + field.storedName() + "` by its @BsonProperty; make @Field say the same, or remove one");
        }
        return field.storedName();
    }
}
