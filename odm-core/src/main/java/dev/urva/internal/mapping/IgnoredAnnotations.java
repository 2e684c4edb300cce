package dev.urva.internal.mapping;

import dev.urva.annotation.CompoundIndex;
import dev.urva.annotation.CreatedAt;
import dev.urva.annotation.FormerNames;
import dev.urva.annotation.Indexed;
import dev.urva.annotation.Unique;
import dev.urva.annotation.UpdatedAt;
import dev.urva.annotation.Version;
import dev.urva.document.Ref;
import dev.urva.internal.jakarta.Constraints;
import dev.urva.internal.reflect.TypeUse;
import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Executable;
import java.lang.reflect.Method;
import java.lang.reflect.Parameter;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.bson.codecs.pojo.annotations.BsonCreator;
import org.bson.codecs.pojo.annotations.BsonDiscriminator;
import org.bson.codecs.pojo.annotations.BsonId;
import org.bson.codecs.pojo.annotations.BsonIgnore;
import org.bson.codecs.pojo.annotations.BsonProperty;
import org.jspecify.annotations.Nullable;

/** Finds the annotations of a class that have no effect in Urva, and says for each what to do instead. */
record IgnoredAnnotations(Dialect dialect, Set<String> found) {
    private static final List<String> OTHER_MAPPERS = List.of(
            "org.springframework.data.annotation.",
            "org.springframework.data.mongodb.",
            "dev.morphia.annotations.",
            "org.mongodb.morphia.annotations.");

    /** What to do in place of another mapper's annotation, and the annotations that show that it has been done. */
    private record Remedy(String advice, List<Class<?>> signs) {}

    private static final Remedy NONE = new Remedy("Urva has nothing like it, so remove it", List.of());
    private static final Map<String, Remedy> REMEDIES = new HashMap<>();

    static {
        add("Id MongoId", "add @BsonId", BsonId.class);
        add("Transient NotSaved LoadOnly ReadOnlyProperty", "the field is stored; add @BsonIgnore", BsonIgnore.class);
        add("Version", "stale saves win; add dev.urva.annotation.Version", Version.class);
        add("Field Property Embedded", "name the stored field with @BsonProperty", BsonProperty.class, BsonId.class);
        add("Document Entity", "name the collection with @CollectionName");
        add("Indexed", "add @Unique or dev.urva.annotation.Indexed", Unique.class, Indexed.class);
        add(
                "CompoundIndex CompoundIndexes Index Indexes",
                "add dev.urva.annotation.CompoundIndex",
                CompoundIndex.class,
                CompoundIndex.List.class);
        add(
                "TextIndexed Text GeoSpatialIndexed HashIndexed WildcardIndexed",
                "declare the index with ClassSchema.Builder.index, and remove it");
        add("CreatedDate", "add @CreatedAt", CreatedAt.class);
        add("LastModifiedDate", "add @UpdatedAt", UpdatedAt.class);
        add(
                "CreatedBy LastModifiedBy PrePersist PostPersist PreLoad PostLoad EntityListeners",
                "do it in a hook of ClassSchema.Builder, and remove it");
        add("DBRef DocumentReference Reference", "the target is embedded; make the field a Ref or a com.mongodb.DBRef");
        add("TypeAlias", "add @BsonDiscriminator", BsonDiscriminator.class);
        add("PersistenceCreator PersistenceConstructor", "add @BsonCreator", BsonCreator.class);
        add("AlsoLoad", "add @FormerNames", FormerNames.class);
        add("Sharded ShardKeys", "use ClassSchema.Builder.shardKey, and remove it");
    }

    private static void add(String names, String advice, Class<?>... signs) {
        Stream.of(names.split(" ")).forEach(name -> REMEDIES.put(name, new Remedy(advice, List.of(signs))));
    }

    /** Looks at a class's members and those of its supertypes. */
    void inMembers(Class<?> type, List<Property> properties, Creator creator) {
        Set<Annotation> onFields = new HashSet<>();
        for (Property property : properties) {
            onFields.addAll(property.type().annotations());
            if (property.isStored()) {
                foreign(
                        type.getSimpleName() + "." + property.name(),
                        property.type().annotations(),
                        property.storedName(),
                        name -> property.type().raw() == Ref.class && name.endsWith("Reference"));
            }
        }
        for (Class<?> each : TypeUse.lineage(type)) {
            Stream.<Executable>concat(Stream.of(each.getDeclaredConstructors()), Stream.of(each.getDeclaredMethods()))
                    .sorted(Comparator.comparing(Executable::toString))
                    .forEach(member -> {
                        String place = placeOf(member);
                        foreign(
                                place,
                                Stream.of(member.getAnnotations())
                                        .filter(annotation -> !onFields.contains(annotation))
                                        .toList(),
                                null,
                                name -> false);
                        if (each == type
                                && dialect.isCreator(member)
                                && !creator.executable().equals(member)) {
                            unusedCreator(member, place);
                        }
                    });
        }
        Property.parametersOf(type).forEach(parameter -> inParameter(parameter, properties));
    }

