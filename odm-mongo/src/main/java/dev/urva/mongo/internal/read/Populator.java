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
import java.util.stream.Stream;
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
        settings.populated.forEach(this::add);
    }

    private void add(String path) {
        String prefix = "";
        for (String segment : Paths.split(path)) {
            prefix = Paths.join(prefix, segment);
            if (store.plan.resolve(prefix).nodes().stream()
                    .anyMatch(node -> node.innermost().declared.reference != null)) {
                List<String> further = paths.computeIfAbsent(prefix, unused -> new ArrayList<>());
                if (prefix.length() < path.length()) {
                    further.add(path.substring(prefix.length() + 1));
                }
                return;
            }
        }
        throw new IllegalArgumentException("Path `" + Display.line(path) + "` of model `" + store.name
                + "` is not a reference; declare it with ref(..), or as a Ref");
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
        BsonArray ids = new BsonArray(uses.stream()
                .map(use -> Caster.cast(idNode, use.id(), 1))
                .filter(id -> !(id instanceof Miscast))
                .distinct()
                .flatMap(each -> target.filters.storedForms(Encoder.toBson(idNode, each)).stream())
                .toList());
        Settings lookup = target.settings();
        lookup.populated = further;
        lookup.readPreference = settings.readPreference;
        lookup.timeLimit = settings.timeLimit;
        Map<@Nullable Object, R> found = new HashMap<>();
        try (Stream<R> targets =
                new Reads<>(target).find(new BsonDocument(Plan.ID, new BsonDocument("$in", ids)), lookup)) {
            targets.forEach(value -> found.put(target.plan.valueOf(value, Plan.ID), value));
        }
        for (Use use : uses) {
            R value = found.get(Caster.cast(idNode, use.id(), 1));
            if (use.held() instanceof LoadedRef ref) {
                ref.populate(value);
            } else if (use.owner() instanceof Doc doc) {
                Links.populate(doc, use.node(), use.id(), value);
            }
        }
    }
}
