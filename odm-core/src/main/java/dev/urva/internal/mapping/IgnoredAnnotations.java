package dev.urva.internal.mapping;

import dev.urva.annotation.CollectionName;
import dev.urva.annotation.CompoundIndex;
import dev.urva.annotation.CreatedAt;
import dev.urva.annotation.FormerNames;
import dev.urva.annotation.Indexed;
import dev.urva.annotation.NotForUrva;
import dev.urva.annotation.Unique;
import dev.urva.annotation.UpdatedAt;
import dev.urva.annotation.Version;
import dev.urva.document.Ref;
import dev.urva.internal.jakarta.Constraints;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.reflect.TypeUse;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.ScalarType;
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
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bson.codecs.pojo.annotations.BsonCreator;
import org.bson.codecs.pojo.annotations.BsonDiscriminator;
import org.bson.codecs.pojo.annotations.BsonId;
import org.bson.codecs.pojo.annotations.BsonIgnore;
import org.bson.codecs.pojo.annotations.BsonProperty;
import org.bson.codecs.pojo.annotations.BsonRepresentation;
import org.jspecify.annotations.Nullable;

/** Finds the annotations of a class that would have no effect in Urva, and refuses it with the remedy for each. */
public record IgnoredAnnotations(Dialect dialect, Set<String> found) {
    private static final List<String> OTHER_MAPPERS = List.of(
            "org.springframework.data.annotation.",
            "org.springframework.data.mongodb.",
            "dev.morphia.annotations.",
            "org.mongodb.morphia.annotations.",
            "jakarta.persistence.Transient",
            "javax.persistence.Transient");

    private static final Set<String> COLLECTIONS = Set.of("Document", "Entity");
    private static final Set<String> FIELDS = Set.of("Field", "Property", "Embedded");
    private static final Pattern INDEX_KEY = Pattern.compile("([\\w.]+)['\"]?\\s*:");

    /** What to do in place of another mapper's annotation, and the annotations that show that it has been done. */
    private record Remedy(String advice, List<Class<?>> signs) {}

    private static final Remedy NONE = new Remedy("Urva has nothing like it", List.of());
    private static final Map<String, Remedy> REMEDIES = new HashMap<>();

    static {
        add("Id", "add @BsonId", BsonId.class);
        add("MongoId", "add @BsonId, and @BsonRepresentation for text that is stored as an ObjectId");
        add("Transient NotSaved LoadOnly ReadOnlyProperty", "the field is stored; add @BsonIgnore", BsonIgnore.class);
        add("Version", "stale saves win; add dev.urva.annotation.Version", Version.class);
        add("Field Property Embedded", "give it that name with @BsonProperty, and that type with a converter");
        add("Document Entity", "name the collection with @CollectionName, and give a collation in code");
        add("Indexed", "add @Unique or dev.urva.annotation.Indexed", Unique.class, Indexed.class);
        add(
                "CompoundIndex CompoundIndexes Index Indexes",
                "add dev.urva.annotation.CompoundIndex",
                CompoundIndex.class,
                CompoundIndex.List.class);
        add(
                "TextIndexed Text GeoSpatialIndexed HashIndexed WildcardIndexed",
                "declare the index with ClassSchema.Builder.index");
        add("CreatedDate", "add @CreatedAt", CreatedAt.class);
        add("LastModifiedDate", "add @UpdatedAt", UpdatedAt.class);
        add(
                "CreatedBy LastModifiedBy PrePersist PostPersist PreLoad PostLoad EntityListeners",
                "do it in a hook of ClassSchema.Builder");
        add("DBRef DocumentReference Reference", "the target is embedded; make the field a Ref or a com.mongodb.DBRef");
        add("TypeAlias", "add @BsonDiscriminator", BsonDiscriminator.class);
        add("PersistenceCreator PersistenceConstructor", "add @BsonCreator", BsonCreator.class);
        add("AlsoLoad", "add @FormerNames", FormerNames.class);
        add("Sharded ShardKeys", "use ClassSchema.Builder.shardKey");
    }

    private static void add(String names, String advice, Class<?>... signs) {
        Stream.of(names.split(" ")).forEach(name -> REMEDIES.put(name, new Remedy(advice, List.of(signs))));
    }

