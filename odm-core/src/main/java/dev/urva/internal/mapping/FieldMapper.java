package dev.urva.internal.mapping;

import dev.urva.annotation.CreatedAt;
import dev.urva.annotation.DefaultValue;
import dev.urva.annotation.FormerNames;
import dev.urva.annotation.Immutable;
import dev.urva.annotation.Indexed;
import dev.urva.annotation.OmitFromJson;
import dev.urva.annotation.RefPath;
import dev.urva.annotation.RewrittenOnSave;
import dev.urva.annotation.Sensitive;
import dev.urva.annotation.StoredAs;
import dev.urva.annotation.Unique;
import dev.urva.annotation.UpdatedAt;
import dev.urva.annotation.Version;
import dev.urva.document.Ref;
import dev.urva.internal.cast.Caster;
import dev.urva.internal.jakarta.Constraints;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Declaration;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.reflect.TypeUse;
import dev.urva.internal.rule.Rule;
import dev.urva.internal.scalar.Basic;
import java.lang.reflect.Array;
import java.time.Duration;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonInt64;
import org.bson.types.ObjectId;
import org.jspecify.annotations.Nullable;

/** Declares one property in a blueprint, from its annotations. */
record FieldMapper(NodeMapper nodes, Blueprint.Builder spec, boolean isRoot) {
    private static final Map<Class<?>, Supplier<Object>> ID_GENERATORS = Map.of(
            ObjectId.class,
            ObjectId::new,
            UUID.class,
            UUID::randomUUID,
            String.class,
            () -> new ObjectId().toHexString());

    /** {@code initial} is what the class's initializer puts in the field. */
    void declare(Property property, ClassConstraints constraints, @Nullable Object initial) {
        TypeUse field = constraints.typeOf(property);
        String name = property.storedName();
        if (!Paths.isSafeKey(name) || spec.paths.containsKey(name)) {
            throw new IllegalArgumentException("the stored name `" + name
                    + "` is taken, or starts with $ or holds a dot; change it with @BsonProperty");
        }
        if (field.annotations().stream()
                .anyMatch(annotation ->
                        annotation.annotationType().getSimpleName().equals("BsonExtraElements"))) {
            throw new IllegalArgumentException(
                    "@BsonExtraElements is not needed, as a save keeps unmapped fields; remove the field");
        }
        TypeUse type = property.isOptional() ? contentOf(field) : field;
        Declaration declared = new Declaration();
        declared.annotations = field.annotations();
        declared.sensitive = field.has(Sensitive.class);
        declared.immutable = field.has(Immutable.class) || field.has(CreatedAt.class);
        declared.rewrittenOnSave = field.has(RewrittenOnSave.class);
        declared.omittedFromJson = field.has(OmitFromJson.class);
        FormerNames former = field.annotation(FormerNames.class);
        declared.formerNames = former == null ? List.of() : List.of(former.value());
        boolean isPlainId = name.equals("id") && property.isPlainId();
        declared.hasForeignName = isPlainId && dialect() == Dialect.OWN;
        declared.isId = isPlainId || name.equals(Plan.ID);
        declareIndex(field, declared);
        declareDefault(property, type, initial, declared);
        if (isRoot && name.equals(Plan.ID) && former != null) {
            throw new IllegalArgumentException(
                    "every stored document has its `_id` already, so that takes no former names");
        }
        if (isRoot && name.equals(Plan.ID) && declared.defaultValue == null) {
            declared.defaultValue =
                    ID_GENERATORS.getOrDefault(type.raw(), dialect().idGenerator(field.raw()));
            declared.generated = declared.defaultValue != null;
        }
        if (type.raw().isPrimitive() && declared.defaultValue == null) {
            declared.rules = List.of(Rule.PRIMITIVE);
            declared.zero = zeroOf(type.raw());
        }

        declared.rules = Stream.concat(declared.rules.stream(), constraints.providedFor(property).stream())
                .toList();
        Node node = nodes.forField(property).map(type, declared);
        if (field.has(DefaultValue.class) && Caster.defaultOf(node, 1) instanceof Miscast) {
            throw new IllegalArgumentException("its @DefaultValue cannot be cast to " + node.label());
        }
        if (declared.index != null && declared.index.containsKey("expireAfterSeconds") && declared.hasChosenForm) {
            throw new IllegalArgumentException(
                    "the server expires only plain dates; drop @StoredAs, or put the index on another field");
        }
        if (field.has(RefPath.class) && node.innermost().valueType() != Ref.class) {
            throw new IllegalArgumentException("@RefPath belongs on a field that holds a Ref, or several");
        }
        declareRoles(field, name, node);
        spec.paths.put(name, node);
        if (!name.equals(property.name())) {
            spec.inputAliases.put(property.name(), name);
        }
    }

