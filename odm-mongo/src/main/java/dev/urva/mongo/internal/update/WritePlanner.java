package dev.urva.mongo.internal.update;

import static dev.urva.mongo.internal.settings.Setting.ARRAY_FILTERS;
import static dev.urva.mongo.internal.settings.Setting.GROUPS;
import static dev.urva.mongo.internal.settings.Setting.LEVEL;
import static dev.urva.mongo.internal.settings.Setting.STAMPS;
import static dev.urva.mongo.internal.settings.Setting.UPSERT;

import dev.urva.document.Doc;
import dev.urva.internal.change.Immutables;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.lifecycle.Lifecycle;
import dev.urva.internal.lifecycle.Stamper;
import dev.urva.internal.lifecycle.Stamps;
import dev.urva.internal.lifecycle.ValueValidator;
import dev.urva.internal.path.StoredPaths;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.validate.Validation;
import dev.urva.mongo.internal.filter.FixedValues;
import dev.urva.mongo.internal.filter.FormerForms;
import dev.urva.mongo.internal.filter.StoredFormsFilter;
import dev.urva.mongo.internal.guard.Overwrite;
import dev.urva.mongo.internal.guard.Route;
import dev.urva.mongo.internal.guard.Router;
import dev.urva.mongo.internal.names.PipelineNames;
import dev.urva.mongo.internal.save.NewValues;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.store.Write;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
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
        BsonDocument plain = store.scope.plain(filter);
        Plan plan = store.scope.planFor(filter);
        Write bySubtype = plan.spec.variants.isEmpty()
                ? null
                : new SubtypePlanner(store, settings).update(plan, filter, plain, update, many);
        if (bySubtype != null) {
            return bySubtype;
        }
        if (settings.get(UPSERT)) {
            Upserts.requireSeedsKept(plan, filter, plain);
        }
        return update(plan, plain, update, many);
    }

    /** The filter is cast already. */
    Write update(Plan plan, BsonDocument asked, BsonDocument update, boolean many) {
        BsonDocument seeds = seeding(plan, asked);
        CastUpdate cast = cast(plan, asked, seeds, update, settings.get(UPSERT));
        BsonDocument plain = cast.filter();
        BsonDocument wide = plain.equals(asked) ? seeds : widened(plan, plain);
        if (settings.get(UPSERT)) {
            Upserts.addScopedDefaults(plan, wide, cast.document());
        }
        Route route = Route.DIRECT;
        if (settings.enforces()) {
            cast.validateRewrittenPaths();
            route = Router.ofUpdate(plan, store.wire(settings).target(plain, many), cast.document());
        } else if (settings.get(LEVEL) == Settings.Level.VALIDATORS) {
            cast.validate();
        }
        OlderNames older = new OlderNames(plan);
        Set<String> outdated = older.outdatedFor(cast.document());
        Write.Checks checks = new Write.Checks(
                route,
                Overwrite.of(plan, cast.document()),
                foreseesInsert() ? Upserts.faults(store.basePlan, wide, cast.document()) : null,
                renewing(plain, wide, outdated),
                insertRules());
        // The operator $ takes no position from a filter that allows for two names of the array.
        BsonDocument sent = outdated.isEmpty() ? wide : new StoredFormsFilter(plan, outdated).filter(plain);
        return new Write(
                sent,
                older.retiringFormer(cast.document(), outdated),
                false,
                cast.arrayFilters(),
                settings.get(UPSERT),
                many,
                checks);
    }

    /** Throws if the call names groups for an update that is not validated at all. */
    WritePlanner checkingGroups() {
        if (settings.get(GROUPS) != null && settings.get(LEVEL) == Settings.Level.CAST) {
            throw new IllegalArgumentException(
                    "groups(..) has no effect on an update that is only cast; add runValidators() or enforceSchema()");
        }
        return this;
    }

    /** For a write that, as an upsert, takes values from its filter. */
    private BsonDocument seeding(Plan plan, BsonDocument plain) {
        if (settings.get(UPSERT)) {
            Upserts.requireKnownPaths(plan, plain);
        }
        return widened(plan, plain);
    }

    private BsonDocument widened(Plan plan, BsonDocument plain) {
        BsonDocument wide = new StoredFormsFilter(plan).filter(plain);
        store.wire(settings).requireSortable(wide);
        return wide;
    }

    private Write.@Nullable Outdated renewing(BsonDocument plain, BsonDocument wide, Set<String> fields) {
        if (fields.isEmpty()) {
            return null;
        }
        new OlderNames(store.plan).requireUnnamed(plain, fields);
        return new Write.Outdated(wide, fields);
    }

    private @Nullable Plan insertRules() {
        Plan rules = settings.get(UPSERT) && settings.enforces() ? store.rules(settings, true) : store.basePlan;
        return rules == store.basePlan ? null : rules;
    }

    private CastUpdate cast(Plan plan, BsonDocument plain, BsonDocument wide, BsonDocument update, boolean upsert) {
        List<BsonDocument> arrayFilters = settings.get(ARRAY_FILTERS).isEmpty()
                ? List.of()
                : settings.get(ARRAY_FILTERS).stream().map(store.codecs::render).toList();
        return new UpdateCaster(plan, upsert, store.stamper(settings)).cast(plain, wide, update, arrayFilters);
    }

    /** A {@code Doc} loads whatever is stored, and {@code enforceSchema()} sees the insert itself. */
    private boolean foreseesInsert() {
        return settings.get(UPSERT) && !settings.enforces() && store.plan.isTyped();
    }

    /** {@code fromHooks} is what hooks set, which becomes a last stage together with the timestamps and the version. */
    public Write pipeline(BsonDocument filter, List<? extends Bson> stages, BsonDocument fromHooks, boolean many) {
        Plan plan = store.scope.planFor(filter);
        BsonDocument plain = store.scope.plain(filter);
        if (settings.get(UPSERT)) {
            Upserts.requireSeedsKept(plan, filter, plain);
        }
        BsonDocument wide = seeding(plan, plain);
        PipelineNames names = new PipelineNames(plan);
        Stages given = new Stages(
                plan, names.update(stages.stream().map(store.codecs::render).toList()));
        BsonArray pipeline = given.toSend();
        WritePlanner bare = new WritePlanner(store, settings.keeping(STAMPS));
        CastUpdate extra = bare.cast(plan, plain, wide, fromHooks, false);
        if (settings.get(LEVEL) == Settings.Level.VALIDATORS) {
            extra.validate();
        }
        BsonDocument defaults = settings.get(UPSERT)
                ? bare.cast(plan, plain, wide, new BsonDocument(), true)
                        .document()
                        .getDocument(UpdateCaster.SET_ON_INSERT, new BsonDocument())
                : new BsonDocument();
        if (!defaults.isEmpty()) {
            pipeline.add(0, Upserts.defaultsStage(wide, defaults));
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
        if (spec.createdAt != null && settings.get(UPSERT) && given.makesNewDocument()) {
            last.put(spec.createdAt, storedOr(spec.createdAt, defaults.get(spec.createdAt)));
        }
        if (!last.isEmpty()) {
            pipeline.add(new BsonDocument("$set", last));
        }
        Write.Checks checks = new Write.Checks(
                settings.enforces() ? Route.transaction("only the outcome shows what a pipeline does") : Route.DIRECT,
                given.mayChangeImmutables() ? List.of(Overwrite.byPipeline(store.basePlan)) : List.of(),
                foreseesInsert() ? Upserts.faults(store.basePlan, wide, pipeline, store.wire(settings)) : null,
                renewing(plain, wide, outdatedFor(plan, names, given, last.keySet())),
                insertRules());
        return new Write(wide, pipeline, false, List.of(), settings.get(UPSERT), many, checks);
    }

    /** A pipeline that names a former name deals with that itself. */
    private static Set<String> outdatedFor(Plan plan, PipelineNames names, Stages stages, Set<String> stamped) {
        if (!plan.summary().hasFormerNames) {
            return Set.of();
        }
        Set<String> named = Stream.concat(names.named().stream(), stamped.stream())
                .map(path -> Paths.split(path)[0])
                .collect(Collectors.toSet());
        Set<String> written =
                names.written().stream().map(path -> Paths.split(path)[0]).collect(Collectors.toSet());
        Set<String> fields = FormerForms.headsOf(plan);
        fields.removeIf(field -> !(named.contains(field) || stages.makesNewDocument())
                || (written.contains(field)
                        && StoredPaths.former(plan, field).stream().anyMatch(written::contains)));
        return fields;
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
        Stamper stamper = store.stamper(settings);
        value = NewValues.stamped(plan, value, stamper);
        if (plan.spec.updatedAt != null && stamper.isOn()) {
            value = Stamps.with(plan, value, plan.spec.updatedAt, stamper.now().get());
        }
        BsonDocument document = Encoder.toTree(
                store.basePlan, Lifecycle.validate(store.plan, value, Validation.Depth.FULL, ValueValidator.COPYING));
        BsonDocument plain = store.scope.plain(filter);
        BsonDocument wide = widened(store.scope.planFor(filter), plain);
        BsonValue id = keepsId ? document.get(Plan.ID) : document.remove(Plan.ID);
        BsonDocument kept = keptFields(plan, document);
        // Where the filter allows for two forms of its id, the stored one must stay, and an upsert takes neither.
        BsonValue asked = FixedValues.of(wide).containsKey(Plan.ID)
                ? null
                : FixedValues.of(plain).get(Plan.ID);
        boolean keepsIdAlone = kept.isEmpty() && asked != null && asked.equals(id);
        if (asked != null && (!keepsId || asked.equals(id))) {
            keepsId = settings.get(UPSERT);
            document.remove(Plan.ID);
            if (settings.get(UPSERT)
                    && (!kept.isEmpty() || store.backend.server().hasPipelineUpdates())) {
                kept.put(Plan.ID, storedOr(Plan.ID, asked));
            } else if (settings.get(UPSERT)) {
                document.put(Plan.ID, asked);
            }
        }
        // An upsert would give an ObjectId to a document whose ids are of another type.
        if (settings.get(UPSERT) && !keepsId && id != null && !id.isObjectId()) {
            kept.put(Plan.ID, storedOr(Plan.ID, id));
        }
        Set<String> outdated = plan.summary().hasFormerNames ? FormerForms.headsOf(plan) : new HashSet<>();
        outdated.removeIf(field -> !kept.containsKey(field) && !Immutables.lieIn(plan.nodes[plan.slotOf(field)]));
        Write.Checks checks =
                replacementChecks(plan, document, !kept.isEmpty() && !keepsIdAlone, renewing(plain, wide, outdated));
        if (kept.isEmpty()) {
            return new Write(wide, document, true, List.of(), settings.get(UPSERT), false, checks);
        }
        if (!keepsId) {
            kept.putIfAbsent(Plan.ID, new BsonString("$_id"));
        }
        BsonDocument merged = Bsons.call("$mergeObjects", Bsons.literal(document), kept);
        BsonArray pipeline = Bsons.array(new BsonDocument("$replaceWith", merged));
        return new Write(wide, pipeline, false, List.of(), settings.get(UPSERT), false, checks);
    }

    private Write.Checks replacementChecks(
            Plan plan, BsonDocument document, boolean keepsFields, Write.@Nullable Outdated outdated) {
        List<Overwrite> overwrites = plan.spec.paths.entrySet().stream()
                .filter(path -> !path.getValue().declared.immutable)
                .map(path -> Overwrite.at(plan, path.getKey(), document.get(path.getKey())))
                .filter(Overwrite::isAtStake)
                .toList();
        String cause = !overwrites.isEmpty()
                ? "path `" + overwrites.get(0).path() + "` holds immutable values"
                : insertRules() != null
                        ? "an upsert may insert, and inserts have rules of their own"
                        : keepsFields ? plan.summary().spanningRule : null;
        return new Write.Checks(
                settings.enforces() && cause != null ? Route.transaction(cause) : Route.DIRECT,
                overwrites,
                null,
                outdated,
                insertRules());
    }

    /** Returns expressions for what outlives a replacement: immutable paths, and a version that must go on rising. */
    private static BsonDocument keptFields(Plan plan, BsonDocument document) {
        BsonDocument kept = new BsonDocument();
        Blueprint spec = plan.spec;
        spec.paths.forEach((name, node) -> {
            if ((node.declared.immutable || (spec.creationMayChange && spec.isBookkeeping(name)))
                    && !name.equals(spec.discriminatorKey)) {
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
