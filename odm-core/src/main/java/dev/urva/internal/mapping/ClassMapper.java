package dev.urva.internal.mapping;

import static java.util.Objects.requireNonNull;

import dev.urva.annotation.CollectionName;
import dev.urva.annotation.CompoundIndex;
import dev.urva.hook.Event;
import dev.urva.internal.hook.Hooks;
import dev.urva.internal.jakarta.Constraints;
import dev.urva.internal.jakarta.Groups;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Declaration;
import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.reflect.TypeUse;
import dev.urva.internal.rule.Rule;
import dev.urva.internal.rule.TypeRules;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.Bsons;
import java.time.DateTimeException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.codecs.pojo.annotations.BsonDiscriminator;
import org.jspecify.annotations.Nullable;

/** Derives the plan of a model's class, and of each class inside it. */
final class ClassMapper {
    private static final int MAX_SEPARATE_PLANS = 2000;

    /** Where Spring Data and Morphia name a subclass. */
    private static final List<String> FOREIGN_DISCRIMINATORS = List.of("_class", "_t");

    private record Use(TypeUse type, Groups groups) {}

    private final Class<?> modelType;
    private final MappingOptions mapping;
    private final Dialect dialect;
    private final IgnoredAnnotations ignored;
    private final Map<Use, AtomicReference<Plan>> known = new HashMap<>();

    private final Set<Class<?>> embeddedTypes = new HashSet<>();

    /** Has the groups of the class that is being mapped, which {@code @ConvertGroup} may change on the way down. */
    private Constraints constraints;

    private boolean dropsUnknown;
    private int planCount;
    private int depth;

    ClassMapper(Class<?> modelType, MappingOptions mapping, Constraints constraints) {
        this.modelType = modelType;
        this.mapping = mapping;
        this.constraints = constraints;
        dialect = mapping.dialect;
        ignored = new IgnoredAnnotations(dialect, new LinkedHashSet<>());
    }

    /** {@code settings} applies the options and hooks of the model's own class. */
    Blueprint.Builder mapRoot(Consumer<Blueprint.Builder> settings) {
        if (!mapping.isMappable(modelType)) {
            throw new IllegalArgumentException(
                    modelType.getName()
                            + " cannot be mapped; use a record, a concrete class or a sealed hierarchy, or list its subtypes with @Subtypes");
        }

        // Unlike a document, a class drops unknown input only if its schema says so.
        Blueprint.Builder chosen = new Blueprint.Builder();
        chosen.unknown = Blueprint.Unknown.THROW;
        settings.accept(chosen);
        if (chosen.unknown == Blueprint.Unknown.KEEP) {
            throw new IllegalArgumentException(
                    "A class has no place for unknown input; use Strict.DROP or THROW, or a Map field");
        }
        dropsUnknown = chosen.unknown == Blueprint.Unknown.DROP;
        Blueprint.Builder root = map(TypeUse.of(modelType), true, settings);
        for (Map.Entry<Class<?>, Hooks> hook : mapping.hooksInside) {
            if (embeddedTypes.stream().noneMatch(hook.getKey()::isAssignableFrom)) {
                throw new IllegalArgumentException(hook.getKey().getName() + " has a hook, but is embedded nowhere in "
                        + modelType.getSimpleName());
            }
        }
        // What remains takes a plan to look paths up in. The final one shares this draft's nodes.
        Plan draft = root.build();
        MappedPath paths = new MappedPath(draft.root());
        requireFieldsForBackReferences(root);
        dialect.indexesOf(paths).forEach(index -> declareIndex(index, draft, root));
        UnaryOperator<Object> hook = dialect.beforeValidation(paths);
        Iterator<Plan> drafts = Nodes.plansOf(draft.root()).iterator();
        for (Blueprint.Builder spec : root.withVariants().toList()) {
            spec.shardKey =
                    spec.shardKey.stream().map(drafts.next()::storedPath).toList();
            declareStamps(spec);
            spec.foreignForms = dialect::formOf;
            spec.hooks = hook == null
                    ? spec.hooks
                    : Hooks.NONE.withChange(Event.VALIDATE, hook).followedBy(spec.hooks);
        }
        ignored.refuse(modelType, root.collection);
        return root;
    }

