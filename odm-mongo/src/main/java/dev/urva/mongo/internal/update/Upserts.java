package dev.urva.mongo.internal.update;

import static java.util.Objects.requireNonNull;

import dev.urva.error.ValidationResult;
import dev.urva.internal.codec.Decoder;
import dev.urva.internal.codec.Reading;
import dev.urva.internal.plan.Gap;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.validate.Validation;
import dev.urva.mongo.internal.guard.Effect;
import dev.urva.mongo.internal.query.FixedValues;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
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

    /** Returns why the class could not load what an upsert by operators inserts; null if it could. */
    static @Nullable ValidationResult faults(Plan plan, BsonDocument filter, BsonDocument update) {
        BsonDocument inserted = seedOf(filter);
        Effect.of(update).forEach(effect -> Bsons.put(inserted, effect.path(), effect.onAbsent()));
        inserted.putIfAbsent(Plan.ID, new BsonObjectId());
        Object value = Decoder.read(plan, Bsons.raw(inserted), Reading.LOAD);
        return value instanceof Miscast ? Validation.of(plan, value, Validation.Depth.CASTS) : null;
    }

    /** The same for a pipeline, of which only the paths that it names are known. */
    static @Nullable ValidationResult faults(Plan plan, BsonDocument filter, List<BsonDocument> stages) {
        Set<String> named = new HashSet<>(FixedValues.of(filter).keySet());
        for (BsonDocument stage : stages) {
            if (stage.containsKey("$replaceWith") || stage.containsKey("$replaceRoot")) {
                return null;
            }
            stage.values().stream()
                    .filter(BsonValue::isDocument)
                    .forEach(fields -> named.addAll(fields.asDocument().keySet()));
        }
        Validation validation = new Validation(Validation.Depth.CASTS, UnaryOperator.identity());
        plan.spec.paths.forEach((name, node) -> {
            if (node.declared.primitive && node.declared.defaultValue == null && !named.contains(name)) {
                validation.at(name, node, Gap.ABSENT, unused -> null, false);
            }
        });
        return validation.hasFindings() ? ValidationResult.of(validation.await(plan), 0) : null;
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