    private Dialect dialect() {
        return nodes.mapping().dialect;
    }

    private static Object zeroOf(Class<?> primitive) {
        return Array.get(Array.newInstance(primitive, 1), 0);
    }

    private TypeUse contentOf(TypeUse optional) {
        if (!Constraints.among(optional.annotations()).isEmpty()) {
            throw nodes.constraints()
                    .refusal(
                            "an Optional is stored as its content, so the constraint belongs on that, as in Optional<@NotBlank String>");
        }
        return NodeMapper.contentOf(optional, 0)
                .with(optional.annotations().stream()
                        .filter(StoredAs.class::isInstance)
                        .toList());
    }

    private static void declareIndex(TypeUse field, Declaration declared) {
        Unique unique = field.annotation(Unique.class);
        Indexed indexed = field.annotation(Indexed.class);
        if (unique == null && indexed == null) {
            return;
        }
        BsonDocument options = declared.indexOptions();
        if (unique != null) {
            options.put("unique", BsonBoolean.TRUE);
        }
        if ((unique != null && unique.sparse()) || (indexed != null && indexed.sparse())) {
            options.put("sparse", BsonBoolean.TRUE);
        }
        if (indexed != null && !indexed.expireAfter().isEmpty()) {
            options.put(
                    "expireAfterSeconds",
                    new BsonInt64(Duration.parse(indexed.expireAfter()).toSeconds()));
        }
    }

    private void declareDefault(Property property, TypeUse type, @Nullable Object initial, Declaration declared) {
        TypeUse field = property.type();
        DefaultValue annotated = field.annotation(DefaultValue.class);
        boolean primitive = type.raw().isPrimitive();
        if (annotated != null) {
            Object value = annotated.value().equals("[]") && NodeMapper.sequenceOf(type) != null
                    ? List.of()
                    : annotated.value();
            declared.defaultValue = () -> value;
        } else if (primitive
                && (Stream.of(Version.class, CreatedAt.class, UpdatedAt.class).anyMatch(field::has)
                        || dialect().isTimestamp(property))) {
            declared.defaultValue = () -> 0;
        }
        // A zero cannot be told from no initializer at all.
        else if (primitive && initial != null && !initial.equals(zeroOf(type.raw()))) {
            declared.defaultValue = () -> initial;
        }
        declared.storesNull = !primitive && dialect().storesNull(property, initial != null);
        declared.loadedDefault = dialect().loadsAsEmpty(property) ? List.of() : null;
    }

    private void declareRoles(TypeUse field, String name, Node node) {
        boolean isDate = node instanceof ScalarNode scalar
                && scalar.type().stored() == Basic.DATE
                && node.valueType() != LocalDate.class;
        boolean holdsTime = isDate || (node instanceof ScalarNode && node.valueType() == Long.class);
        if (field.has(Version.class)) {
            boolean isWhole = node.valueType() == Integer.class || node.valueType() == Long.class;
            spec.versionKey = role("@Version", spec.versionKey, name, isWhole, "an int or long");
            spec.optimisticConcurrency = true;
        }
        if (field.has(CreatedAt.class)) {
            spec.createdAt =
                    role("@CreatedAt", spec.createdAt, name, holdsTime, "a point in time, such as Instant, or a long");
        }
        if (field.has(UpdatedAt.class)) {
            spec.updatedAt =
                    role("@UpdatedAt", spec.updatedAt, name, holdsTime, "a point in time, such as Instant, or a long");
        }
    }

    private static String role(String annotation, @Nullable String taken, String name, boolean fits, String wanted) {
        if (taken != null || !fits) {
            throw new IllegalArgumentException(annotation + " belongs on one field, which is " + wanted);
        }
        return name;
    }
}