    /** Tells validation what a save would put into a new object, so that the two agree. */
    private void declareStamps(Blueprint.Builder spec) {
        Supplier<Object> now = mapping.clock::instant;
        spec.paths.forEach((name, node) -> {
            boolean isChange = spec.stampsChangeOnInsert;
            if (node.declared.generated) {
                node.declared.stamp = node.declared.defaultValue;
            } else if (name.equals(spec.versionKey)) {
                node.declared.stamp = () -> node.declared.primitive ? 1 : 0;
            } else if (name.equals(spec.createdAt) || (isChange && name.equals(spec.updatedAt))) {
                node.declared.stamp = now;
            } else if (name.equals(spec.createdBy) || (isChange && name.equals(spec.updatedBy))) {
                node.declared.stamp = spec.author;
            }
        });
    }

    /** The server takes one index on the same keys, so that one must also do what Urva's own declarations ask. */
    private static void declareIndex(Dialect.Index index, Plan draft, Blueprint.Builder root) {
        BsonDocument keys = new BsonDocument();
        index.keys().forEach((path, order) -> keys.put(draft.storedPath(path), order));
        Declaration field =
                index.field() == null ? new Declaration() : index.field().node().declared;
        field.indexOptions().forEach(index.options()::putIfAbsent);
        field.index = null;
        for (Blueprint.IndexSpec own : draft.spec.indexes) {
            if (own.partialFilter() == null
                    && own.keys() instanceof BsonDocument ownKeys
                    && ownKeys.toJson().equals(keys.toJson())
                    && root.indexes.remove(own)) {
                own.options().forEach(index.options()::putIfAbsent);
            }
        }
        root.indexes.add(new Blueprint.IndexSpec(keys, index.options(), index.partialFilter()));
    }

    /** In a hierarchy, a back reference applies only to the subtypes that have its field. */
    private void requireFieldsForBackReferences(Blueprint.Builder root) {
        root.backReferences.forEach((name, reference) -> {
            Class<?> wanted = reference.counts() ? Long.class : List.class;
            Predicate<Blueprint.Builder> lacksField =
                    spec -> ((ClassBinding) requireNonNull(spec.binding)).unstoredType(name) != wanted;
            if (root.withVariants().allMatch(lacksField)) {
                throw new IllegalArgumentException(modelType.getSimpleName() + "." + name + " must be a "
                        + wanted.getSimpleName() + " field that is marked @BsonIgnore, for populate to fill");
            }
            root.variants.values().stream().filter(lacksField).forEach(variant -> variant.backReferences.remove(name));
        });
    }

    private void declareEmbedded(Blueprint.Builder spec) {
        Class<?> type = requireNonNull(spec.binding).type();
        embeddedTypes.add(type);
        spec.hooks = mapping.hooksInside.stream()
                .filter(hook -> hook.getKey().isAssignableFrom(type))
                .map(Map.Entry::getValue)
                .reduce(Hooks.NONE, Hooks::followedBy);
        // A model's class may also lie inside itself, where it is not stamped.
        spec.createdAt = null;
        spec.updatedAt = null;
    }

    private Supplier<Plan> embedded(TypeUse type, Groups groups) {
        Use use = new Use(type, groups);
        AtomicReference<Plan> plan = known.getOrDefault(use, new AtomicReference<>());
        if (known.putIfAbsent(use, plan) == null) {
            if (++depth > Limits.DEPTH) {
                throw new IllegalArgumentException("its type arguments nest without end");
            }
            Constraints outer = constraints;
            constraints = outer.in(groups, type.raw());
            plan.set(map(type, false, this::declareEmbedded).build());
            constraints = outer;
            depth--;
            // Each use gets its own plan, so that a rule added to billing.zip leaves shipping.zip alone.
            if (++planCount < MAX_SEPARATE_PLANS) {
                known.remove(use);
            }
        }
        return () -> requireNonNull(plan.get());
    }

    private Blueprint.Builder map(TypeUse type, boolean isRoot, Consumer<Blueprint.Builder> settings) {
        Blueprint.Builder spec = new Blueprint.Builder();
        if (!mapping.subtypesOf(type.raw()).isEmpty()) {
            declareVariants(type, isRoot, settings, spec);
        } else if (dialect.namesDeclaredClass(isRoot, false)) {
            declareFields(type, isRoot, dialect.nameOf(type.raw()), spec);
            // With no subtype to choose, the name is written for the other mapper alone.
            spec.discriminatorKey = dialect.subtypeKey();
            if (spec.paths.putIfAbsent(dialect.subtypeKey(), new ScalarNode(new Declaration(), Basic.STRING)) != null) {
                throw new IllegalArgumentException(type.raw().getName() + " has a field `" + dialect.subtypeKey()
                        + "`, where its class is named; rename it");
            }
        } else {
            declareFields(type, isRoot, null, spec);
        }
        declareCollection(type.raw(), isRoot, TypeUse.lineage(type.raw()), spec);
        settings.accept(spec);
        applyDialect(type.raw(), isRoot, spec);
        spec.withVariants()
                .forEach(each -> ignored.onClass(requireNonNull(each.binding).type(), isRoot));
        return spec;
    }

