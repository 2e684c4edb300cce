package dev.urva.internal.mapping;

import dev.urva.annotation.CompoundIndex;
import dev.urva.annotation.CreatedAt;
import dev.urva.annotation.FormerNames;
import dev.urva.annotation.Indexed;
import dev.urva.annotation.Unique;
import dev.urva.annotation.UpdatedAt;
import dev.urva.annotation.Version;
import dev.urva.document.Ref;
import dev.urva.internal.reflect.TypeUse;
import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Executable;
import java.lang.reflect.Method;
import java.lang.reflect.Parameter;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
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

/** Finds what a class declares that Urva does not act on, and words the remedy. */
final class Ignored {
    private static final List<String> OTHER_MAPPERS = List.of(
            "org.springframework.data.annotation.",
            "org.springframework.data.mongodb.",
            "dev.morphia.annotations.",
            "org.mongodb.morphia.annotations.");

    /** What does an annotation's work, and the annotations that show it to be done. */
    private record Remedy(String advice, List<Class<? extends Annotation>> signs) {}

    private static final Remedy NONE = new Remedy("Urva has nothing like it, so remove it", List.of());
    private static final Map<String, Remedy> REMEDIES = new HashMap<>();

    static {
        add("Id MongoId", "add @BsonId", List.of(BsonId.class));
        add(
                "Transient NotSaved LoadOnly ReadOnlyProperty",
                "the field is stored; add @BsonIgnore",
                List.of(BsonIgnore.class));
        add("Version", "stale saves win; add dev.urva.annotation.Version", List.of(Version.class));
        add(
                "Field Property Embedded",
                "name the stored field with @BsonProperty",
                List.of(BsonProperty.class, BsonId.class));
        add("Document Entity", "name the collection with @CollectionName", List.of());
        add("Indexed", "add @Unique or dev.urva.annotation.Indexed", List.of(Unique.class, Indexed.class));
        add(
                "CompoundIndex CompoundIndexes Index Indexes",
                "add dev.urva.annotation.CompoundIndex",
                List.of(CompoundIndex.class, CompoundIndex.List.class));
        add(
                "TextIndexed Text GeoSpatialIndexed HashIndexed WildcardIndexed",
                "declare the index with ClassSchema.Builder.index, and remove it",
                List.of());
        add("CreatedDate", "add @CreatedAt", List.of(CreatedAt.class));
        add("LastModifiedDate", "add @UpdatedAt", List.of(UpdatedAt.class));
        add(
                "CreatedBy LastModifiedBy PrePersist PostPersist PreLoad PostLoad EntityListeners",
                "do it in a hook of ClassSchema.Builder, and remove it",
                List.of());
        add(
                "DBRef DocumentReference Reference",
                "the target is embedded; make the field a Ref or a com.mongodb.DBRef",
                List.of());
        add("TypeAlias", "add @BsonDiscriminator", List.of(BsonDiscriminator.class));
        add("PersistenceCreator PersistenceConstructor", "add @BsonCreator", List.of(BsonCreator.class));
        add("AlsoLoad", "add @FormerNames", List.of(FormerNames.class));
        add("Sharded ShardKeys", "use ClassSchema.Builder.shardKey, and remove it", List.of());
    }

    private final Set<String> found = new LinkedHashSet<>();

    private static void add(String names, String advice, List<Class<? extends Annotation>> signs) {
        Stream.of(names.split(" ")).forEach(name -> REMEDIES.put(name, new Remedy(advice, signs)));
    }

    Set<String> all() {
        return found;
    }

    /** Looks at a class's members and those of its supertypes. */
    void inMembers(Class<?> type, List<Property> properties, ClassBinding binding) {
        Set<Annotation> onFields = new HashSet<>();
        for (Property property : properties) {
            onFields.addAll(property.type().annotations());
            if (property.isStored()) {
                foreign(
                        type.getSimpleName() + "." + property.name(),
                        property.type().annotations(),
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
                                name -> false);
                        if (each == type && Creator.isMarked(member) && !binding.isMadeBy(member)) {
                            found.add(
                                    "@BsonCreator on " + place
                                            + ": its parameters are not all named and typed as fields, or it is not a record's canonical constructor");
                        }
                    });
        }
        Parameters.of(type).forEach(parameter -> inParameter(parameter, properties));
    }

    private void inParameter(Parameter parameter, List<Property> properties) {
        String place = "parameter " + parameter.getName() + " of " + placeOf(parameter.getDeclaringExecutable());
        if (Parameters.isConstrained(parameter) && Property.constrainedBy(parameter, properties) < 0) {
            found.add("the constraint on " + place + ": no stored field has its name and type; put it on the field");
        }
        if (Stream.of(parameter.getAnnotations())
                .anyMatch(annotation -> annotation.annotationType().getName().startsWith("javax.validation."))) {
            found.add("the constraint on " + place + ": import it from jakarta.validation");
        }
        AnnotatedElement annotated =
                parameter.isAnnotationPresent(BsonProperty.class) ? parameter : parameter.getDeclaringExecutable();
        BsonProperty named = annotated.getAnnotation(BsonProperty.class);
        int field = named == null ? -1 : Parameters.fieldFor(parameter, properties);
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
    void onClass(Class<?> type, boolean needsCollection) {
        for (Class<?> each : TypeUse.lineage(type)) {
            foreign(
                    each.getSimpleName(),
                    List.of(each.getDeclaredAnnotations()),
                    name -> !needsCollection
                            && Set.of("Document", "Entity", "Embedded").contains(name));
        }
    }

    private void foreign(String place, List<Annotation> annotations, Predicate<String> isHarmless) {
        for (Annotation annotation : annotations) {
            // An application may wrap one in an annotation of its own.
            Stream<Annotation> meant = isForeign(annotation)
                    ? Stream.of(annotation)
                    : Stream.of(annotation.annotationType().getAnnotations()).filter(Ignored::isForeign);
            meant.map(Annotation::annotationType)
                    .filter(type -> !isHarmless.test(type.getSimpleName()))
                    .forEach(type -> {
                        Remedy remedy = REMEDIES.getOrDefault(type.getSimpleName(), NONE);
                        if (annotations.stream()
                                .noneMatch(other -> remedy.signs().contains(other.annotationType()))) {
                            found.add("@" + type.getName() + " on " + place + ": " + remedy.advice());
                        }
                    });
        }
    }

    private static boolean isForeign(Annotation annotation) {
        return OTHER_MAPPERS.stream().anyMatch(annotation.annotationType().getName()::startsWith);
    }
}
