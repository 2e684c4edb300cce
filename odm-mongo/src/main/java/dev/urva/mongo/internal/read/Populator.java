package dev.urva.mongo.internal.read;

import static java.util.Objects.requireNonNull;

import dev.urva.error.LimitExceededException;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Declaration;
import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.text.Display;
import dev.urva.internal.walk.PathWalk;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Store;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/** Populates the paths that an operation names, each with one find for a whole batch of values. */
public final class Populator<T> {
    /** The objects in some values that have the last field of a path. */
    record Holders<T>(Store<T> store, List<T> values, List<String> path) {
        void replaceAll(BiFunction<Plan, Object, Object> editor) {
            values.replaceAll(value -> store.type.cast(PathWalk.editHolders(store.basePlan, value, path, editor)));
        }

        void forEach(BiConsumer<Plan, Object> visitor) {
            replaceAll((plan, holder) -> {
                visitor.accept(plan, holder);
                return holder;
            });
        }
    }

    private final Store<T> store;
    private final Settings settings;

    /** For each path of this model, the options of the find for its targets. */
    private final Map<String, Settings> lookups = new LinkedHashMap<>(0);

    public Populator(Store<T> store, Settings settings) {
        this.store = store;
        this.settings = settings;
        settings.get(Setting.POPULATED).forEach(this::add);
    }

    private void add(Settings.Population population) {
        String path = store.plan.storedPath(population.path());
        Settings fresh = settings.forLookup()
                .with(Setting.ON_UNREADABLE, settings.get(Setting.ON_UNREADABLE))
                .with(Setting.POPULATE_DEPTH, settings.get(Setting.POPULATE_DEPTH) + 1);
        String prefix = "";
        for (String segment : Paths.split(path)) {
            prefix = Paths.join(prefix, segment);
            if (!referencesAt(prefix).isEmpty() || !backReferencesAt(prefix).isEmpty()) {
                Settings lookup = lookups.getOrDefault(prefix, fresh);
                // A map of references is populated whole, so its keys need no naming.
                String rest = path.substring(prefix.length()).replaceFirst("^(\\.\\$\\*)+", "");
                Settings.Population further =
                        new Settings.Population(rest.replaceFirst("^\\.", ""), population.options());
                lookup = rest.isEmpty()
                        ? lookup.with(further.options())
                        : lookup.adding(Setting.POPULATED, List.of(further));
                lookups.put(prefix, lookup);
                return;
            }
        }
        throw new IllegalArgumentException("Path `" + Display.line(path) + "` of model `" + store.name
                + "` is not a reference; declare it with ref(..), or as a Ref");
    }

    private List<Object> referencesAt(String path) {
        return store.plan.resolve(path).nodes().stream()
                .flatMap(node -> Stream.ofNullable(node.innermost().declared.reference))
                .toList();
    }

    private List<Blueprint.BackReference> backReferencesAt(String path) {
        return store.plan
                .holdersAt(Paths.holderOf(path))
                .flatMap(Nodes::plansOf)
                .flatMap(plan ->
                        Stream.ofNullable(plan.spec.backReferences.get(path.substring(path.lastIndexOf('.') + 1))))
                .distinct()
                .toList();
    }

    /** The paths that a query must load for this, even if they are hidden or not projected. */
    List<String> neededPaths() {
        List<String> needed = new ArrayList<>();
        for (String path : lookups.keySet()) {
            for (Object model : referencesAt(path)) {
                needed.add(path);
                if (model instanceof Declaration.NamedBy named) {
                    needed.add(Paths.join(Paths.holderOf(path), named.sibling()));
                }
            }
            for (Blueprint.BackReference reference : backReferencesAt(path)) {
                String local = store.plan.storedPath(Paths.join(Paths.holderOf(path), reference.localPath()));
                ReferrerPopulator.singleValuesAt(store.plan, local, path);
                needed.add(local);
            }
        }
        // No projection can name a position.
        needed.replaceAll(path -> store.plan.storedPath(path).replaceAll("\\.(\\d+|\\$)(?=\\.)", ""));
        return needed;
    }

    /** Throws if a reference names no model, or its options name a path that the model lacks. */
    void requireTargets() {
        for (String path : lookups.keySet()) {
            referencesAt(path).stream()
                    .filter(model -> !(model instanceof Declaration.NamedBy))
                    .map(store::referred)
                    .forEach(target -> requireKnownPaths(target, requireNonNull(lookups.get(path))));
            backReferencesAt(path)
                    .forEach(reference ->
                            requireKnownPaths(store.referred(reference.model()), requireNonNull(lookups.get(path))));
        }
    }

    private static void requireKnownPaths(Store<?> target, Settings lookup) {
        lookup.get(Setting.CONDITIONS).forEach(condition -> target.scope.castValues(target.codecs.render(condition)));
        Stream.ofNullable(lookup.get(Setting.SORT)).forEach(target.codecs::renderKnownKeys);
    }

    /** Puts a copy in the place of each value that cannot be changed. */
    public void populate(List<T> values) {
        if (settings.get(Setting.POPULATE_DEPTH) > Limits.DEPTH && !values.isEmpty()) {
            throw new LimitExceededException(
                    "Populating model `" + store.name + "` is past the limit of " + Limits.DEPTH
                            + " levels; a hook may populate a path that leads back",
                    null);
        }
        lookups.forEach((path, lookup) -> {
            Holders<T> holders = new Holders<>(store, values, List.of(Paths.split(path)));
            if (!referencesAt(path).isEmpty()) {
                ReferencePopulator references = new ReferencePopulator(holders, lookup);
                values.replaceAll(value -> store.type.cast(references.fill(store, value)));
            }
            backReferencesAt(path)
                    .forEach(back -> holders.replaceAll(new ReferrerPopulator(holders, back, lookup)::fill));
        });
    }

    /** Returns the settings of a find that serves all objects, and so leaves it to each to skip and to limit. */
    static Settings forAll(Settings options) {
        return options.with(Setting.IS_POPULATING, true).with(Setting.SKIP, 0).with(Setting.LIMIT, 0);
    }
}