    private void applyDialect(Class<?> type, boolean isRoot, Blueprint.Builder spec) {
        dialect.requireSupported(type);
        if (isRoot) {
            String collection = dialect.collectionOf(type);
            spec.collection = spec.collection != null ? spec.collection : collection;
            spec.shardKey = spec.shardKey.isEmpty() ? dialect.shardKeyOf(type) : spec.shardKey;
        }
    }

    private void declareVariants(
            TypeUse base, boolean isRoot, Consumer<Blueprint.Builder> settings, Blueprint.Builder spec) {
        BsonDiscriminator custom = base.raw().getAnnotation(BsonDiscriminator.class);
        String key = custom == null ? dialect.subtypeKey() : custom.key();
        for (TypeUse subtype : mapping.concreteTypes(base).distinct().toList()) {
            Blueprint.Builder variant = new Blueprint.Builder();
            BsonDiscriminator named = subtype.raw().getDeclaredAnnotation(BsonDiscriminator.class);
            String name = named == null || named.value().isEmpty() ? dialect.nameOf(subtype.raw()) : named.value();
            boolean isNamed = subtype.raw() != base.raw() || dialect.namesDeclaredClass(isRoot, true);
            variant.foreignDiscriminators = FOREIGN_DISCRIMINATORS;
            variant.discriminatorKey = key;
            variant.discriminatorValue = isNamed ? name : null;
            declareFields(subtype, isRoot, variant.discriminatorValue, variant);
            settings.accept(variant);
            applyDialect(subtype.raw(), isRoot, variant);
            variant.indexes.clear();
            declareCollection(subtype.raw(), isRoot, subtype.equals(base) ? Set.of() : Set.of(subtype.raw()), variant);
            if ((isNamed && variant.paths.putIfAbsent(key, discriminator(List.of())) != null)
                    || spec.variants.putIfAbsent(name, variant) != null) {
                throw new IllegalArgumentException(subtype.raw().getName() + " has a field `" + key
                        + "`, or the name of another subtype; change either with @BsonDiscriminator");
            }
        }
        spec.binding = bind(base.raw(), List.of(), null, false);
        spec.foreignDiscriminators = FOREIGN_DISCRIMINATORS;
        spec.discriminatorKey = key;
        Rule named = Rule.oneOf(new LinkedHashSet<>(spec.variants.keySet()));
        boolean allAreNamed = spec.variants.values().stream().allMatch(variant -> variant.paths.containsKey(key));
        spec.paths.put(
                key,
                discriminator(
                        allAreNamed
                                ? List.of(Rule.required(TypeRules.of(Basic.STRING), null), named)
                                : List.of(named)));
        spec.versionKey = shared(spec, variant -> variant.versionKey);
        spec.createdAt = shared(spec, variant -> variant.createdAt);
        spec.updatedAt = shared(spec, variant -> variant.updatedAt);
        spec.createdBy = shared(spec, variant -> variant.createdBy);
        spec.updatedBy = shared(spec, variant -> variant.updatedBy);
        Blueprint.Builder first = spec.variants.values().iterator().next();
        spec.author = first.author;
        spec.creationMayChange = first.creationMayChange;
        spec.stampsChangeOnInsert = first.stampsChangeOnInsert;
        spec.optimisticConcurrency = spec.versionKey != null;
    }

    private static @Nullable String shared(Blueprint.Builder base, Function<Blueprint.Builder, @Nullable String> role) {
        List<@Nullable String> names =
                base.variants.values().stream().map(role).distinct().toList();
        if (names.size() > 1) {
            throw new IllegalArgumentException(
                    "The subtypes of " + requireNonNull(base.binding).type().getName()
                            + " must all have the same @Version, @CreatedAt and @UpdatedAt fields");
        }
        return names.get(0);
    }

    private static Node discriminator(List<Rule> rules) {
        Declaration declared = new Declaration();
        declared.rules = rules;
        declared.immutable = true;
        declared.namesSubtype = true;
        return new ScalarNode(declared, Basic.STRING);
    }

