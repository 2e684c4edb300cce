package dev.urva.mongo.internal.index;

import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.track.Selection;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.names.KnownPaths;
import dev.urva.mongo.internal.query.DriverScalars;
import dev.urva.mongo.internal.query.FilterCaster;
import dev.urva.mongo.internal.query.ModelCodecs;
import dev.urva.mongo.internal.scope.ModelScope;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.bson.conversions.Bson;

/** A plan's indexes in the form of the {@code createIndexes} command. */
record DeclaredIndexes(ModelCodecs codecs, Map<String, BsonDocument> byName) {
    static final String KEY = "key";
    static final String PARTIAL = "partialFilterExpression";

    static List<BsonDocument> of(ModelCodecs codecs) {
        DeclaredIndexes indexes = new DeclaredIndexes(codecs, new LinkedHashMap<>());
        Plan plan = codecs.plan;
        Nodes.forEachPath(plan, (path, node) -> {
            BsonDocument options = node.declared.index;
            BsonDocument only = subtypeFilter(plan, path);
            if (options != null && !path.equals(Plan.ID)) {
                BsonValue kind =
                        DriverScalars.isGeometry(node.innermost()) ? new BsonString("2dsphere") : new BsonInt32(1);
                indexes.add(new Blueprint.IndexSpec(new BsonDocument(path, kind), options, null), "", only);
            }
            Nodes.plansOf(node).forEach(child -> child.spec.indexes.forEach(index -> indexes.add(index, path, only)));
        });
        for (Plan each : Nodes.plansOf(plan.root()).toList()) {
            each.spec.indexes.forEach(index -> indexes.add(index, "", ModelScope.ofSubtype(each)));
        }

        return List.copyOf(indexes.byName.values());
    }

    /** An index on a path that only some subtypes have must not take the others for duplicates of null. */
    private static BsonDocument subtypeFilter(Plan plan, String path) {
        String head = Paths.split(path)[0];
        List<Plan> owners = plan.spec.variants.values().stream()
                .filter(variant -> variant.slotOf(head) >= 0)
                .toList();
        if (plan.slotOf(head) >= 0 || owners.size() == plan.spec.variants.size()) {
            return new BsonDocument();
        }
        return owners.size() == 1 ? ModelScope.ofSubtype(owners.get(0)) : Clauses.exists(path, true);
    }

    private void add(Blueprint.IndexSpec spec, String prefix, BsonDocument only) {
        BsonDocument keys = codecs.renderKnownKeys(prefixed(spec.keys(), prefix));
        String name = keys.entrySet().stream()
                .map(key -> key.getKey() + "_" + Bsons.plain(key.getValue()))
                .collect(Collectors.joining("_"));
        BsonDocument index = new BsonDocument(KEY, keys).append("name", new BsonString(name));
        index.putAll(spec.options());
        KnownPaths known = new KnownPaths(codecs.plan);
        if (index.get("weights") instanceof BsonDocument weights) {
            BsonDocument named = codecs.renderKeys(weights);
            named.keySet().stream()
                    .filter(path -> !keys.containsKey(path) && !path.startsWith("$"))
                    .forEach(known::require);
            index.put("weights", Clauses.unmarkedKeys(named));
        }
        if (index.get("wildcardProjection") instanceof BsonDocument paths) {
            index.put("wildcardProjection", codecs.renderKnownKeys(Selection.dotted(paths)));
        }
        Bson given = spec.partialFilter();
        BsonDocument asked = given == null ? new BsonDocument() : prefixed(given, prefix);
        known.inFilter(asked);
        BsonDocument partial = Clauses.both(Clauses.unmarked(FilterCaster.cast(codecs.plan, asked)), only);
        // The server takes either sparse or partial, so the first is said through the second.
        if (!partial.isEmpty()
                && ExistingIndexes.isSet(index.remove("sparse"))
                && !partial.containsKey(keys.getFirstKey())) {
            partial = Clauses.both(partial, hasAny(keys.keySet()));
        }
        if (!partial.isEmpty()) {
            index.put(PARTIAL, partial);
        }
        BsonDocument earlier = byName.putIfAbsent(nameOf(index), index);
        if (earlier != null && !earlier.equals(index)) {
            throw new IllegalArgumentException("Two different indexes are named `" + nameOf(index)
                    + "`; drop one, or give it a name with named(..)");
        }
        BsonDocument marked = prefixed(spec.keys(), prefix);
        boolean isAsStored = !Clauses.unmarkedKeys(marked).equals(marked);
        BsonDocument byValue = isAsStored ? null : UniqueByValue.beside(codecs.plan, index);
        if (byValue != null) {
            byName.put(nameOf(byValue), byValue);
        }
    }

    /** A sparse index holds the documents that have at least one of its paths. */
    static BsonDocument hasAny(Collection<String> paths) {
        return Clauses.anyOf(
                paths.stream().map(path -> Clauses.exists(path, true)).toList());
    }

    static BsonDocument renamed(BsonDocument index, String suffix) {
        return index.clone().append("name", new BsonString(nameOf(index) + suffix));
    }

    private BsonDocument prefixed(Bson clause, String prefix) {
        return Clauses.mapPaths(codecs.renderUncast(clause), path -> Paths.join(prefix, path));
    }

    static String nameOf(BsonDocument index) {
        return index.getString("name").getValue();
    }

    static List<String> pathsOf(BsonDocument index) {
        return List.copyOf(index.getDocument(KEY).keySet());
    }
}
