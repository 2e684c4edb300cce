package dev.urva.mongo.internal.update;

import static java.util.Objects.requireNonNull;

import dev.urva.document.Doc;
import dev.urva.error.StrictModeException;
import dev.urva.error.ValidationResult;
import dev.urva.internal.codec.Decoder;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.codec.Reading;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.Target;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.track.ScopedValues;
import dev.urva.internal.validate.Validation;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.filter.FixedValues;
import dev.urva.mongo.internal.guard.Effect;
import dev.urva.mongo.internal.names.PathNames;
import dev.urva.mongo.internal.store.Wire;
import java.util.Set;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonObjectId;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** What an upsert would insert. */
final class Upserts {
    private static final BsonString ROOT = new BsonString("$$ROOT");

    private Upserts() {}

    /**
     * Throws if a cast filter has a path that the schema lacks, and either the schema refuses those or the upsert would store it. To drop it
     * from the filter would widen the match.
     */
    static void requireKnownPaths(Plan plan, BsonDocument filter) {
        Set<String> stored = FixedValues.of(filter).keySet();
        Clauses.pathsIn(filter).filter(path -> !path.equals(Plan.ID)).forEach(path -> {
            Target target = plan.resolve(path);
            Blueprint.Unknown mode = target.owner().spec.unknown;
            if (target.node() == null
                    && (mode == Blueprint.Unknown.THROW || (mode == Blueprint.Unknown.DROP && stored.contains(path)))) {
                throw unknownInFilter(path);
            }
        });
        FixedValues.of(filter)
                .forEach((path, value) -> plan.resolve(path).nodes().stream()
                        .limit(1)
                        .forEach(node -> requireKnownFields(node, path, value)));
    }

    private static void requireKnownFields(Node node, String path, BsonValue value) {
        if (value instanceof BsonArray elements) {
            elements.forEach(element -> requireKnownFields(node.pastArrays(), path, element));
        } else if (value instanceof BsonDocument entries && node.pastArrays() instanceof MapNode map) {
            entries.forEach((key, entry) -> requireKnownFields(map.entry(), path + "." + key, entry));
        } else if (value instanceof BsonDocument fields && node.pastArrays() instanceof ObjectNode object) {
            Plan own = object.plan().variantOf(fields);
            fields.forEach((name, field) -> {
                if (own.slotOf(name) >= 0) {
                    requireKnownFields(own.nodes[own.slotOf(name)], path + "." + name, field);
                } else if (own.spec.unknown != Blueprint.Unknown.KEEP
                        && own.slotOfOtherName(name) < 0
                        && !own.spec.foreignDiscriminators.contains(name)) {
                    throw unknownInFilter(path + "." + name);
                }
            });
        }
    }

    private static StrictModeException unknownInFilter(String path) {
        return new StrictModeException(path, "is not in the schema, so an upsert cannot have it in its filter");
    }

    /** Throws if a filter fixes a value that each subtype casts otherwise, so that the insert would go without it. */
    static void requireSeedsKept(Plan plan, BsonDocument given, BsonDocument cast) {
        if (!plan.summary().hasSubtypes && plan.spec.discriminatorValue == null) {
            return;
        }
        Set<String> kept = FixedValues.of(cast).keySet();
        for (String path : FixedValues.of(PathNames.of(plan).filter(given)).keySet()) {
            if (!kept.contains(path)) {
                throw new StrictModeException(
                        path,
                        "depends on the subtype, which is not known here, so an upsert cannot take it from its filter; name the subtype there");
            }
        }
    }

    /** Adds the defaults that read other paths, as they come out in the document that an upsert would insert. */
    static void addScopedDefaults(Plan plan, BsonDocument filter, BsonDocument update) {
        if (!plan.summary().hasScopedDefaults) {
            return;
        }
        BsonDocument inserted = insertedBy(filter, update);
        ScopedValues.forEachDefault((Doc) Decoder.read(plan, Bsons.raw(inserted), Reading.LOAD), (path, value) -> {
            if (Effect.of(update).stream().noneMatch(effect -> Paths.overlap(effect.path(), path))) {
                Node node = requireNonNull(plan.resolve(path).node());
                Validation.castErrors(path, node, value, node.declared.sensitive)
                        .throwIfInvalid();
                Bsons.open(update, UpdateCaster.SET_ON_INSERT).put(path, Encoder.toBson(node, value));
            }
        });
    }