    private void unusedCreator(Executable member, String place) {
        Annotation annotation = Stream.of(member.getAnnotations())
                .filter(dialect::covers)
                .findFirst()
                .orElse(null);
        String fault = "@" + (annotation == null ? BsonCreator.class : annotation.annotationType()).getSimpleName()
                + " on " + place
                + ": its parameters are not all named and typed as fields, or it is not a record's canonical constructor";
        if (annotation != null) {
            throw new IllegalArgumentException(fault);
        }
        found.add(fault);
    }

    /** Throws, unless the field is another mapper's: such classes often keep one for a web form, whose own validation checks it. */
    void constraintOnUnstored(Class<?> type, Property field) {
        if (field.type().annotations().stream().noneMatch(dialect::covers)) {
            throw new IllegalArgumentException(
                    "it is not stored, so its constraint cannot hold; remove one or the other");
        }
        found.add("the constraint on " + type.getSimpleName() + "." + field.name()
                + ": the field is not stored, so no write checks it");
    }

    private void inParameter(Parameter parameter, List<Property> properties) {
        String place = "parameter " + parameter.getName() + " of " + placeOf(parameter.getDeclaringExecutable());
        if (Property.isConstrained(parameter) && Property.constrainedBy(parameter, properties) < 0) {
            found.add("the constraint on " + place + ": no stored field has its name and type; put it on the field");
        }
        if (Stream.of(parameter.getAnnotations())
                .anyMatch(annotation -> annotation.annotationType().getName().startsWith("javax.validation."))) {
            found.add("the constraint on " + place + ": import it from jakarta.validation");
        }
        AnnotatedElement annotated =
                parameter.isAnnotationPresent(BsonProperty.class) ? parameter : parameter.getDeclaringExecutable();
        BsonProperty named = annotated.getAnnotation(BsonProperty.class);
        int field = named == null ? -1 : Property.fieldFor(parameter, properties);
        if (named != null
                && field >= 0
                && !List.of(
                                "",
                                properties.get(field).name(),
                                properties.get(field).storedName())
                        .contains(named.value())) {
            found.add("@BsonProperty on " + place
                    + ": a stored name is read from the field or its getter, so put it there");
        }
    }

    private static String placeOf(Executable member) {
        return member.getDeclaringClass().getSimpleName() + (member instanceof Method ? "." + member.getName() : "")
                + "(..)";
    }

    /** Looks at the annotations on a class and its supertypes. */
    void onClass(Class<?> type, boolean isRoot, @Nullable String collection) {
        for (Class<?> each : TypeUse.lineage(type)) {
            foreign(
                    each.getSimpleName(),
                    List.of(each.getDeclaredAnnotations()),
                    isRoot ? collection : null,
                    name -> (!isRoot || collection != null)
                            && Set.of("Document", "Entity", "Embedded").contains(name));
        }
    }

    /** {@code storedName} is that of the field or collection, where the annotations may name one. */
    private void foreign(
            String place, List<Annotation> annotations, @Nullable String storedName, Predicate<String> isHarmless) {
        for (Annotation annotation : annotations) {
            // An application may wrap one in an annotation of its own.
            Stream<Annotation> meant = isForeign(annotation)
                    ? Stream.of(annotation)
                    : Stream.of(annotation.annotationType().getAnnotations()).filter(this::isForeign);
            meant.forEach(each -> {
                String name = each.annotationType().getSimpleName();
                Remedy remedy = REMEDIES.getOrDefault(name, NONE);
                boolean isAnswered = isHarmless.test(name)
                        || annotations.stream().anyMatch(other -> remedy.signs().contains(other.annotationType()));
                if (!isAnswered || asksOtherwise(each, annotations, storedName)) {
                    found.add("@" + each.annotationType().getName() + " on " + place + ": " + remedy.advice()
                            + (isAnswered ? ", to say the same" : ""));
                }
            });
        }
    }

    /** Whether it gives another name than Urva's own annotation does, or asks more of an index. */
    private static boolean asksOtherwise(Annotation foreign, List<Annotation> beside, @Nullable String storedName) {
        String name = foreign.annotationType().getSimpleName();
        if (Set.of("Field", "Property", "Document", "Entity").contains(name)) {
            // Morphia's default is a dot.
            return storedName != null
                    && Stream.of("value", "name", "collection")
                            .anyMatch(key -> Constraints.attribute(foreign, key) instanceof String given
                                    && !List.of("", ".", storedName).contains(given));
        }
        Annotation options = Constraints.attribute(foreign, "options") instanceof Annotation inner ? inner : foreign;
        boolean expires = (Constraints.attribute(options, "expireAfter") instanceof String age && !age.isEmpty())
                || (Constraints.attribute(options, "expireAfterSeconds") instanceof Integer seconds && seconds >= 0);
        return (Boolean.TRUE.equals(Constraints.attribute(options, "unique"))
                        && beside.stream()
                                .noneMatch(own -> own instanceof Unique
                                        || own instanceof CompoundIndex.List
                                        || (own instanceof CompoundIndex index && index.unique())))
                || (expires
                        && beside.stream()
                                .noneMatch(own -> own instanceof Indexed index
                                        && !index.expireAfter().isEmpty()));
    }

    private boolean isForeign(Annotation annotation) {
        return !dialect.covers(annotation)
                && OTHER_MAPPERS.stream().anyMatch(annotation.annotationType().getName()::startsWith);
    }
}
