package dev.urva.schema;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.cast.Caster;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Declaration;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.text.Display;
import dev.urva.internal.track.DocBinding;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.bson.types.ObjectId;
import org.jspecify.annotations.Nullable;

/** The paths that a builder has gathered, and their compilation into a plan. */
final class DeclaredPaths {
    private static final String VERSION = "__v";

    private final Map<String, PathSpec> paths = new LinkedHashMap<>();
    final Map<String, Blueprint.Virtual> virtuals = new LinkedHashMap<>();
    final Map<String, Plan> variants = new LinkedHashMap<>();
    boolean hasId = true;

    void copyFrom(DeclaredPaths other) {
        paths.putAll(other.paths);
        virtuals.putAll(other.virtuals);
        variants.putAll(other.variants);
        hasId = other.hasId;
    }

    void addPath(String path, PathSpec spec) {
        int dot = path.indexOf('.');
        String name = dot < 0 ? path : path.substring(0, dot);
        if (!Paths.isSafeKey(name)) {
            throw new IllegalArgumentException(
                    "Path `" + Display.line(path) + "` has a part that is empty, starts with $ or holds a NUL");
        }
        PathSpec earlier = paths.get(name);
        Consumer<Schema.Builder> fields = earlier == null ? builder -> {} : earlier.fields();
        if (fields == null || (dot < 0 && earlier != null)) {
            throw new IllegalArgumentException("Path `" + name + "` is declared twice");
        }
        if (path.equals(Plan.ID) && !spec.declared().formerNames.isEmpty()) {
            throw new IllegalArgumentException(
                    "Every stored document has its `_id` already, so that takes no former names");
        }
        if (dot < 0) {
            paths.put(name, spec);
        } else {
            PathSpec group = PathSpec.nested(
                    fields.andThen(builder -> builder.path(path.substring(dot + 1), new PlainType<>(spec))));
            Declaration declared = (earlier == null ? group : earlier).declared();
            paths.put(name, new PathSpec(group.type(), group.factory(), declared, group.fields(), null));
        }
    }

    Plan compile(Consumer<Blueprint.Builder> settings, boolean strictCasting) {
        Blueprint.Builder spec = start(settings);
        if (spec.optimisticConcurrency && spec.versionKey == null) {
            throw new IllegalArgumentException("optimisticConcurrency() needs the version key");
        }
        AtomicReference<Plan> self = new AtomicReference<>();
        PathSpec.Context context = new PathSpec.Context(spec.unknown, strictCasting, () -> requireNonNull(self.get()));
        for (String name : spec.backReferences.keySet()) {
            spec.virtuals.put(name, new Blueprint.Virtual(doc -> DocBinding.DOCUMENTS.computed(doc, name), null));
        }
        fill(spec, withImplicitPaths(spec), context);
        variants.forEach((name, variant) -> spec.variants.put(name, extend(spec, start(settings), name, variant.spec)));
        Plan plan = spec.build();
        self.set(plan);
        return plan;
    }

    /** Starts with the settings, which a base and its subtypes share. */
    private Blueprint.Builder start(Consumer<Blueprint.Builder> settings) {
        Blueprint.Builder spec = new Blueprint.Builder();
        spec.binding = DocBinding.DOCUMENTS;
        spec.discriminatorKey = "__t";
        spec.versionKey = VERSION;
        settings.accept(spec);
        spec.discriminatorKey = variants.isEmpty() ? null : spec.discriminatorKey;
        return spec;
    }

    Plan compileNested(PathSpec.Context context) {
        Blueprint.Builder spec = new Blueprint.Builder();
        spec.binding = DocBinding.DOCUMENTS;
        spec.nested = true;
        spec.unknown = context.unknown();
        fill(spec, paths, context);
        return spec.build();
    }

    private void fill(Blueprint.Builder spec, Map<String, PathSpec> all, PathSpec.Context context) {
        all.forEach((name, path) -> spec.paths.put(
                name,
                path.with(declared -> declared.isId = name.equals(Plan.ID)).compile(context)));
        virtuals.forEach((name, virtual) -> {
            if (spec.virtuals.put(name, virtual) != null) {
                throw new IllegalArgumentException("Virtual `" + name + "` is declared twice");
            }
        });
        for (String name : spec.virtuals.keySet()) {
            if (all.containsKey(name) || !Paths.isSafeKey(name)) {
                throw new IllegalArgumentException("Virtual `" + name + "` needs a plain name that no path has");
            }
        }
        all.forEach((name, path) -> path.declared().aliases.forEach(alias -> {
            if (!Paths.isSafeKey(alias) || spec.inputAliases.put(alias, name) != null) {
                throw aliasInUse(alias);
            }
        }));
        requireSound(spec);
    }

    private static void requireSound(Blueprint.Builder spec) {
        for (String alias : spec.inputAliases.keySet()) {
            if (spec.paths.containsKey(alias) || spec.virtuals.containsKey(alias)) {
                throw aliasInUse(alias);
            }
        }
        spec.paths.forEach((name, node) -> {
            boolean isUrvas =
                    name.equals(Plan.ID) || name.equals(spec.versionKey) || name.equals(spec.discriminatorKey);
            if ((node.declared.getter != null && (isUrvas || node.declared.reference != null))
                    || (node.declared.scopedDefault != null && isUrvas && !name.equals(Plan.ID))) {
                throw new IllegalArgumentException("Path `" + name
                        + "` is read by Urva itself, so it takes no getter or defaultUsing; use a virtual");
            }
        });
    }

