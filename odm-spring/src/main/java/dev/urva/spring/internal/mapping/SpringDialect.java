package dev.urva.spring.internal.mapping;

import com.mongodb.DBRef;
import dev.urva.annotation.CollectionName;
import dev.urva.document.Ref;
import dev.urva.internal.mapping.Dialect;
import dev.urva.internal.mapping.MappedPath;
import dev.urva.internal.mapping.Property;
import dev.urva.internal.reflect.TypeUse;
import dev.urva.internal.scalar.ScalarType;
import dev.urva.schema.Conventions;
import java.lang.annotation.Annotation;
import java.lang.reflect.Executable;
import java.lang.reflect.Modifier;
import java.math.BigInteger;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.bson.types.ObjectId;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/** Reads classes as Spring Data MongoDB does. Thread-safe. */
public final class SpringDialect implements Conventions, Dialect {

    private final MappingSettings mappingSettings;
    private final Subclasses subclasses;
    private final FieldNames names;
    private final ValueForms forms;
    private final AuditedFields auditing;

    public SpringDialect(MappingSettings given) {
        mappingSettings = given.copy();
        subclasses = new Subclasses(mappingSettings.packages, mappingSettings.resources);
        names = new FieldNames(mappingSettings);
        forms = new ValueForms(mappingSettings);
        auditing = new AuditedFields(mappingSettings);
    }

    @Override
    public String collectionOf(Class<?> type) {
        String named = namedCollectionOf(type);
        return named.isEmpty() ? StringUtils.uncapitalize(type.getSimpleName()) : named;
    }

    private static String namedCollectionOf(Class<?> type) {
        SpringAnnotations annotations = SpringAnnotations.of(type);
        String theirs = annotations.text(SpringAnnotations.DOCUMENT, "value");
        String own = annotations.text(CollectionName.class.getName(), "value");
        if (!theirs.isEmpty() && !own.isEmpty() && !theirs.equals(own)) {
            throw new IllegalArgumentException(
                    "@Document and @CollectionName on " + type.getSimpleName() + " name different collections");
        }
        return own.isEmpty() ? theirs : own;
    }

    @Override
    public boolean covers(Annotation annotation) {
        return SpringAnnotations.isSpringData(annotation);
    }

    @Override
    public List<Property> arrange(Class<?> owner, List<Property> fields, boolean isRoot) {
        List<Property> arranged = names.arrange(owner, fields, isRoot);
        arranged.stream().filter(Property::isStored).forEach(field -> {
            forms.requireUnconverted(owner, field);
            if (mappingSettings.replacesDotsInKeys && holdsMap(field.type())) {
                throw SpringAnnotations.unsupported(
                        "The converter's replacement for dots in keys",
                        "the map " + owner.getSimpleName() + "." + field.name());
            }
        });
        return arranged;
    }

    private static boolean holdsMap(TypeUse type) {
        return Map.class.isAssignableFrom(type.raw())
                || type.arguments().stream().anyMatch(SpringDialect::holdsMap);
    }

    @Override
    public boolean isCreator(Executable executable) {
        return Dialect.super.isCreator(executable)
                || SpringAnnotations.on(executable).has(SpringAnnotations.CREATOR);
    }

    /** A subclass of an entity that names another collection is an entity of its own. */
    @Override
    public List<Class<?>> subtypesOf(Class<?> type) {
        return subclasses.of(type).stream()
                .filter(subtype -> Modifier.isAbstract(type.getModifiers())
                        || namedCollectionOf(subtype).isEmpty()
                        || collectionOf(subtype).equals(collectionOf(type)))
                .filter(subtype -> !Modifier.isAbstract(subtype.getModifiers())
                        || !subtypesOf(subtype).isEmpty())
                .toList();
    }

    @Override
    public @Nullable ScalarType formOf(Class<?> type) {
        return forms.of(type);
    }

    @Override
    public boolean loadsDriverTypes() {
        return true;
    }

    @Override
    public @Nullable String message(String key, Locale locale) {
        String text =
                mappingSettings.messages == null ? null : mappingSettings.messages.getMessage(key, null, null, locale);
        // A source may be set to answer with the key.
        return key.equals(text) ? null : text;
    }

