package dev.urva.spring.internal.mapping;

import dev.urva.internal.mapping.Property;
import dev.urva.internal.reflect.TypeUse;
import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.core.annotation.MergedAnnotations;

/** Spring Data's annotations on a field, class or method. They are read by name, as its MongoDB module may be absent. */
public record SpringAnnotations(List<Annotation> annotations) {
    private static final String COMMON = "org.springframework.data.annotation.";
    private static final String MAPPING = "org.springframework.data.mongodb.core.mapping.";
    private static final String INDEX = "org.springframework.data.mongodb.core.index.";

    public static final String ID = COMMON + "Id";
    public static final String FIELD = MAPPING + "Field";
    public static final String TRANSIENT = COMMON + "Transient";
    static final String VERSION = COMMON + "Version";
    static final String CREATOR = COMMON + "PersistenceCreator";
    static final String ALIAS = COMMON + "TypeAlias";
    static final String CREATED_DATE = COMMON + "CreatedDate";
    static final String CREATED_BY = COMMON + "CreatedBy";
    static final String MODIFIED_DATE = COMMON + "LastModifiedDate";
    static final String MODIFIED_BY = COMMON + "LastModifiedBy";
    static final String ACCESS = COMMON + "AccessType";
    static final String DOCUMENT = MAPPING + "Document";
    static final String MONGO_ID = MAPPING + "MongoId";
    static final String DB_REF = MAPPING + "DBRef";
    static final String REFERENCE = MAPPING + "DocumentReference";
    static final String SHARDED = MAPPING + "Sharded";
    static final String LANGUAGE = MAPPING + "Language";
    static final String INDEXED = INDEX + "Indexed";
    static final String COMPOUND = INDEX + "CompoundIndex";
    static final String TEXT = INDEX + "TextIndexed";
    static final String GEO = INDEX + "GeoSpatialIndexed";
    static final String HASHED = INDEX + "HashIndexed";
    static final String VALUE = "org.springframework.beans.factory.annotation.Value";
    static final String AUTOWIRED = "org.springframework.beans.factory.annotation.Autowired";

    private static final Set<String> SUPPORTED = Set.of(
            ID,
            FIELD,
            TRANSIENT,
            VERSION,
            CREATOR,
            ALIAS,
            CREATED_DATE,
            CREATED_BY,
            MODIFIED_DATE,
            MODIFIED_BY,
            ACCESS,
            DOCUMENT,
            MONGO_ID,
            DB_REF,
            REFERENCE,
            SHARDED,
            LANGUAGE,
            INDEXED,
            COMPOUND,
            INDEX + "CompoundIndexes",
            TEXT,
            GEO,
            HASHED,
            COMMON + "Immutable",
            COMMON + "Persistent");

    /** Those of a class and its supertypes, the nearest first. */
    static SpringAnnotations of(Class<?> type) {
        return new SpringAnnotations(TypeUse.lineage(type).stream()
                .flatMap(each -> Stream.of(each.getDeclaredAnnotations()))
                .toList());
    }

    public static SpringAnnotations on(AnnotatedElement element) {
        return new SpringAnnotations(List.of(element.getDeclaredAnnotations()));
    }

    static SpringAnnotations of(Property field) {
        return new SpringAnnotations(field.type().annotations());
    }

    static boolean isSpringData(Annotation annotation) {
        return Stream.of(COMMON, "org.springframework.data.mongodb.", "org.springframework.data.convert.")
                .anyMatch(annotation.annotationType().getName()::startsWith);
    }

    /** An application may wrap one in an annotation of its own. */
    Stream<Annotation> springData() {
        return annotations.stream()
                .flatMap(annotation -> isSpringData(annotation)
                        ? Stream.of(annotation)
                        : Stream.of(annotation.annotationType().getAnnotations())
                                .filter(SpringAnnotations::isSpringData));
    }

    public Stream<MergedAnnotation<?>> all(String name) {
        return annotations.stream()
                .filter(annotation -> mayHoldOne(annotation.annotationType()))
                .flatMap(annotation -> MergedAnnotations.from(annotation).stream(name));
    }

    /** Merging is slow, and most annotations are constraints. */
    private static boolean mayHoldOne(Class<?> type) {
        return !type.getName().startsWith("jakarta.") && !type.getName().startsWith("org.jspecify.");
    }

    public Optional<MergedAnnotation<?>> get(String name) {
        return all(name).findFirst();
    }

    public boolean has(String name) {
        return get(name).isPresent();
    }

    /** Returns an attribute as text; empty if the annotation is absent, or has no such attribute. */
    public String text(String name, String attribute) {
        return get(name).map(annotation -> textOf(annotation, attribute)).orElse("");
    }

    public static String textOf(MergedAnnotation<?> annotation, String attribute) {
        return annotation.getValue(attribute).map(Object::toString).orElse("");
    }

    /** Throws for the first annotation, or attribute, that Urva cannot act on. */
    void requireSupported(String place) {
        springData()
                .map(Annotation::annotationType)
                .filter(type -> !SUPPORTED.contains(type.getName()))
                .forEach(type -> {
                    throw unsupported("@" + type.getSimpleName(), place);
                });
        if (text(ACCESS, "value").equals("PROPERTY")) {
            throw unsupported("@AccessType(PROPERTY)", place);
        }
        refuse(DOCUMENT, "collation", place);
        refuse(DB_REF, "db", place);
        Stream.of("db", "lookup", "sort").forEach(attribute -> refuse(REFERENCE, attribute, place));
        if (text(FIELD, "value").contains(".")) {
            throw unsupported("@Field with a dot in its name", place);
        }
        if (text(DOCUMENT, "value").matches("(?s).*[#$]\\{.*")) {
            throw unsupported("@Document with an expression for its collection", place);
        }
    }

    private void refuse(String name, String attribute, String place) {
        get(name).filter(annotation -> annotation.hasNonDefaultValue(attribute)).ifPresent(annotation -> {
            throw unsupported("@" + annotation.getType().getSimpleName() + "(" + attribute + " = ..)", place);
        });
    }

    static IllegalArgumentException unsupported(String what, String place) {
        return new IllegalArgumentException(
                what + " on " + place + " is not supported; remove it, or leave this class to Spring Data");
    }
}