    private static IllegalArgumentException aliasInUse(String alias) {
        return new IllegalArgumentException("The alias `" + Display.line(alias) + "` is in use, or is no plain name");
    }

    private Map<String, PathSpec> withImplicitPaths(Blueprint.Builder spec) {
        Map<String, PathSpec> all = new LinkedHashMap<>();
        if (hasId) {
            PathSpec id = Types.objectId().defaultFrom(ObjectId::new).spec;
            all.put(Plan.ID, id.with(declared -> declared.generated = true));
        }
        all.putAll(paths);
        if (spec.discriminatorKey != null) {
            all.put(spec.discriminatorKey, discriminator(spec.discriminatorKey));
        }
        List<String> kept = Stream.of(Plan.ID, spec.discriminatorKey, spec.createdAt, spec.updatedAt, spec.versionKey)
                .filter(Objects::nonNull)
                .toList();
        for (String name : kept) {
            if (!Paths.isSafeKey(name) || Collections.frequency(kept, name) > 1) {
                throw new IllegalArgumentException(
                        "The id, subtype, timestamps and version each need a plain name of their own, which `"
                                + Display.line(name) + "` is not");
            }
        }
        if (spec.createdAt != null) {
            all.putIfAbsent(spec.createdAt, Types.date().immutable().spec);
        }
        if (spec.updatedAt != null) {
            all.putIfAbsent(spec.updatedAt, Types.date().spec);
        }
        if (spec.versionKey != null) {
            all.putIfAbsent(spec.versionKey, Types.number().spec);
            if (!spec.versionKey.equals(VERSION)
                    && !(requireNonNull(all.get(spec.versionKey)).type() instanceof Basic type && type.isNumeric())) {
                throw new IllegalArgumentException(
                        "Path `" + spec.versionKey + "` holds the version, so it must be a number");
            }
        }
        return all;
    }

    /** A default that is no subtype's name is the name of the base. */
    private PathSpec discriminator(String discriminatorKey) {
        PathSpec own = paths.getOrDefault(discriminatorKey, Types.string().spec);
        if (own.type() != Basic.STRING) {
            throw new IllegalArgumentException(
                    "Path `" + discriminatorKey + "` holds the name of a subtype, so it must be a string()");
        }
        Set<String> names = new LinkedHashSet<>(variants.keySet());
        if (own.declared().defaultValue != null
                && Caster.defaultOf(new ScalarNode(own.declared(), Basic.STRING), 1) instanceof String name) {
            names.add(name);
        }
        return new StringType(own).oneOf(names.toArray(String[]::new)).immutable().spec;
    }

    /** A variant shares the nodes of its base, so that late rules reach it too. */
    private static Blueprint.Builder extend(
            Blueprint.Builder base, Blueprint.Builder spec, String name, Blueprint addition) {
        if (addition.binding != base.binding || !addition.variants.isEmpty()) {
            throw new IllegalArgumentException(
                    "Subtype `" + name + "` must be a plain schema with no subtypes of its own");
        }
        if (!addition.collectionOptions.isEmpty()) {
            throw new IllegalArgumentException(
                    "Subtype `" + name + "` shares its base's collection, so its options belong on the base");
        }
        // The collection and its indexes are set up once, for the base.
        spec.collectionOptions.clear();
        spec.indexes.clear();
        spec.discriminatorValue = name;
        spec.paths.putAll(base.paths);
        addition.paths.forEach((path, node) -> {
            boolean implicit = path.equals(Plan.ID) || path.equals(addition.versionKey);
            if (!implicit && spec.paths.putIfAbsent(path, node) != null && !addition.isTimestamp(path)) {
                throw new IllegalArgumentException(
                        "Subtype `" + name + "` declares path `" + path + "`, which its base has already");
            }
        });
        spec.createdAt = timestamp(name, base.createdAt, addition.createdAt);
        spec.updatedAt = timestamp(name, base.updatedAt, addition.updatedAt);
        spec.virtuals.putAll(base.virtuals);
        spec.virtuals.putAll(addition.virtuals);
        spec.inputAliases.putAll(base.inputAliases);
        spec.inputAliases.putAll(addition.inputAliases);
        spec.backReferences.putAll(addition.backReferences);

        spec.jsonUsesId |= addition.jsonUsesId;
        spec.jsonTransforms.addAll(addition.jsonTransforms);
        requireSound(spec);
        spec.indexes.addAll(addition.indexes);
        spec.hooks = base.hooks.followedBy(addition.hooks);
        return spec;
    }

    private static @Nullable String timestamp(String subtype, @Nullable String inBase, @Nullable String own) {
        if (inBase != null && own != null && !inBase.equals(own)) {
            throw new IllegalArgumentException(
                    "Subtype `" + subtype + "` has the timestamp `" + own + "`, which its base calls `" + inBase + "`");
        }
        return inBase != null ? inBase : own;
    }
}