    @Override
    public @Nullable ScalarType formOf(Property field) {
        SpringAnnotations annotations = SpringAnnotations.of(field);
        Class<?> type = singleValueOf(field.type());
        if (annotations.has(SpringAnnotations.DB_REF) || annotations.has(SpringAnnotations.REFERENCE)) {
            boolean isLazy = Boolean.parseBoolean(annotations.text(
                    annotations.has(SpringAnnotations.DB_REF) ? SpringAnnotations.DB_REF : SpringAnnotations.REFERENCE,
                    "lazy"));
            String collection = annotations.text(SpringAnnotations.REFERENCE, "collection");
            if (!collection.isEmpty() && !collection.equals(collectionOf(type))) {
                throw SpringAnnotations.unsupported(
                        "@DocumentReference with another collection than its target's", field.name());
            }
            boolean holdsItself = type == (annotations.has(SpringAnnotations.DB_REF) ? DBRef.class : Ref.class);
            return holdsItself
                    ? null
                    : new EntityLink(
                            this,
                            forms,
                            subclasses.withAllBelow(type),
                            annotations.has(SpringAnnotations.DB_REF),
                            isLazy,
                            type != field.type().raw());
        }
        return isTimestamp(field) ? auditing.timeOf(type, forms.orUsual(field, type)) : forms.of(field, type);
    }

    private static Class<?> singleValueOf(TypeUse type) {
        Class<?> raw = type.raw();
        boolean holdsOthers = (raw.isArray() && raw != byte[].class)
                || raw == Optional.class
                || Collection.class.isAssignableFrom(raw);
        return holdsOthers
                ? singleValueOf(type.argument(0))
                : Map.class.isAssignableFrom(raw) ? singleValueOf(type.argument(1)) : type.boxed();
    }

    @Override
    public boolean storesNull(Property field, boolean hasInitializer) {
        return SpringAnnotations.of(field)
                .text(SpringAnnotations.FIELD, "write")
                .equals("ALWAYS");
    }

    @Override
    public boolean loadsAsEmpty(Property field) {
        return SpringAnnotations.of(field).has(SpringAnnotations.REFERENCE)
                && Collection.class.isAssignableFrom(field.type().raw());
    }

    @Override
    public boolean isTimestamp(Property field) {
        return AuditedFields.isTime(SpringAnnotations.of(field));
    }

    @Override
    public @Nullable Supplier<Object> idGenerator(Class<?> type) {
        return type == BigInteger.class ? () -> new BigInteger(new ObjectId().toHexString(), 16) : null;
    }

    @Override
    public Auditing auditingOf(List<Property> fields) {
        return auditing.of(fields);
    }

    @Override
    public String subtypeKey() {
        return mappingSettings.typeKey.isEmpty() ? "_class" : mappingSettings.typeKey;
    }

    @Override
    public String nameOf(Class<?> subtype) {
        String given = mappingSettings.aliases.apply(subtype);
        String alias = given != null ? given : SpringAnnotations.on(subtype).text(SpringAnnotations.ALIAS, "value");
        return alias.isEmpty() ? subtype.getName() : alias;
    }

    @Override
    public boolean namesDeclaredClass(boolean isRoot, boolean hasSubtypes) {
        return isRoot && !mappingSettings.typeKey.isEmpty();
    }

    @Override
    public void requireSupported(Class<?> type) {
        SpringAnnotations.of(type).requireSupported(type.getSimpleName());
        forms.requireUnconverted(type);
    }

    @Override
    public List<String> shardKeyOf(Class<?> type) {
        return SpringAnnotations.of(type)
                .get(SpringAnnotations.SHARDED)
                .map(sharded -> List.of(sharded.getStringArray("value")))
                .orElse(List.of());
    }

    @Override
    public List<Index> indexesOf(MappedPath root) {
        return AnnotatedIndexes.of(root);
    }

    @Override
    public @Nullable UnaryOperator<Object> beforeValidation(MappedPath root) {
        return auditing.embeddedStamper(root);
    }
}
