package dev.urva.mongo.internal.update;

import dev.urva.document.Doc;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.lifecycle.Lifecycle;
import dev.urva.internal.lifecycle.Precedent;
import dev.urva.internal.lifecycle.Stamps;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.validate.Validation;
import dev.urva.mongo.internal.driver.Settings;
import dev.urva.mongo.internal.driver.Store;
import dev.urva.mongo.internal.driver.Write;
import dev.urva.mongo.internal.save.NewValues;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/** Casts and checks updates, pipelines and replacements, for single writes and batches alike. */
public record WritePlanner(Store<?> store, Settings settings) {
    public Write update(BsonDocument filter, BsonDocument update, boolean many) {
        BsonDocument castFilter = store.filters.cast(filter);
        List<BsonDocument> arrayFilters = settings.arrayFilters.isEmpty()
                ? List.of()
                : settings.arrayFilters.stream().map(store.codecs::render).toList();
        CastUpdate cast = new UpdateCaster(store.filters.planFor(filter), settings.upsert, store.backend.now())
                .cast(castFilter, update, arrayFilters);
        boolean checksOutcome = settings.enforces() && !cast.settlesOutcome();
        if (checksOutcome) {
            cast.validateRewrittenPaths();
        } else if (settings.level != Settings.Level.CAST) {
            cast.validate();
        }
        return new Write(castFilter, cast.document(), false, cast.arrayFilters(), settings.upsert, many, checksOutcome);
    }

    /** {@code fromHooks} is what hooks set, which becomes a last stage together with the timestamps and the version. */
    public Write pipeline(BsonDocument filter, List<? extends Bson> stages, BsonDocument fromHooks, boolean many) {
        BsonArray pipeline = Bsons.map(stages, store.codecs::render);
        Write extra = new WritePlanner(store, new Settings(settings.enforces() ? Settings.Level.CAST : settings.level))
                .update(filter, fromHooks, many);
        BsonDocument operators = extra.change().asDocument();
        if (!Set.of("$set", "$inc").containsAll(operators.keySet())) {
            throw new IllegalStateException("A hook can only set paths in a pipeline update");
        }
        BsonDocument last = new BsonDocument();
        operators.getDocument("$set", new BsonDocument()).forEach((path, value) -> last.put(path, literal(value)));
        operators.getDocument("$inc", new BsonDocument()).forEach((path, step) -> last.put(path, raised(path, step)));
        Blueprint spec = store.filters.planFor(filter).spec;
        if (spec.createdAt != null && settings.upsert) {
            last.put(
                    spec.createdAt,
                    storedOr(spec.createdAt, Bsons.wrap(store.backend.now().get())));
        }
        if (!last.isEmpty()) {
            pipeline.add(new BsonDocument("$set", last));
        }
        return new Write(extra.filter(), pipeline, false, List.of(), settings.upsert, many, settings.enforces());
    }

    /** A replacement is a whole document, so it is validated at every level. */
    public Write replacement(BsonDocument filter, Object given, BsonDocument fromHooks) {
        store.requireOwn(given);
        Plan plan = store.basePlan.planOf(given);
        Object value = plan.binding.isMutable() ? plan.binding.copy(plan, given, Map.of()) : given;
        for (Map.Entry<String, BsonValue> set :
                fromHooks.getDocument("$set", new BsonDocument()).entrySet()) {
            value = value instanceof Doc doc
                    ? doc.set(set.getKey(), set.getValue())
                    : Stamps.with(store.plan, value, set.getKey(), set.getValue());
        }

        boolean keepsId = plan.valueOf(value, Plan.ID) != null && !plan.binding.hasMadeUpId(given);
        Supplier<Instant> now = store.backend.now();
        value = NewValues.stamped(plan, value, now);
        if (plan.spec.updatedAt != null) {
            value = Stamps.with(plan, value, plan.spec.updatedAt, now.get());
        }
        BsonDocument document = Encoder.toTree(
                store.basePlan, Lifecycle.validate(store.plan, value, Validation.Depth.FULL, Precedent.COPYING));
        BsonValue id = keepsId ? document.get(Plan.ID) : document.remove(Plan.ID);
        BsonDocument kept = keptFields(plan, document);
        // An upsert would give an ObjectId to a document whose ids are of another type.
        if (settings.upsert && !keepsId && id != null && !id.isObjectId()) {
            kept.put(Plan.ID, storedOr(Plan.ID, id));
        }
        if (kept.isEmpty()) {
            return new Write(store.filters.cast(filter), document, true, List.of(), settings.upsert, false, false);
        }
        if (!keepsId) {
            kept.putIfAbsent(Plan.ID, new BsonString("$_id"));
        }
        BsonDocument merged = Bsons.call("$mergeObjects", literal(document), kept);
        BsonArray pipeline = Bsons.array(new BsonDocument("$replaceWith", merged));
        return new Write(
                store.filters.cast(filter), pipeline, false, List.of(), settings.upsert, false, settings.enforces());
    }

    /** Returns expressions for what outlives a replacement: immutable paths, and a version that must go on rising. */
    private static BsonDocument keptFields(Plan plan, BsonDocument document) {
        BsonDocument kept = new BsonDocument();
        Blueprint spec = plan.spec;
        spec.paths.forEach((name, node) -> {
            if (node.declared.immutable && !name.equals(spec.discriminatorKey)) {
                kept.put(name, storedOr(name, document.get(name)));
            }
        });
        if (spec.optimisticConcurrency && spec.versionKey != null) {
            kept.put(spec.versionKey, raised(spec.versionKey, new BsonInt32(1)));
        }
        return kept;
    }

    private static BsonValue literal(BsonValue value) {
        return new BsonDocument("$literal", value);
    }

    private static BsonValue storedOr(String path, @Nullable BsonValue fallback) {
        BsonString stored = new BsonString("$" + path);
        return fallback == null ? stored : Bsons.call("$ifNull", stored, literal(fallback));
    }

    private static BsonValue raised(String path, BsonValue step) {
        return Bsons.call("$add", storedOr(path, new BsonInt32(0)), step);
    }
}
