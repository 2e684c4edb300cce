package dev.urva.mongo.internal.index;

import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.query.FilterCaster;
import dev.urva.mongo.internal.query.ModelCodecs;
import dev.urva.mongo.internal.query.ModelFilters;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.bson.BsonArray;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonString;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/** A plan's indexes in the form of the {@code createIndexes} command, and their comparison with those that exist. */
public final class DeclaredIndexes {
    private static final String KEY = "key";
    private static final String PARTIAL = "partialFilterExpression";

    private final ModelCodecs codecs;
    private final Map<String, BsonDocument> byName = new LinkedHashMap<>();

    private DeclaredIndexes(ModelCodecs codecs) {
        this.codecs = codecs;
    }

    public static List<BsonDocument> of(ModelCodecs codecs) {
        DeclaredIndexes indexes = new DeclaredIndexes(codecs);
        Plan plan = codecs.plan();
        Nodes.forEachPath(plan, (path, node) -> {
            BsonDocument options = node.declared.index;
            BsonDocument only = subtypeFilter(plan, path);
            if (options != null && !path.equals(Plan.ID)) {
                indexes.add(new Blueprint.IndexSpec(new BsonDocument(path, new BsonInt32(1)), options, null), "", only);
            }
            Nodes.plansOf(node).forEach(child -> child.spec.indexes.forEach(index -> indexes.add(index, path, only)));
        });
        for (Plan each : Nodes.plansOf(plan.root()).toList()) {
            each.spec.indexes.forEach(index -> indexes.add(index, "", ModelFilters.ofSubtype(each)));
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
        return owners.size() == 1
                ? ModelFilters.ofSubtype(owners.get(0))
                : new BsonDocument(path, new BsonDocument("$exists", BsonBoolean.TRUE));
    }

    private void add(Blueprint.IndexSpec spec, String prefix, BsonDocument only) {
        BsonDocument keys = prefixed(codecs.render(spec.keys()), prefix);
        String name = keys.entrySet().stream()
                .map(key -> key.getKey() + "_" + Bsons.plain(key.getValue()))
                .collect(Collectors.joining("_"));
        BsonDocument index = new BsonDocument(KEY, keys).append("name", new BsonString(name));
        index.putAll(spec.options());
        Bson given = spec.partialFilter();
        BsonDocument asked = given == null ? new BsonDocument() : prefixed(codecs.render(given), prefix);
        BsonDocument partial = FilterCaster.both(FilterCaster.cast(codecs.plan(), asked), only);
        // The server takes either sparse or partial, so the first is said through the second.
        if (!partial.isEmpty() && index.remove("sparse") != null && !partial.containsKey(keys.getFirstKey())) {
            partial = FilterCaster.both(
                    partial, new BsonDocument(keys.getFirstKey(), new BsonDocument("$exists", BsonBoolean.TRUE)));
        }
        if (!partial.isEmpty()) {
            index.put(PARTIAL, partial);
        }
        BsonDocument earlier = byName.putIfAbsent(nameOf(index), index);
        if (earlier != null && !earlier.equals(index)) {
            throw new IllegalArgumentException("Two different indexes are named `" + nameOf(index)
                    + "`; drop one, or give it a name with named(..)");
        }
    }

    private static BsonDocument prefixed(BsonDocument clause, String prefix) {
        BsonDocument result = new BsonDocument();
        clause.forEach((key, value) -> {
            if (key.startsWith("$") && value instanceof BsonArray parts) {
                result.put(key, Bsons.map(parts, part -> prefixed(part.asDocument(), prefix)));
            } else {
                result.put(Paths.join(prefix, key), value);
            }
        });
        return result;
    }

    public static String nameOf(BsonDocument index) {
        return index.getString("name").getValue();
    }

    public static List<String> pathsOf(BsonDocument index) {
        return List.copyOf(index.getDocument(KEY).keySet());
    }

    /** Whether an index that the server lists does the job of a declared one, whatever its name. */
    public static boolean satisfies(BsonDocument existing, BsonDocument declared) {
        BsonDocument collation = existing.getDocument("collation", new BsonDocument());
        BsonDocument wanted = declared.getDocument("collation", new BsonDocument());
        return traitsOf(existing).equals(traitsOf(declared))
                && collation.isEmpty() == !declared.containsKey("collation")
                && collation.entrySet().containsAll(wanted.entrySet());
    }

    /** Whether an index tells text apart as a query does; a query with no collation has that of the collection. */
    public static boolean comparesTextAs(BsonDocument index, @Nullable BsonDocument collation) {
        BsonDocument own = index.getDocument("collation", new BsonDocument());
        if (collation == null) {
            return own.isEmpty();
        }
        BsonInt32 usual = new BsonInt32(3);
        return own.entrySet().containsAll(collation.entrySet())
                && own.getNumber("strength", usual).intValue()
                        == collation.getNumber("strength", usual).intValue()
                && own.keySet().stream().allMatch(name -> name.equals("strength") || collation.containsKey(name));
    }

    private static List<Object> traitsOf(BsonDocument index) {
        return List.of(
                keyOf(index),
                index.getBoolean("unique", BsonBoolean.FALSE),
                index.getBoolean("sparse", BsonBoolean.FALSE),
                index.getNumber("expireAfterSeconds", new BsonInt32(-1)).longValue(),
                index.getDocument(PARTIAL, new BsonDocument()));
    }

    /** The server lists a text index under two keys of its own, with the real paths among its weights. */
    private static List<String> keyOf(BsonDocument index) {
        List<String> parts = new ArrayList<>();
        Map<String, Double> weights = new TreeMap<>();
        index.getDocument(KEY).forEach((path, kind) -> {
            if (!kind.equals(new BsonString("text"))) {
                if (!path.equals("_ftsx")) {
                    parts.add(path + ":"
                            + (kind.isNumber() ? Math.signum(kind.asNumber().doubleValue()) : Bsons.plain(kind)));
                }
            } else if (!path.equals("_fts")) {
                weights.put(path, 1.0);
            }
        });
        index.getDocument("weights", new BsonDocument())
                .forEach((path, weight) -> weights.put(path, weight.asNumber().doubleValue()));
        parts.add(weights.toString());
        return parts;
    }
}