    /** Throws if anything was found in a model's class, or in those inside it. */
    void refuse(Class<?> type, @Nullable String collection) {
        if (found.isEmpty()) {
            return;
        }
        // The collection is judged once the model is made, but the list should be whole.
        inCollection(type, collection == null, collection);
        throw new IllegalArgumentException(type.getName() + " declares what Urva does not act on:"
                + found.stream().map(each -> "\n- " + each).collect(Collectors.joining())
                + "\nThe annotation may stay beside Urva's own. Where Urva has none, see to it in code, and then remove the annotation or name it in a @NotForUrva beside it"
                + (found.stream().anyMatch(each -> each.startsWith("@org.springframework."))
                        ? ". Or have Urva act on Spring Data's annotations: give the Odm SpringDataConventions, and start any schema from odm.schema(..)"
                        : ""));
    }

    /** Throws if another mapper keeps a model's class in another collection, unless the schema has chosen one in code. */
    public static void requireCollection(Plan plan, String collection) {
        Class<?> type = plan.valueType();
        boolean isAnnotated = TypeUse.lineage(type).stream()
                .map(each -> each.getAnnotation(CollectionName.class))
                .anyMatch(name -> name != null && name.value().equals(collection));
        if (plan.spec.collection == null || isAnnotated) {
            IgnoredAnnotations ignored = new IgnoredAnnotations(Dialect.OWN, new LinkedHashSet<>());
            Nodes.plansOf(plan.root())
                    .map(Plan::valueType)
                    .forEach(each -> ignored.inCollection(each, each == type && !isAnnotated, collection));
            ignored.refuse(type, collection);
        }
    }

