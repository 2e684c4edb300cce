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
import dev.urva.mongo.internal.guard.Overwrite;
import dev.urva.mongo.internal.guard.Route;
import dev.urva.mongo.internal.guard.Router;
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
        CastUpdate cast = cast(filter, update, settings.upsert);
        Plan plan = cast.plan();
        Route route = Route.DIRECT;
        if (settings.enforces()) {
            cast.validateRewrittenPaths();
            route = Router.ofUpdate(plan, store.wire(settings).aim(cast.filter(), many), cast.document());
        } else if (settings.level == Settings.Level.VALIDATORS) {
            cast.validate();
        }
        Write.Checks checks = new Write.Checks(
                route,
                Overwrite.of(plan, cast.document()),
                foreseesInsert() ? Upserts.faults(store.basePlan, cast.filter(), cast.document()) : null);
        return new Write(cast.filter(), cast.document(), false, cast.arrayFilters(), settings.upsert, many, checks);
    }

    private CastUpdate cast(BsonDocument filter, BsonDocument update, boolean upsert) {
        BsonDocument castFilter = store.filters.cast(filter);
        List<BsonDocument> arrayFilters = settings.arrayFilters.isEmpty()
                ? List.of()
                : settings.arrayFilters.stream().map(store.codecs::render).toList();
        return new UpdateCaster(store.filters.planFor(filter), upsert, store.backend.now())
                .cast(castFilter, update, arrayFilters);
    }

    /** A {@code Doc} loads whatever is stored, and {@code enforceSchema()} sees the insert itself. */
    private boolean foreseesInsert() {
        return settings.upsert && !settings.enforces() && store.plan.isTyped();
    }

    /** {@code fromHooks} is what hooks set, which becomes a last stage together with the timestamps and the version. */
    public Write pipeline(BsonDocument filter, List<? extends Bson> stages, BsonDocument fromHooks, boolean many) {
        Plan plan = store.filters.planFor(filter);
        Stages given =
                new Stages(plan, stages.stream().map(store.codecs::render).toList());
        BsonArray pipeline = given.toSend();
        WritePlanner plain = new WritePlanner(store, new Settings(settings.level));
        CastUpdate extra = plain.cast(filter, fromHooks, false);
        if (settings.level == Settings.Level.VALIDATORS) {
            extra.validate();
        }
        BsonDocument defaults = settings.upsert
                ? plain.cast(filter, new BsonDocument(), true)
                        .document()
                        .getDocument(UpdateCaster.SET_ON_INSERT, new BsonDocument())
                : new BsonDocument();
        if (!defaults.isEmpty()) {
            pipeline.add(0, Upserts.defaultsStage(extra.filter(), defaults));
        }
        BsonDocument operators = extra.document();
        if (!Set.of("$set", "$inc").containsAll(operators.keySet())) {
            throw new IllegalStateException("A hook can only set paths in a pipeline update");
        }
        BsonDocument last = new BsonDocument();
        operators
                .getDocument("$set", new BsonDocument())
                .forEach((path, value) -> last.put(path, Bsons.literal(value)));
        operators.getDocument("$inc", new BsonDocument()).forEach((path, step) -> last.put(path, raised(path, step)));
        Blueprint spec = plan.spec;
        if (spec.createdAt != null && settings.upsert && given.makesNewDocument()) {
            last.put(
                    spec.createdAt,
                    storedOr(spec.createdAt, Bsons.wrap(store.backend.now().get())));
        }
        if (!last.isEmpty()) {
            pipeline.add(new BsonDocument("$set", last));
        }
        Write.Checks checks = new Write.Checks(
                settings.enforces() ? Route.transaction("only the outcome shows what a pipeline does") : Route.DIRECT,
                given.mayChangeImmutables() ? List.of(Overwrite.byPipeline(store.basePlan)) : List.of(),
                foreseesInsert()
                        ? Upserts.faults(store.basePlan, extra.filter(), pipeline, store.wire(settings))
                        : null);
        return new Write(extra.filter(), pipeline, false, List.of(), settings.upsert, many, checks);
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
        Write.Checks checks = replacementChecks(plan, document, !kept.isEmpty());
        if (kept.isEmpty()) {
            return new Write(store.filters.cast(filter), document, true, List.of(), settings.upsert, false, checks);
        }
        if (!keepsId) {
            kept.putIfAbsent(Plan.ID, new BsonString("$_id"));
        }
        BsonDocument merged = Bsons.call("$mergeObjects", Bsons.literal(document), kept);
        BsonArray pipeline = Bsons.array(new BsonDocument("$replaceWith", merged));
        return new Write(store.filters.cast(filter), pipeline, false, List.of(), settings.upsert, false, checks);
    }

    private Write.Checks replacementChecks(Plan plan, BsonDocument document, boolean keepsFields) {
        List<Overwrite> overwrites = plan.spec.paths.entrySet().stream()
                .filter(path -> !path.getValue().declared.immutable)
                .map(path -> Overwrite.at(plan, path.getKey(), document.get(path.getKey())))
                .filter(Overwrite::isAtStake)
                .toList();
        String cause = !overwrites.isEmpty()
                ? "path `" + overwrites.get(0).path() + "` holds immutable values"
                : keepsFields ? plan.facts().spanningRule : null;
        return new Write.Checks(
                settings.enforces() && cause != null ? Route.transaction(cause) : Route.DIRECT, overwrites, null);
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

    private static BsonValue storedOr(String path, @Nullable BsonValue fallback) {
        BsonString stored = new BsonString("$" + path);
        return fallback == null ? stored : Bsons.call("$ifNull", stored, Bsons.literal(fallback));
    }

    private static BsonValue raised(String path, BsonValue step) {
        return Bsons.call("$add", storedOr(path, new BsonInt32(0)), step);
    }
}
