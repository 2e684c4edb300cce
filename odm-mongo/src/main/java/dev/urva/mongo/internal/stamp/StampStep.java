package dev.urva.mongo.internal.stamp;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.path.SubtypeChoices;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.FixedValues;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.AbsentValues;
import dev.urva.mongo.internal.write.Effect;
import dev.urva.mongo.internal.write.Match;
import dev.urva.mongo.internal.write.NullFields;
import dev.urva.mongo.internal.write.Operation;
import dev.urva.mongo.internal.write.Stages;
import dev.urva.mongo.internal.write.Write;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonString;
import org.bson.BsonValue;

/** The stamp step, for writes that give operators, stages or a replacement. {@link ValueStamps} is its part for whole values. */
public record StampStep(Store<?> store) {
    private static final BsonString ROOT = new BsonString("$$ROOT");
    private static final BsonString REMOVE = new BsonString("$$REMOVE");

    public Write apply(Write write) {
        if (write.operation() instanceof Operation.Update update) {
            stampOperators(write, update);
        } else if (write.operation() instanceof Operation.Pipeline pipeline) {
            return write.with(stampPipeline(write, pipeline));
        } else if (write.operation() instanceof Operation.Replace replace) {
            return write.with(keepingStored(write, replace));
        }
        return write;
    }

    private static void stampOperators(Write write, Operation.Update update) {
        Versions.requireRising(write.plan(), update.body(), write.match().cast());
        UpdateStamps.add(write, update.subtypes(), update.body(), update.stamper());
        if (write.upsert()) {
            UpdateStamps.addScopedDefaults(write.plan(), write.match(), update);
        }
        // The server takes this as a match that changes nothing, so the counts stay true.
        if (update.body().isEmpty()) {
            update.body().put(Effect.SET, new BsonDocument());
        }
    }

    /** An upsert's defaults become a first stage. What hooks set, the times and the version become a last one. */
    private static Operation stampPipeline(Write write, Operation.Pipeline pipeline) {
        Plan plan = write.plan();
        Stages given = pipeline.given();
        given.assigned.forEach(path -> Versions.requireOther(plan, path));
        BsonArray stages = given.keeping(Versions.guardingPath(plan));
        stampOperators(write.withoutUpsert(), pipeline.last());
        BsonDocument last = new BsonDocument();
        // A preview finds the nulls at every depth.
        if (!write.settings().enforces()) {
            given.assigned.stream()
                    .filter(path -> path.indexOf('.') < 0 && NullFields.areOmittedAt(plan, path))
                    .forEach(path -> last.put(path, Bsons.call("$ifNull", new BsonString("$" + path), REMOVE)));
        }
        for (Effect effect : Effect.of(pipeline.last().body())) {
            last.put(
                    effect.path(),
                    switch (effect.operator()) {
                        case Effect.SET -> Bsons.literal(effect.operand());
                        case "$unset" -> REMOVE;
                        case "$inc" -> Stages.raised(effect.path(), effect.operand());
                        default -> throw new IllegalStateException("A hook can only set paths in a pipeline update");
                    });
        }
        if (write.upsert()) {
            BsonDocument onInsert = new BsonDocument();
            UpdateStamps.add(
                    write, SubtypeChoices.NONE, onInsert, pipeline.last().stamper());
            BsonDocument defaults = Bsons.open(onInsert, Effect.SET_ON_INSERT);
            BsonDocument seed = write.match().seed();
            BsonDocument filled = Bsons.tree(seed);
            defaults.forEach((path, value) -> Bsons.put(filled, path, value));
            new AbsentValues(write).fillForStages(given, filled, filled);
            if (!filled.equals(seed)) {
                stages.add(0, defaultsStage(write.match(), filled));
            }
            if (plan.spec.createdAt != null && given.makesNewDocument) {
                last.put(plan.spec.createdAt, Stages.storedOr(plan.spec.createdAt, defaults.get(plan.spec.createdAt)));
            }
        }
        if (!last.isEmpty()) {
            stages.add(new BsonDocument(Effect.SET, last));
        }
        return new Operation.Pipeline(stages, given, pipeline.last());
    }

    /** The id, immutable paths and the stamps of creation outlive a replacement, and the version goes on rising. */
    private Operation keepingStored(Write write, Operation.Replace replace) {
        BsonDocument document = replace.document();
        Plan plan = store.basePlan.variantOf(document);
        Set<String> kept = new LinkedHashSet<>();
        plan.spec.paths.forEach((name, node) -> {
            if ((node.declared.immutable || (plan.spec.creationMayChange && plan.spec.isBookkeeping(name)))
                    && !name.equals(plan.spec.discriminatorKey)) {
                kept.add(name);
            }
        });
        Map<String, BsonValue> fixed = FixedValues.of(write.match().cast());
        // An upsert takes no value from a filter that allows for a former name.
        kept.stream()
                .filter(name -> write.upsert() && Bsons.plain(fixed.get(name)) != null && !name.equals(Plan.ID))
                .forEach(name -> document.put(name, fixed.get(name)));
        String version = Versions.guardingPath(plan);
        BsonValue id = replace.hasOwnId() ? document.get(Plan.ID) : document.remove(Plan.ID);
        // Where the filter allows for two forms of its id, the stored one must stay, and an upsert takes neither.
        BsonValue asked = FixedValues.of(write.match().sent()).containsKey(Plan.ID) ? null : fixed.get(Plan.ID);
        if (asked != null && (!replace.hasOwnId() || asked.equals(id))) {
            document.remove(Plan.ID);
            if (write.upsert()) {
                document.put(Plan.ID, asked);
            }
            if (write.upsert() && !store.backend.server().isEmbedded()) {
                kept.add(Plan.ID);
            }
        } else if (write.upsert() && !replace.hasOwnId() && id != null && !id.isObjectId()) {
            // The server would give an ObjectId to a document whose ids are of another type.
            document.put(Plan.ID, id);
            kept.add(Plan.ID);
        }
        return new Operation.Replace(document, replace.hasOwnId(), kept, version, replace.expected());
    }

    /**
     * Returns a stage that gives defaults to a document which is being inserted. Such a one holds only what the filter fixes;
     * a stored one that holds no more gets them too, as it would on each load.
     */
    private static BsonDocument defaultsStage(Match match, BsonDocument filled) {
        BsonDocument seed = match.seed();
        // The server puts the fields in any order, so an object that it makes cannot be compared whole.
        BsonArray signs = Bsons.array(Bsons.call(
                "$eq",
                new BsonDocument("$bsonSize", ROOT),
                new BsonInt32(Bsons.bytes(seed).remaining())));
        FixedValues.of(match.sent())
                .forEach((path, value) ->
                        signs.add(Bsons.call("$eq", new BsonString("$" + path), Bsons.literal(value))));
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
}
