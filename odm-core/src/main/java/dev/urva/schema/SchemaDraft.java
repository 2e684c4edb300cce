package dev.urva.schema;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Declaration;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.text.Display;
import dev.urva.internal.track.DocBinding;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.bson.types.ObjectId;

/** The paths that a builder has gathered, and their compilation into a plan. */
final class SchemaDraft {
    private static final String VERSION = "__v";
    private static final String CREATED_AT = "createdAt";
    private static final String UPDATED_AT = "updatedAt";

    private final Map<String, PathSpec> paths = new LinkedHashMap<>();
    final Map<String, Blueprint.Virtual> virtuals = new LinkedHashMap<>();
    final Map<String, Plan> variants = new LinkedHashMap<>();
    String discriminatorKey = "__t";
    boolean hasId = true;
    boolean hasVersion = true;
    boolean hasTimestamps;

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

    Plan compile(Consumer<Blueprint> settings, boolean strictCasting) {
        Blueprint spec = new Blueprint();
        spec.binding = DocBinding.DOCUMENTS;
        settings.accept(spec);
        if (spec.optimisticConcurrency && !hasVersion) {
            throw new IllegalArgumentException("optimisticConcurrency() needs the version key");
        }
        AtomicReference<Plan> self = new AtomicReference<>();
        PathSpec.Context context = new PathSpec.Context(spec.unknown, strictCasting, () -> requireNonNull(self.get()));
        fill(spec, withImplicitPaths(spec), context);
        variants.forEach((name, variant) -> spec.variants.put(name, extend(spec, name, variant.spec)));
        Plan plan = new Plan(spec);
        self.set(plan);
        return plan;
    }

    Plan compileNested(PathSpec.Context context) {
        Blueprint spec = new Blueprint();
        spec.binding = DocBinding.DOCUMENTS;
        spec.nested = true;
        spec.unknown = context.unknown();
        fill(spec, paths, context);
        return new Plan(spec);
    }

    private void fill(Blueprint spec, Map<String, PathSpec> all, PathSpec.Context context) {
        all.forEach((name, path) -> spec.paths.put(
                name,
                path.with(declared -> declared.isId = name.equals(Plan.ID)).compile(context)));
        for (String name : virtuals.keySet()) {
            if (all.containsKey(name) || !Paths.isSafeKey(name)) {
                throw new IllegalArgumentException("Virtual `" + name + "` needs a plain name that no path has");
            }
        }
        spec.virtuals.putAll(virtuals);
    }

    private Map<String, PathSpec> withImplicitPaths(Blueprint spec) {
        Map<String, PathSpec> all = new LinkedHashMap<>();
        if (hasId) {
            PathSpec id = Types.objectId().defaultFrom(ObjectId::new).spec;
            all.put(Plan.ID, id.with(declared -> declared.generated = true));
        }
        all.putAll(paths);
        if (!variants.isEmpty()) {
            spec.discriminatorKey = discriminatorKey;
            String[] names = variants.keySet().toArray(String[]::new);
            all.put(discriminatorKey, Types.string().oneOf(names).immutable().spec);
        }
        if (hasTimestamps) {
            spec.createdAt = CREATED_AT;
            spec.updatedAt = UPDATED_AT;
            all.putIfAbsent(CREATED_AT, Types.date().immutable().spec);
            all.putIfAbsent(UPDATED_AT, Types.date().spec);
        }
        if (hasVersion) {
            spec.versionKey = VERSION;
            all.putIfAbsent(VERSION, Types.number().spec);
        }
        return all;
    }

    /** A variant shares the nodes of its base, so that late rules reach it too. */
    private static Plan extend(Blueprint base, String name, Blueprint addition) {
        if (addition.binding != base.binding || !addition.variants.isEmpty()) {
            throw new IllegalArgumentException(
                    "Subtype `" + name + "` must be a plain schema with no subtypes of its own");
        }
        Blueprint spec = new Blueprint();
        spec.inheritSettings(base);
        spec.discriminatorValue = name;
        spec.paths.putAll(base.paths);
        addition.paths.forEach((path, node) -> {
            boolean implicit = path.equals(Plan.ID) || path.equals(VERSION);
            if (!implicit
                    && spec.paths.putIfAbsent(path, node) != null
                    && !path.equals(CREATED_AT)
                    && !path.equals(UPDATED_AT)) {
                throw new IllegalArgumentException(
                        "Subtype `" + name + "` declares path `" + path + "`, which its base has already");
            }
        });
        if (addition.updatedAt != null) {
            spec.createdAt = CREATED_AT;
            spec.updatedAt = UPDATED_AT;
        }
        spec.virtuals.putAll(base.virtuals);
        spec.virtuals.putAll(addition.virtuals);
        spec.indexes.addAll(addition.indexes);
        spec.hooks = base.hooks.followedBy(addition.hooks);
        return new Plan(spec);
    }
}
