package dev.urva.mongo.internal.update;

import dev.urva.document.Doc;
import dev.urva.error.StrictModeException;
import dev.urva.internal.codec.Decoder;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.codec.Reading;
import dev.urva.internal.lifecycle.ValueValidator;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ResolvedPath;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.text.Display;
import dev.urva.internal.validate.Validation;
import dev.urva.mongo.internal.check.ValueCheck;
import dev.urva.mongo.internal.query.CastReport;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.stamp.ValueStamps;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.DocumentKey;
import dev.urva.mongo.internal.write.Effect;
import dev.urva.mongo.internal.write.Match;
import dev.urva.mongo.internal.write.Operation;
import dev.urva.mongo.internal.write.Stages;
import dev.urva.mongo.internal.write.Write;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonValue;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/** Casts updates, pipelines, replacements and deletes into plain writes, for single calls and batches alike. */
public record WriteCaster(Store<?> store, Settings settings) {
    /** Returns one write, or one for each subtype if they need different ones. */
    public List<Write> update(BsonDocument filter, BsonDocument update, boolean many) {
        BsonDocument cast = store.scope.castValues(filter);
        Plan plan = store.scope.planFor(filter);
        List<Write> bySubtype = plan.spec.variants.isEmpty()
                ? List.of()
                : new SubtypeCaster(store, settings).update(plan, filter, cast, update, many);
        return bySubtype.isEmpty() ? List.of(update(plan, matchOf(plan, filter, cast, many), update)) : bySubtype;
    }

    Write update(Plan plan, Match match, BsonDocument update) {
        UpdateCaster caster = new UpdateCaster(plan, match.upsert(), store.stamper(settings));
        Operation.Update cast = caster.cast(match.cast(), update, render(settings.get(Setting.ARRAY_FILTERS)));
        return new Write(plan, settings, match.withFilters(caster.filter(), caster.filter()), cast);
    }

    /** For a write that, as an upsert, takes values from its filter. */
    Match matchOf(Plan plan, BsonDocument given, BsonDocument cast, boolean many) {
        if (settings.get(Setting.UPSERT)) {
            Upserts.requireSeedsKept(plan, given, cast);
            Upserts.requireKnownPaths(plan, cast);
        }
        return Match.of(cast, many, settings.get(Setting.UPSERT));
    }

    /** {@code fromHooks} are the operators that hooks have added. */
    public Write pipeline(BsonDocument filter, List<? extends Bson> stages, BsonDocument fromHooks, boolean many) {
        requireNoArrayFilters();
        Plan plan = store.scope.planFor(filter);
        Match match = matchOf(plan, filter, store.scope.castValues(filter), many);
        Stages given = new Stages(plan, render(stages));
        Operation.Update last =
                new UpdateCaster(plan, false, store.stamper(settings)).cast(match.cast(), fromHooks, List.of());
        return new Write(plan, settings, match, new Operation.Pipeline(given.keeping(null), given, last));
    }

    /** A replacement is a whole document, so it is validated at every level. */
    public Write replacement(BsonDocument filter, Object given, BsonDocument fromHooks) {
        requireNoArrayFilters();
        store.requireOwn(given);
        Plan plan = store.basePlan.planOf(given);
        Object value = plan.binding.isMutable() ? plan.binding.copy(plan, given, Map.of()) : given;
        for (Effect effect : Effect.of(fromHooks)) {
            value = changedByHook(plan, value, effect);
        }
        boolean hasOwnId = plan.valueOf(value, Plan.ID) != null && !plan.binding.hasMadeUpId(given);
        value = ValueStamps.ofReplacement(plan, value, store.stamper(settings));
        value = new ValueCheck(store.plan, settings, ValueValidator.COPYING).of(value, Validation.Depth.FULL, null);
        Match match = Match.of(store.scope.castValues(filter), false, settings.get(Setting.UPSERT));
        return new Write(
                store.scope.planFor(filter),
                settings,
                match,
                new Operation.Replace(Encoder.toTree(store.basePlan, value), hasOwnId));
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
            report.refuse(
                    path,
                    node,
                    target.sensitive(),
                    Objects.requireNonNullElse(given, BsonNull.VALUE),
                    "the class cannot hold that");
        }
        report.throwIfFailed();
        return plan.binding.with(value, slot, changed);
    }

    /** {@code key} names the document, if it is known. */
    public Write delete(@Nullable DocumentKey key, BsonDocument filter, boolean many) {
        BsonDocument cast = store.scope.castValues(filter);
        return new Write(
                store.scope.planFor(filter),
                settings,
                key == null ? Match.of(cast, many, false) : Match.of(key, cast),
                new Operation.Delete());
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
