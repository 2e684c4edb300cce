package dev.urva.mongo.internal.stamp;

import static java.util.Objects.requireNonNull;

import dev.urva.error.StrictModeException;
import dev.urva.internal.cast.Caster;
import dev.urva.internal.change.Step;
import dev.urva.internal.codec.Decoder;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.codec.Reading;
import dev.urva.internal.lifecycle.Stamper;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.track.Changes;
import dev.urva.internal.track.DocImpl;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.filter.FixedValues;
import dev.urva.mongo.internal.store.Baselines.Baseline;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.Effect;
import java.util.List;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonNull;
import org.bson.BsonNumber;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** Reads versions, and keeps one that guards against stale saves from standing still or going back. */
public final class Versions {
    private Versions() {}

    /** Returns the path of the version if every write must raise it, and otherwise null. */
    static @Nullable String guardingPath(Plan plan) {
        return plan.spec.optimisticConcurrency ? plan.spec.versionKey : null;
    }

    /** Returns a value's version, or null if it has none. */
    public static @Nullable Object of(Plan base, Object value) {
        return base.valueOf(value, base.planOf(value).spec.versionKey);
    }

    /** Whether a value's version says that it has never been stored. */
    public static boolean isUnset(Plan base, Object value) {
        Plan plan = base.planOf(value);
        return ValueStamps.isUnset(plan, value, plan.spec.versionKey);
    }

    /**
     * Returns the version that a value's document must still have for the value to replace or delete it. Null if the plan guards
     * with none, or the value names none. An absent version counts as 0.
     */
    public static @Nullable Long expected(Store<?> store, Object value) {
        Plan plan = store.basePlan.planOf(value);
        String key = guardingPath(plan);
        if (key == null) {
            return null;
        }
        if (!isUnset(plan, value) && of(plan, value) instanceof Number held) {
            return held.longValue();
        }
        Baseline baseline = store.baselines.of(plan, value);
        boolean wasLoadedWithout = value instanceof DocImpl doc
                ? !doc.isNew()
                        && plan.binding.isAsStored(doc, plan.slotOf(key))
                        && plan.valueAt(doc, plan.slotOf(key)) != NoValue.NOT_LOADED
                : baseline != null
                        ? isIn(plan, 0, baseline.stored())
                        : store.baselines.wasLoadedUnversioned(store.basePlan, value);
        return wasLoadedWithout ? Long.valueOf(0) : null;
    }

    /** The same for a delete. That is always of a stored document, so a value without a version stands for one that has none. */
    public static @Nullable Long expectedByDelete(Store<?> store, Object value) {
        Plan plan = store.basePlan.planOf(value);
        String key = guardingPath(plan);
        Long named = expected(store, value);
        return named != null || key == null || plan.valueAt(value, plan.slotOf(key)) == NoValue.NOT_LOADED
                ? named
                : Long.valueOf(0);
    }

    /** Whether a stored document loads with a version. */
    public static boolean isIn(Plan plan, long version, BsonDocument stored) {
        int slot = plan.slotOf(plan.spec.versionKey);
        Object held =
                Decoder.read(plan.nodes[slot], stored.get(plan.nameIn(stored, slot), new BsonInt32(0)), Reading.LOAD);
        return version == (held instanceof Number number ? number.longValue() : 0);
    }

    /** Sets a value's version, if its plan has one. */
    public static Object with(Plan base, Object value, @Nullable Object version) {
        String key = base.planOf(value).spec.versionKey;
        return key == null ? value : Stamper.with(base, value, key, version);
    }

    /** Returns the condition that the version, if the plan has one, is as in a stored document. Null also matches an absent one. */
    public static BsonDocument asIn(Plan plan, BsonDocument stored) {
        String key = plan.spec.versionKey;
        return key == null
                ? new BsonDocument()
                : new BsonDocument(key, Clauses.exactly(stored.get(key, BsonNull.VALUE)));
    }

    public static boolean areSame(Plan plan, BsonDocument read, BsonDocument current) {
        String key = plan.spec.versionKey;
        return key == null
                || ((read.get(key) instanceof BsonNumber before && current.get(key) instanceof BsonNumber after)
                        ? before.longValue() == after.longValue()
                        : asIn(plan, read).equals(asIn(plan, current)));
    }

    private static long in(BsonDocument document, String key) {
        return document.get(key) instanceof BsonNumber version ? version.longValue() : 0;
    }

    /** Returns a rewritten document with a version above the stored one, so that no object loaded earlier is saved over it. */
    public static RawBsonDocument raisedIn(Plan base, RawBsonDocument stored, RawBsonDocument rewritten) {
        String key = guardingPath(base);
        if (key == null) {
            return rewritten;
        }
        Node node = requireNonNull(base.variantOf(rewritten).spec.paths.get(key));
        long next = 1 + Math.max(in(stored, key), in(rewritten, key));
        return Bsons.raw(Bsons.tree(rewritten).append(key, Encoder.toBson(node, Caster.cast(node, next, 1))));
    }

    /** Raises a changed document's version, if it {@code must} or its schema says so, and adds the step for that. */
    public static void raise(DocImpl doc, boolean must, List<Step> steps) {
        String key = doc.plan.spec.versionKey;
        boolean guards = guardingPath(doc.plan) != null;
        if (key != null && doc.isModified(key)) {
            if (guards && doc.getLong(key, 0) <= in(doc.seen(), key)) {
                throw refusal(key);
            }
        } else if (key != null && (must || guards)) {
            steps.add(new Step(Changes.Operator.RAISE, key, new BsonInt32(1), false, List.of()));
            Stamper.with(doc.plan, doc, key, doc.getLong(key, 0) + 1);
        }
    }

    /** Throws unless what cast operators do to the version is certain to raise it. */
    static void requireRising(Plan plan, BsonDocument update, BsonDocument filter) {
        if (guardingPath(plan) == null) {
            return;
        }
        for (Effect effect : Effect.of(update)) {
            if (effect.operator().equals("$rename")) {
                requireOther(plan, effect.operand().asString().getValue());
            }
            BsonValue from = switch (effect.operator()) {
                case "$inc" -> new BsonInt32(0);
                case Effect.SET, "$max" -> FixedValues.of(filter).get(effect.path());
                default -> null;
            };
            if (effect.operator().equals(Effect.SET_ON_INSERT) && isVersion(plan, effect.path())) {
                // One path takes one operator, and a match needs the $inc.
                update.getDocument(Effect.SET_ON_INSERT).remove(effect.path());
                update.remove(Effect.SET_ON_INSERT, new BsonDocument());
            } else if (!(from instanceof BsonNumber low
                    && effect.operand() instanceof BsonNumber high
                    && high.longValue() > low.longValue())) {
                requireOther(plan, effect.path());
            }
        }
    }

    /** Throws if a path that a write sets is the version. */
    static void requireOther(Plan plan, String path) {
        if (isVersion(plan, path)) {
            throw refusal(path);
        }
    }

    private static boolean isVersion(Plan plan, String path) {
        String key = guardingPath(plan);
        return key != null && Paths.isWithin(path, key);
    }

    private static StrictModeException refusal(String path) {
        return new StrictModeException(
                path, "is the version, which every write raises by itself and none may set back");
    }
}
