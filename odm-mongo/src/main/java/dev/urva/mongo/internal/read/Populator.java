package dev.urva.mongo.internal.read;

import static java.util.Objects.requireNonNull;

import dev.urva.document.Doc;
import dev.urva.document.Ref;
import dev.urva.internal.cast.Caster;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.mapping.LoadedRef;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.text.Display;
import dev.urva.internal.track.Links;
import dev.urva.internal.walk.Values;
import dev.urva.mongo.internal.driver.Settings;
import dev.urva.mongo.internal.driver.Store;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.jspecify.annotations.Nullable;

/** Loads the targets of references, with one query for each path. */
final class Populator {
    private final Store<?> store;
    private final Settings settings;

    /** For each reference path, the paths to populate in its targets. */
    private final Map<String, List<String>> paths = new LinkedHashMap<>();

    Populator(Store<?> store, Settings settings) {
        this.store = store;
        this.settings = settings;
        settings.populated.stream().map(store.plan::storedPath).forEach(this::add);
    }

    private void add(String path) {
        String prefix = "";
        for (String segment : Paths.split(path)) {
            prefix = Paths.join(prefix, segment);
            if (store.plan.resolve(prefix).nodes().stream()
                    .anyMatch(node -> node.innermost().declared.reference != null)) {
                List<String> further = paths.computeIfAbsent(prefix, unused -> new ArrayList<>());
                // A map of references is populated whole, so its keys need no naming.
                String rest = path.substring(prefix.length()).replaceFirst("^(\\.\\$\\*)+", "");
                if (!rest.isEmpty()) {
                    further.add(rest.substring(1));
                }
                return;
            }
        }
        throw new IllegalArgumentException("Path `" + Display.line(path) + "` of model `" + store.name
                + "` is not a reference; declare it with ref(..), or as a Ref");
    }

    /** Throws if a reference names no model. */
    void requireTargets() {
        for (String path : paths.keySet()) {
            for (Node node : store.plan.resolve(path).nodes()) {
                Object model = node.innermost().declared.reference;
                if (model != null) {
                    requireNonNull(store.backend.referred().apply(model));
                }
            }
        }
    }

    private record Use(Object owner, Node node, Object held) {
        Object id() {
            return held instanceof Ref<?> ref ? ref.id() : held;
        }
    }

    void populate(List<?> values) {
        paths.forEach((path, further) -> {
            Map<Object, List<Use>> byModel = new LinkedHashMap<>();
            for (Object owner : values) {
                Values.forEachAt(store.basePlan.root(), owner, List.of(Paths.split(path)), (node, held) -> {
                    Object model = node.declared.reference;
                    if (model != null) {
                        byModel.computeIfAbsent(model, unused -> new ArrayList<>())
                                .add(new Use(owner, node, held));
                    }
                });
            }
            byModel.forEach((model, uses) ->
                    link(store.backend.referred().apply(model).withSession(store.boundSession), uses, further));
        });
    }

    private <R> void link(Store<R> target, List<Use> uses, List<String> further) {
        Node idNode = requireNonNull(target.plan.resolve(Plan.ID).node(), "The target of a reference needs an id");
        Settings lookup = target.settings();
        lookup.populated = further;
        lookup.readPreference = settings.readPreference;
        lookup.timeLimit = settings.timeLimit;
        lookup.onUnreadable = settings.onUnreadable;
        Targets<R> targets = new Targets<>(target, idNode, lookup, new HashMap<>());
        targets.load(uses.stream()
                .<@Nullable Object>map(use -> Caster.cast(idNode, use.id(), 1))
                .filter(id -> !(id instanceof Miscast))
                .distinct()
                .toList());
        for (Use use : uses) {
            R value = targets.byId().get(Caster.cast(idNode, use.id(), 1));
            if (use.held() instanceof LoadedRef ref) {
                ref.populate(value);
            } else if (use.owner() instanceof Doc doc) {
                Links.populate(doc, use.node(), use.id(), value);
            }
        }
    }

    private record Targets<R>(Store<R> store, Node idNode, Settings lookup, Map<@Nullable Object, R> byId) {
        /** Under a default collation, only the server knows which target a text stands for, so the rest is asked for again. */
        void load(List<@Nullable Object> ids) {
            BsonArray stored = new BsonArray(ids.stream()
                    .flatMap(id -> store.filters.storedForms(Encoder.toBson(idNode, id)).stream())
                    .toList());
            List<R> found = new Reads<>(store)
                    .find(new BsonDocument(Plan.ID, new BsonDocument("$in", stored)), lookup)
                    .toList();
            if (found.isEmpty()) {
                return;
            }
            found.forEach(value -> byId.putIfAbsent(store.plan.valueOf(value, Plan.ID), value));
            if (ids.size() == 1) {
                byId.putIfAbsent(ids.get(0), found.get(0));
                return;
            }
            List<@Nullable Object> rest = ids.stream()
                    .filter(id -> !byId.containsKey(id) && Bsons.holdsText(Encoder.toBson(idNode, id)))
                    .toList();
            if (rest.size() == ids.size()) {
                load(rest.subList(0, rest.size() / 2));
                load(rest.subList(rest.size() / 2, rest.size()));
            } else if (!rest.isEmpty()) {
                load(rest);
            }
        }
    }
}