    private static BsonDocument insertedBy(BsonDocument filter, BsonDocument update) {
        BsonDocument inserted = seedOf(filter);
        Effect.of(update).forEach(effect -> Bsons.put(inserted, effect.path(), effect.onAbsent()));
        return inserted;
    }

    /** Returns why the class could not load what an upsert by operators inserts; null if it could. */
    static @Nullable ValidationResult faults(Plan plan, BsonDocument filter, BsonDocument update) {
        return faultsOf(plan, insertedBy(filter, update));
    }

    private static @Nullable ValidationResult faultsOf(Plan plan, BsonDocument inserted) {
        inserted.putIfAbsent(Plan.ID, new BsonObjectId());
        Object value = Decoder.read(plan, Bsons.raw(inserted), Reading.LOAD);
        return value instanceof Miscast ? Validation.of(plan, value, Validation.Depth.CASTS) : null;
    }

    /** The same for a pipeline, which the server is asked to run if the class can fail to load for want of a value. */
    static @Nullable ValidationResult faults(Plan plan, BsonDocument filter, BsonArray stages, Wire<?> wire) {
        BsonDocument seed = seedOf(filter);
        Node id = plan.resolve(Plan.ID).node();
        boolean needsId = id != null && id.declared.defaultValue == null && !seed.containsKey(Plan.ID);
        BsonDocument inserted = needsId || Nodes.reachable(plan.root()).stream().anyMatch(Upserts::needsValues)
                ? wire.evaluate(seed, stages)
                : null;
        if (inserted == null) {
            return null;
        }
        if (seed.containsKey(Plan.ID)) {
            inserted.putIfAbsent(Plan.ID, seed.get(Plan.ID));
        }
        return faultsOf(plan, inserted);
    }

    private static boolean needsValues(Node node) {
        return node.declared.primitive
                || node.declared.namesSubtype
                || Nodes.plansOf(node).anyMatch(each -> each.spec.checksOnConstruction);
    }

    /**
     * Returns a stage that gives defaults to a document which is being inserted. Such a one holds only what the filter fixes;
     * a stored one that holds no more gets them too, as it would on each load.
     */
    static BsonDocument defaultsStage(BsonDocument filter, BsonDocument defaults) {
        BsonDocument seed = seedOf(filter);
        BsonDocument filled = Bsons.tree(seed);
        defaults.forEach((path, value) -> Bsons.put(filled, path, value));
        BsonValue fieldCount = new BsonDocument("$size", new BsonDocument("$objectToArray", ROOT));
        BsonArray signs = Bsons.array(Bsons.call("$eq", fieldCount, new BsonInt32(seed.size())));
        seed.forEach((name, value) -> signs.add(Bsons.call("$eq", new BsonString("$" + name), Bsons.literal(value))));
        return new BsonDocument(
                "$replaceWith",
                Bsons.call(
                        "$cond",
                        new BsonDocument("$and", signs),
                        Bsons.call("$mergeObjects", Bsons.literal(filled), ownFields(seed, filled)),
                        ROOT));
    }

    /** Under a collation, a stored value may be spelled otherwise than in the filter. */
    private static BsonDocument ownFields(BsonDocument seed, BsonDocument filled) {
        BsonDocument own = new BsonDocument();
        seed.forEach((name, value) -> {
            BsonString stored = new BsonString("$" + name);
            own.put(
                    name,
                    value.equals(filled.get(name))
                            ? stored
                            : Bsons.call("$mergeObjects", Bsons.literal(requireNonNull(filled.get(name))), stored));
        });
        return own;
    }

    private static BsonDocument seedOf(BsonDocument filter) {
        BsonDocument seed = new BsonDocument();
        FixedValues.of(filter).forEach((path, value) -> Bsons.put(seed, path, Bsons.copy(value)));
        return seed;
    }
}