    private void declareFields(TypeUse type, boolean isRoot, @Nullable String storedName, Blueprint.Builder spec) {
        Class<?> raw = type.raw();
        List<Property> properties = Property.of(type, isRoot, dialect);
        ClassBinding binding = bind(raw, properties, storedName, true);
        Creator creator = binding.creator();
        // An instance shows the initializers of the fields, if making one needs no arguments.
        Object prototype = !raw.isRecord() && creator.takesNothing() ? creator.invoke(new Object[0]) : null;
        ClassConstraints own = new ClassConstraints(constraints, mapping.unmapped, type, properties, true);
        ignored.inMembers(raw, properties, creator);
        spec.binding = binding;
        spec.checksOnConstruction = creator.mayRefuse(raw);
        Dialect.Auditing auditing = isRoot ? dialect.auditingOf(properties) : null;
        if (auditing != null) {
            spec.createdAt = auditing.createdAt();
            spec.updatedAt = auditing.updatedAt();
            spec.createdBy = auditing.createdBy();
            spec.updatedBy = auditing.updatedBy();
            spec.author = auditing.author();
            spec.creationMayChange = auditing.creationMayChange();
            spec.stampsChangeOnInsert = auditing.stampsChangeOnInsert();
        }

        for (Property property : properties) {
            describing(raw, property.name(), () -> {
                if (property.isStored()) {
                    // A null argument is stored as absent, and must load as null again.
                    boolean takesDefault =
                            property.field().getType().isPrimitive() || !creator.takes(properties.indexOf(property));
                    Object initial = prototype != null
                            ? binding.get(prototype, spec.paths.size())
                            : takesDefault ? BuilderMethods.defaultOf(property) : null;
                    NodeMapper nodes = new NodeMapper(mapping, own.of(property), this::embedded, null, null);
                    new FieldMapper(nodes, spec, isRoot)
                            .declare(property, own, initial == NoValue.ABSENT ? null : initial);
                } else {
                    IgnoredAnnotations.requireUnconstrained(own.typeOf(property));
                }
            });
        }
        if (!modelType.isAssignableFrom(raw)
                && (spec.versionKey != null || spec.createdAt != null || spec.updatedAt != null)) {
            throw new IllegalArgumentException(
                    raw.getName()
                            + " is embedded, but @Version, @CreatedAt and @UpdatedAt work only on a model's own class; move them there");
        }
        spec.rules.addAll(own.onObject());
    }

    private ClassBinding bind(Class<?> type, List<Property> fields, @Nullable String name, boolean hasInstances) {
        try {
            return new ClassBinding(
                    type,
                    fields,
                    name,
                    hasInstances ? Creator.find(type, fields, dialect) : null,
                    (key, value) -> dropsUnknown || !hasInstances || namesClass(type, key, value));
        } catch (ReflectiveOperationException e) {
            throw new IllegalArgumentException(type.getName() + " cannot be mapped: " + e.getMessage(), e);
        }
    }

    /** An object in an update is rendered before its path is known, and so may name its class where that is not stored. */
    private boolean namesClass(Class<?> type, String key, @Nullable Object value) {
        List<BsonDiscriminator> custom = TypeUse.lineage(type).stream()
                .map(each -> each.getDeclaredAnnotation(BsonDiscriminator.class))
                .filter(Objects::nonNull)
                .toList();
        return Bsons.plain(value) instanceof String name
                && (key.equals(dialect.subtypeKey())
                        || custom.stream().anyMatch(each -> each.key().equals(key)))
                && (name.equals(dialect.nameOf(type))
                        || custom.stream().anyMatch(each -> each.value().equals(name)));
    }

    private void declareCollection(Class<?> type, boolean isRoot, Set<Class<?>> annotated, Blueprint.Builder spec) {
        for (Class<?> source : annotated) {
            CollectionName name = source.getAnnotation(CollectionName.class);
            if (name != null && spec.collection == null) {
                spec.collection = name.value();
            }
            for (CompoundIndex index : source.getAnnotationsByType(CompoundIndex.class)) {
                if (!isRoot && modelType.isAssignableFrom(type)) {
                    continue;
                }
                BsonDocument keys = new BsonDocument();
                for (String path : index.value()) {
                    boolean descends = path.startsWith("-");
                    keys.put(descends ? path.substring(1) : path, new BsonInt32(descends ? -1 : 1));
                }
                spec.indexes.add(new Blueprint.IndexSpec(
                        keys,
                        index.unique() ? new BsonDocument("unique", BsonBoolean.TRUE) : new BsonDocument(),
                        null));
            }
        }
    }

    /** Makes a set-up error list each field that led to it. */
    static void describing(Class<?> owner, String member, Runnable step) {
        try {
            step.run();
        } catch (IllegalArgumentException | DateTimeException e) {
            throw new IllegalArgumentException(owner.getSimpleName() + "." + member + ": " + e.getMessage(), e);
        }
    }
}
