package dev.urva.spring.internal.mapping;

import com.mongodb.DBRef;
import dev.urva.annotation.CollectionName;
import dev.urva.document.Ref;
import dev.urva.internal.mapping.Dialect;
import dev.urva.internal.mapping.Property;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Declaration;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.reflect.TypeUse;
import dev.urva.internal.scalar.ScalarType;
import dev.urva.schema.Conventions;
import java.lang.annotation.Annotation;
import java.lang.reflect.Executable;
import java.lang.reflect.Modifier;
import java.math.BigInteger;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.bson.Document;
import org.bson.types.ObjectId;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/** Reads classes as Spring Data MongoDB does. Thread-safe. */
public final class SpringDialect implements Conventions, Dialect {
    private static final MixedNode IN_MAPS = MixedNode.withDates(LinkedHashMap::new);

    @SuppressWarnings("unchecked") // A Document's keys are mapped as text.
    private static final MixedNode IN_DOCUMENTS =
            MixedNode.withDates(() -> (Map<Object, @Nullable Object>) (Map<?, ?>) new Document());

    private final MappingSettings mappingSettings;
    private final Subclasses subclasses;
    private final FieldNames names;
    private final ValueForms forms;
    private final Auditing auditing;

    public SpringDialect(MappingSettings given) {
        mappingSettings = given.copy();
        subclasses = new Subclasses(mappingSettings.packages, mappingSettings.resources);
        names = new FieldNames(mappingSettings);
        forms = new ValueForms(mappingSettings);
        auditing = new Auditing(mappingSettings);
    }

    static String collectionOf(Class<?> type) {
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
    public MixedNode looseValues(boolean inDocument) {
        return inDocument ? IN_DOCUMENTS : IN_MAPS;
    }

    @Override
    public @Nullable String message(String key, Locale locale) {
        String text =
                mappingSettings.messages == null ? null : mappingSettings.messages.getMessage(key, null, null, locale);
        // A source may be set to answer with the key.
        return key.equals(text) ? null : text;
    }

    @Override
    public @Nullable ScalarType formOf(Property field, boolean isRoot) {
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
                            subclasses.withAllBelow(type),
                            annotations.has(SpringAnnotations.DB_REF),
                            isLazy,
                            type != field.type().raw());
        }
        ScalarType form = forms.of(field, type);
        return Auditing.isTime(annotations) ? auditing.timeOf(type, form != null ? form : forms.orUsual(type)) : form;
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

    /** Returns the form of a class's id, or null if it has no single-valued one. */
    @Nullable
    ScalarType idFormOf(Property id) {
        ScalarType form = forms.of(id, id.type().boxed());
        return form != null ? form : forms.orUsual(id.type().boxed());
    }

    @Override
    public void declare(Property field, boolean isRoot, Declaration declared, Blueprint owner) {
        SpringAnnotations annotations = SpringAnnotations.of(field);
        declared.annotations = annotations.annotations();
        declared.storesNull = annotations.text(SpringAnnotations.FIELD, "write").equals("ALWAYS")
                && !field.field().getType().isPrimitive();
        declared.hasForeignName = false;
        if (annotations.has(SpringAnnotations.REFERENCE)
                && Collection.class.isAssignableFrom(field.type().raw())) {
            declared.loadedDefault = List.of();
        }
        if (isRoot
                && field.storedName().equals(Plan.ID)
                && field.type().raw() == BigInteger.class
                && declared.defaultValue == null) {
            declared.defaultValue = () -> new BigInteger(new ObjectId().toHexString(), 16);
            declared.generated = true;
        }
        if (Auditing.isTime(annotations) && field.type().raw().isPrimitive()) {
            declared.defaultValue = () -> 0;
        }
        if (isRoot) {
            auditing.declare(field.storedName(), annotations, owner);
        }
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
    public void settle(Class<?> type, boolean isRoot, Blueprint spec) {
        SpringAnnotations annotations = SpringAnnotations.of(type);
        annotations.requireSupported(type.getSimpleName());
        forms.requireUnconverted(type);
        if (!isRoot) {
            return;
        }
        String collection = collectionOf(type);
        spec.collection = Objects.requireNonNullElse(spec.collection, collection);
        annotations
                .get(SpringAnnotations.SHARDED)
                .filter(unused -> spec.shardKey.isEmpty())
                .ifPresent(sharded -> spec.shardKey = List.of(sharded.getStringArray("value")));
        auditing.settle(spec);
    }

    @Override
    public void finish(Plan root) {
        AnnotatedIndexes.declare(root);
        auditing.reachInside(root);
    }
}