    /** The nearest annotation counts. With no name in it, Spring Data and Morphia take that of the class. */
    private void inCollection(Class<?> type, boolean takesClassName, @Nullable String collection) {
        for (Class<?> each : TypeUse.lineage(type)) {
            for (Annotation theirs : foreignAmong(List.of(each.getDeclaredAnnotations()))) {
                if (COLLECTIONS.contains(nameOf(theirs))) {
                    String plain = type.getSimpleName();
                    String usual = nameOf(theirs).equals("Entity")
                            ? plain
                            : Character.toLowerCase(plain.charAt(0)) + plain.substring(1);
                    String given = givenName(theirs).orElse(takesClassName ? usual : collection);
                    if (given != null && !given.equals(collection)) {
                        note(theirs, each.getSimpleName(), "add @CollectionName(\"" + given + "\")");
                    }
                    return;
                }
            }
        }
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
                        annotation -> holdsAlready(annotation, property));
            }
        }
        for (Class<?> each : TypeUse.lineage(type)) {
            Stream.<Executable>concat(Stream.of(each.getDeclaredConstructors()), Stream.of(each.getDeclaredMethods()))
                    .sorted(Comparator.comparing(Executable::toString))
                    .forEach(member -> {
                        String place = placeOf(member);
                        List<Annotation> annotations = List.of(member.getAnnotations());
                        // Urva stores fields alone, so a method is transient already.
                        foreign(
                                place,
                                annotations,
                                annotation -> onFields.contains(annotation)
                                        || nameOf(annotation).equals("Transient")
                                        || (nameOf(annotation).startsWith("Persistence")
                                                && creator.executable().equals(member)));
                        if (member instanceof Method method
                                && method.getReturnType() == void.class
                                && method.getName().startsWith("set")
                                && isConstrained(annotations, List.of())) {
                            found.add("the constraint on " + place + ": put it on the field, or on the parameter");
                        }
                        if (each == type
                                && dialect.isCreator(member)
                                && !creator.executable().equals(member)) {
                            unusedCreator(member, place);
                        }
                    });
        }
        Property.parametersOf(type).forEach(parameter -> inParameter(parameter, properties));
    }

    /** Whether Urva does with a field what another mapper's annotation asks, with no word of its own. */
    private static boolean holdsAlready(Annotation foreign, Property field) {
        String name = nameOf(foreign);
        TypeUse single = field.type();
        while (single.raw() != Ref.class
                && single.raw() != byte[].class
                && !single.arguments().isEmpty()) {
            single = single.argument(single.arguments().size() - 1);
        }
        if (name.equals("Id") || name.equals("MongoId")) {
            return (field.storedName().equals(Plan.ID) || field.isPlainId())
                    && isStoredAs(Constraints.attribute(foreign, "value"), single);
        }
        if (FIELDS.contains(name)) {
            return givenName(foreign)
                            .map(given ->
                                    given.equals(field.storedName()) || (given.equals(Plan.ID) && field.isPlainId()))
                            .orElse(field.storedName().equals(field.name())
                                    || field.storedName().equals(Plan.ID))
                    && isStoredAs(Constraints.attribute(foreign, "targetType"), single);
        }
        return (name.endsWith("Reference") && single.raw() == Ref.class)
                || (Set.of("DBRef", "Reference").contains(name)
                        && single.raw().getName().equals("com.mongodb.DBRef"));
    }

    /** {@code target} is a constant of Spring Data's {@code FieldType}, if the annotation has one. */
    private static boolean isStoredAs(@Nullable Object target, TypeUse type) {
        if (!(target instanceof Enum<?> wanted) || Set.of("IMPLICIT", "ARRAY").contains(wanted.name())) {
            return true;
        }
        BsonRepresentation chosen = type.annotation(BsonRepresentation.class);
        ScalarType usual = ScalarType.of(type.boxed());
        Basic stored = usual == null ? null : usual.stored();
        // A type with no usual form has a converter, which has chosen one.
        return chosen != null
                ? chosen.value().name().equals(wanted.name())
                : stored == null || wanted.name().startsWith(stored.name());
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

    static void requireUnconstrained(TypeUse unstored) {
        if (unstored.has(Unique.class) || unstored.has(Indexed.class)) {
            throw new IllegalArgumentException(
                    "it is not stored, so it can have no index; store it, or remove the index");
        }
        if (isConstrained(unstored.annotations(), unstored.arguments())) {
            throw unstoredConstraint();
        }
    }

    static IllegalArgumentException unstoredConstraint() {
        return new IllegalArgumentException(
                "it is not stored, so its constraint cannot hold; check it in a hook, and then remove the constraint or name it in a @NotForUrva beside it");
    }

    /** Whether there is a constraint, here or on a type argument, that is not left to another library. */
    private static boolean isConstrained(List<Annotation> annotations, List<TypeUse> arguments) {
        return Constraints.among(Stream.concat(annotations.stream(), annotationsIn(arguments))
                        .toList())
                .stream()
                .anyMatch(constraint -> !isLeftToOthers(constraint, annotations));
    }

    private static Stream<Annotation> annotationsIn(List<TypeUse> types) {
        return types.stream()
                .flatMap(type -> Stream.concat(type.annotations().stream(), annotationsIn(type.arguments())));
    }

    static boolean isLeftToOthers(Annotation annotation, List<Annotation> beside) {
        return beside.stream()
                .anyMatch(own ->
                        own instanceof NotForUrva left && List.of(left.value()).contains(annotation.annotationType()));
    }

    private void inParameter(Parameter parameter, List<Property> properties) {
        String place = placeOf(parameter);
        if (Property.isConstrained(parameter)
                && Property.constrainedBy(parameter, properties) < 0
                && isConstrained(
                        List.of(parameter.getAnnotations()),
                        List.of(TypeUse.of(Object.class).resolve(parameter.getAnnotatedType())))) {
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

    static String placeOf(Parameter parameter) {
        return "parameter " + parameter.getName() + " of " + placeOf(parameter.getDeclaringExecutable());
    }

    private static String placeOf(Executable member) {
        return member.getDeclaringClass().getSimpleName() + (member instanceof Method ? "." + member.getName() : "")
                + "(..)";
    }

    /** Looks at the annotations on a class and its supertypes, bar the name of its collection. */
    void onClass(Class<?> type, boolean isRoot) {
        for (Class<?> each : TypeUse.lineage(type)) {
            foreign(each.getSimpleName(), List.of(each.getDeclaredAnnotations()), annotation -> {
                String name = nameOf(annotation);
                return COLLECTIONS.contains(name)
                        ? !(isRoot
                                && Constraints.attribute(annotation, "collation") instanceof String text
                                && !text.isEmpty())
                        : Set.of("Embedded", "Immutable", "Persistent").contains(name)
                                || (name.equals("AccessType")
                                        && "FIELD".equals(String.valueOf(Constraints.attribute(annotation, "value"))));
            });
        }
    }

    private void foreign(String place, List<Annotation> annotations, Predicate<Annotation> isHarmless) {
        for (Annotation each : foreignAmong(annotations)) {
            Remedy remedy = REMEDIES.getOrDefault(nameOf(each), NONE);
            boolean isAnswered =
                    annotations.stream().anyMatch(own -> remedy.signs().contains(own.annotationType()));
            if (!isHarmless.test(each) && (!isAnswered || asksMore(each, annotations))) {
                note(each, place, remedy.advice() + (isAnswered ? ", to say the same" : ""));
            }
        }
    }

    private void note(Annotation foreign, String place, String advice) {
        found.add("@" + foreign.annotationType().getName() + " on " + place + ": " + advice);
    }

    /** Whether it asks more of an index than Urva's annotations beside it do. */
    private static boolean asksMore(Annotation foreign, List<Annotation> beside) {
        if (Constraints.attribute(foreign, "value") instanceof Annotation[] repeated) {
            return Stream.of(repeated).anyMatch(each -> asksMore(each, beside));
        }
        Annotation options = Constraints.attribute(foreign, "options") instanceof Annotation inner ? inner : foreign;
        boolean isUnique = Boolean.TRUE.equals(Constraints.attribute(options, "unique"));
        boolean expires = (Constraints.attribute(options, "expireAfter") instanceof String age && !age.isEmpty())
                || (Constraints.attribute(options, "expireAfterSeconds") instanceof Integer seconds && seconds >= 0);
        if (expires
                && beside.stream()
                        .noneMatch(own -> own instanceof Indexed index
                                && !index.expireAfter().isEmpty())) {
            return true;
        }
        List<String> keys = keysOf(foreign);
        if (keys.isEmpty()) {
            return isUnique && beside.stream().noneMatch(Unique.class::isInstance);
        }
        return beside.stream()
                .flatMap(own -> own instanceof CompoundIndex.List all ? Stream.of(all.value()) : Stream.of(own))
                .noneMatch(own -> own instanceof CompoundIndex index
                        && (index.unique() || !isUnique)
                        && keys.equals(Stream.of(index.value())
                                .map(key -> key.replaceFirst("^-", ""))
                                .toList()));
    }

    /** Returns the paths of an index on a class: Spring Data gives them as JSON, and Morphia as annotations. */
    private static List<String> keysOf(Annotation index) {
        if (Constraints.attribute(index, "def") instanceof String json) {
            return INDEX_KEY.matcher(json).results().map(key -> key.group(1)).toList();
        }
        return Constraints.attribute(index, "fields") instanceof Annotation[] fields
                ? Stream.of(fields)
                        .map(field -> String.valueOf(Constraints.attribute(field, "value")))
                        .toList()
                : List.of();
    }

    /** Morphia's default is a dot. */
    private static Optional<String> givenName(Annotation foreign) {
        return Stream.of("value", "name", "collection")
                .map(key -> Constraints.attribute(foreign, key) instanceof String given ? given : "")
                .filter(given -> !given.isEmpty() && !given.equals("."))
                .findFirst();
    }

    private static String nameOf(Annotation annotation) {
        return annotation.annotationType().getSimpleName();
    }

    /** An application may wrap one in an annotation of its own. */
    private List<Annotation> foreignAmong(List<Annotation> annotations) {
        return annotations.stream()
                .filter(each -> !isLeftToOthers(each, annotations))
                .flatMap(each -> isForeign(each)
                        ? Stream.of(each)
                        : Stream.of(each.annotationType().getAnnotations()))
                .filter(each -> isForeign(each) && !dialect.covers(each) && !isLeftToOthers(each, annotations))
                .toList();
    }

    private static boolean isForeign(Annotation annotation) {
        return OTHER_MAPPERS.stream().anyMatch(annotation.annotationType().getName()::startsWith);
    }
}
