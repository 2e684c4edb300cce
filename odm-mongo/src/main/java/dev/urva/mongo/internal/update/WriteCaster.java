package dev.urva.mongo.internal.update;

import static java.util.Objects.requireNonNullElse;

import dev.urva.document.Doc;
import dev.urva.error.StrictModeException;
import dev.urva.error.ValidationException;
import dev.urva.internal.codec.Decoder;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.codec.Reading;
import dev.urva.internal.lifecycle.ValueValidator;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ResolvedPath;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.text.Display;
import dev.urva.internal.track.DocImpl;
import dev.urva.internal.validate.Validation;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.filter.FixedValues;
import dev.urva.mongo.internal.names.PathNames;
import dev.urva.mongo.internal.names.UpdateNames;
import dev.urva.mongo.internal.query.CastReport;
import dev.urva.mongo.internal.query.FilterCaster;
import dev.urva.mongo.internal.read.QueryContext;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.stamp.ValueStamps;
import dev.urva.mongo.internal.stamp.Versions;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.store.UnseenReferences;
import dev.urva.mongo.internal.write.Effect;
import dev.urva.mongo.internal.write.Expected;
import dev.urva.mongo.internal.write.Match;
import dev.urva.mongo.internal.write.Operation;
import dev.urva.mongo.internal.write.Stages;
import dev.urva.mongo.internal.write.Write;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonValue;
import org.bson.conversions.Bson;

/** Casts updates, pipelines, replacements and deletes into plain writes, for single calls and batches alike. */
public record WriteCaster(Store<?> store, Settings settings) {
    /** Returns one write, or one for each subtype if they need different ones. */
    public List<Write> of(QueryContext query) {
        if (query.isDelete()) {
            return List.of(delete(query.filter(), query.isForMany()));
        }
        Object replacement = query.replacement();
        if (replacement != null) {
            return List.of(replacement(query.filter(), replacement, query.update()));
        }
        return query.isPipeline()
                ? List.of(pipeline(query.filter(), query.pipeline(), query.update(), query.isForMany()))
                : update(query.filter(), query.update(), query.isForMany());
    }

    private List<Write> update(BsonDocument filter, BsonDocument update, boolean many) {
        BsonDocument cast = store.scope.castValues(filter);
        Plan plan = store.scope.planFor(filter);
        List<Write> bySubtype = plan.spec.variants.isEmpty() ? List.of() : bySubtype(plan, filter, cast, update, many);
        return bySubtype.isEmpty() ? List.of(update(plan, matchOf(plan, filter, cast, many), update)) : bySubtype;
    }

    private Write update(Plan plan, Match match, BsonDocument update) {
        List<BsonDocument> arrayFilters = render(settings.get(Setting.ARRAY_FILTERS));
        UpdateCaster caster =
                new UpdateCaster(plan, match.cast(), arrayFilters, match.upsert(), store.stamper(settings));
        Operation.Update cast = caster.cast(update);
        return new Write(plan, settings, match.withFilters(caster.filters.filter, caster.filters.filter), cast);
    }

    /** {@code plain} is the filter as the base casts it. Returns nothing if one write serves all subtypes. */
    private List<Write> bySubtype(
            Plan base, BsonDocument filter, BsonDocument plain, BsonDocument update, boolean many) {
        boolean upsert = settings.get(Setting.UPSERT);
        Set<String> seeds =
                upsert ? FixedValues.of(PathNames.of(base).filter(filter)).keySet() : Set.of();
        SubtypeShares subtypes = new SubtypeShares(base, new UpdateNames(base).stored(update), seeds);
        if (subtypes.firstFork() == null) {
            return List.of();
        }
        Plan inserted = upsert ? subtypes.inserted(filter) : null;
        List<Write> parts = new ArrayList<>();
        subtypes.shares(inserted).forEach((subtype, share) -> {
            List<BsonDocument> used = UpdateFilters.usedBy(share, render(settings.get(Setting.ARRAY_FILTERS)));
            WriteCaster own = new WriteCaster(
                    store, settings.with(Setting.UPSERT, subtype == inserted).with(Setting.ARRAY_FILTERS, used));
            BsonDocument asked = Clauses.both(castFor(subtype, filter, plain), store.scope.conditionOn(subtype));
            parts.add(own.update(subtype, own.matchOf(subtype, filter, asked, many), share));
        });
        return parts;
    }

    /** One subtype's own cast has no choice among subtypes in it, which neither an upsert nor the operator {@code $} can read. */
    private static BsonDocument castFor(Plan subtype, BsonDocument filter, BsonDocument castForAll) {
        try {
            return FilterCaster.cast(subtype, filter);
        } catch (ValidationException | StrictModeException speaksOfOthers) {
            return castForAll;
        }
    }

    /** For a write that, as an upsert, takes values from its filter. */
    private Match matchOf(Plan plan, BsonDocument given, BsonDocument cast, boolean many) {
        if (settings.get(Setting.UPSERT)) {
            Upserts.requireSeedsKept(plan, given, cast);
            Upserts.requireKnownPaths(plan, cast);
        }
        return Match.of(cast, many, settings.get(Setting.UPSERT));
    }

    /** {@code fromHooks} are the operators that hooks have added. */
    private Write pipeline(BsonDocument filter, List<? extends Bson> stages, BsonDocument fromHooks, boolean many) {
        requireNoArrayFilters();
        Plan plan = store.scope.planFor(filter);
        Match match = matchOf(plan, filter, store.scope.castValues(filter), many);
        Stages given = new Stages(plan, render(stages));
        Operation.Update last =
                new UpdateCaster(plan, match.cast(), List.of(), false, store.stamper(settings)).cast(fromHooks);
        return new Write(plan, settings, match, new Operation.Pipeline(given.keeping(null), given, last));
    }

    /** A replacement is a whole document, so it is validated at every level. */
    private Write replacement(BsonDocument filter, Object given, BsonDocument fromHooks) {
        requireNoArrayFilters();
        store.requireOwn(given);
        Plan plan = store.basePlan.planOf(given);
        Object value = plan.binding.isMutable() ? plan.binding.copy(plan, given, Map.of()) : given;
        for (Effect effect : Effect.of(fromHooks)) {
            value = changedByHook(plan, value, effect);
        }
        // An id that was made up for a new document says nothing of which one is meant.
        boolean hasOwnId = plan.valueOf(value, Plan.ID) != null
                && !(given instanceof DocImpl doc && doc.isNew() && doc.hasGeneratedId());
        List<String> immutables = givenImmutables(plan, given, value);
        value = ValueStamps.ofReplacement(plan, value, store.stamper(settings));
        value = ValueValidator.COPYING.forWrite(store.plan, settings.enforces(), value, Validation.Depth.STORED, null);
        Match match = Match.of(store.scope.castValues(filter), false, settings.get(Setting.UPSERT));
        BsonDocument document = Bsons.tree(UnseenReferences.encodeWhole(store, given, value));
        Object id = plan.valueOf(given, Plan.ID);
        // An id that was loaded from an older form stays in that.
        if (id != null) {
            document.computeIfPresent(Plan.ID, (name, today) -> requireNonNullElse(store.loads.olderFormOf(id), today));
        }
        BsonDocument fixed = new BsonDocument();
        immutables.stream().filter(document::containsKey).forEach(name -> fixed.put(name, document.get(name)));
        Expected expected = new Expected(Versions.expected(store, given), fixed);
        return new Write(
                store.scope.planFor(filter),
                settings,
                match,
                new Operation.Replace(document, hasOwnId, Set.of(), null, expected));
    }

    /** Lists the immutable paths to which the caller or a hook gives a value. A schema that is not strict drops such changes. */
    private static List<String> givenImmutables(Plan plan, Object given, Object value) {
        Blueprint spec = plan.spec;
        if (!plan.isTyped() && spec.unknown != Blueprint.Unknown.THROW) {
            return List.of();
        }
        List<String> names = new ArrayList<>();
        for (int slot = 0; slot < plan.names.length; slot++) {
            String name = plan.names[slot];
            if (!plan.nodes[slot].declared.immutable || name.equals(Plan.ID) || name.equals(spec.discriminatorKey)) {
                continue;
            }
            boolean isGiven = spec.isBookkeeping(name)
                    ? !spec.creationMayChange && !ValueStamps.isUnset(plan, value, name)
                    : plan.valueOf(value, name) != null
                            && !(given instanceof DocImpl doc && doc.isNew() && doc.wasLeftOut(slot));
            if (isGiven) {
                names.add(name);
            }
        }
        return names;
    }

    private static Object changedByHook(Plan plan, Object value, Effect effect) {
        if (!effect.isGiven()) {
            throw new IllegalStateException("A hook can only set and unset paths in a replacement, but one has added "
                    + Display.line(effect.operator()));
        }
        String path = plan.storedPath(effect.path());
        BsonValue given = effect.onAbsent();
        if (value instanceof Doc doc) {
            return given == null ? doc.unset(path) : doc.set(path, given);
        }
        ResolvedPath target = plan.resolve(path);
        Node node = target.node();
        if (node == null) {
            throw CastReport.unknownPath(path);
        }
        // The path's top-level field is rebuilt from its stored form, as the caller's own objects inside it must not
        // change.
        int slot = plan.slotOf(Paths.split(path)[0]);
        BsonDocument field = new BsonDocument();
        Object held = plan.valueOf(value, plan.names[slot]);
        if (held != null) {
            field.put(plan.names[slot], Bsons.copy(Encoder.toBson(plan.nodes[slot], held)));
        }
        CastReport report = new CastReport(plan);
        if (!Bsons.put(field, path, given == null ? null : report.stored(path, node, target.sensitive(), given))) {
            throw new StrictModeException(path, "leads through a value that cannot hold it");
        }
        Object changed = report.hasFailures()
                ? null
                : Decoder.read(plan.nodes[slot], field.get(plan.names[slot], BsonNull.VALUE), Reading.LOAD);
        if (changed instanceof Miscast) {
            report.refuse(path, node, given, "the class cannot hold that");
        }
        report.throwIfFailed();
        return plan.binding.with(value, slot, changed);
    }

    Write delete(BsonDocument filter, boolean many) {
        Match match = Match.of(store.scope.castValues(filter), many, false);
        return new Write(store.scope.planFor(filter), settings, match, new Operation.Delete());
    }

    private void requireNoArrayFilters() {
        if (!settings.get(Setting.ARRAY_FILTERS).isEmpty()) {
            throw new IllegalArgumentException(
                    "Only update operators take arrayFilters(..), and neither a pipeline nor a replacement does");
        }
    }

    private List<BsonDocument> render(List<? extends Bson> clauses) {
        return clauses.isEmpty()
                ? List.of()
                : clauses.stream().map(store.codecs::render).toList();
    }
}
