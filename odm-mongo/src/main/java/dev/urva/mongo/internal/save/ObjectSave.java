package dev.urva.mongo.internal.save;

import static dev.urva.mongo.internal.settings.Setting.STAMPS_UNCHANGED;
import static java.util.Objects.requireNonNull;

import dev.urva.error.DocumentNotFoundException;
import dev.urva.error.UrvaException;
import dev.urva.internal.change.Differences;
import dev.urva.internal.change.DocumentMerger;
import dev.urva.internal.change.Edits;
import dev.urva.internal.change.Immutables;
import dev.urva.internal.change.LoadExtent;
import dev.urva.internal.change.Revision;
import dev.urva.internal.change.Step;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.codec.PlanCodec;
import dev.urva.internal.codec.Renewal;
import dev.urva.internal.lifecycle.Stamper;
import dev.urva.internal.lifecycle.ValueValidator;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Link;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.track.Changes;
import dev.urva.mongo.internal.executor.WriteExecutor;
import dev.urva.mongo.internal.read.Linker;
import dev.urva.mongo.internal.stamp.ValueStamps;
import dev.urva.mongo.internal.stamp.Versions;
import dev.urva.mongo.internal.store.Baselines;
import dev.urva.mongo.internal.store.Baselines.Baseline;
import dev.urva.mongo.internal.store.UnseenReferences;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** A record or class. It is compared with its baseline if it has one, and otherwise with its stored document. */
final class ObjectSave extends Save {
    private SentWrite.Claim claim = SentWrite.Claim.NONE;
    private @Nullable Stored first;

    /** Whether the stored document is only presumed from an earlier load. */
    private boolean isPresumed;

    private @Nullable Baseline baseline;

    /** The stored document, if the caller has read it already. */
    private @Nullable RawBsonDocument latest;

    private boolean storesUnseen;
    private @Nullable Object madeId;

    /** What the object held when the hooks were done; a draft moves these on, and the next must start from them again. */
    private @Nullable Object heldVersion;

    private @Nullable Object heldTime;

    /** A stored document, and the object that the class makes of it. */
    private record Stored(RawBsonDocument bytes, Object loaded) {}

    ObjectSave(WriteExecutor executor, Object given, @Nullable Stamper ofBatch) {
        super(executor, given, ofBatch);
    }

    private Stored read(RawBsonDocument bytes) {
        return new Stored(bytes, new PlanCodec<>(store.basePlan, Object.class, store.collectionName).read(bytes, null));
    }

    private @Nullable Stored readCurrent(Object object) {
        List<BsonValue> ids = store.formsOfId(requireNonNull(valueOf(object, Plan.ID)));
        RawBsonDocument bytes =
                store.driver(settings).current(ids, store.shardKeyOf(List.of(object)), new BsonDocument());
        return bytes == null ? null : read(bytes);
    }

    @Override
    void open(boolean insertOnly, @Nullable RawBsonDocument read, boolean mayPresume) {
        Plan plan = store.basePlan.planOf(value);
        if (plan.slotOf(Plan.ID) < 0 && !insertOnly) {
            throw new IllegalArgumentException(
                    plan.valueType().getSimpleName()
                            + " has no id, so save cannot tell a new object from a loaded one; mark a field @BsonId, or use insert");
        }
        Object id = id();
        if (id == null || insertOnly) {
            return;
        }
        claim = SentWrite.Claim.FREE_ID;
        latest = read;
        baseline = isPinned ? null : store.baselines.of(store.basePlan, value);
        first = baseline == null ? null : read(baseline.stored());
        // A version that the caller has set speaks of another state than the one that was loaded.
        if (first != null && Objects.equals(Versions.of(plan, value), Versions.of(store.basePlan, first.loaded()))) {
            return;
        }
        baseline = null;
        RawBsonDocument remembered = store.loads.take(id);
        isPresumed = read == null
                && mayPresume
                && remembered != null
                && store.scope.includes(remembered)
                && store.driver(settings).isAcknowledged();
        RawBsonDocument known = isPresumed ? remembered : read;
        first = known != null ? read(known) : readCurrent(value);
        requireNewIfNotStored();
    }

    private void requireNewIfNotStored() {
        if (first == null && !Versions.isUnset(store.basePlan, value)) {
            throw new DocumentNotFoundException(store.collectionName, id());
        }
    }

    /** If the stored document is not as presumed, the save goes on from what is really there. */
    @Override
    boolean write(@Nullable RawBsonDocument read) {
        if (baseline != null && settings.get(STAMPS_UNCHANGED) && Versions.isUnset(store.basePlan, value)) {
            return writeOrInsert();
        }
        if (!isPresumed) {
            return super.write(read);
        }
        Stored presumed = requireNonNull(first);
        Updater updater = updaterUnlessRefused();
        if (updater != null && updater.sendIfUnchanged(presumed.bytes(), true)) {
            return true;
        }
        value = undrafted(value);
        first = readCurrent(presumed.loaded());
        isPresumed = false;
        requireNewIfNotStored();
        Predicate<String> isFromGuess = name -> Objects.equals(valueOf(value, name), valueOf(presumed.loaded(), name));
        value = first == null
                ? ValueStamps.ofNew(store.basePlan, value, stamper)
                : ValueStamps.copied(store.basePlan, value, first.loaded(), isFromGuess);
        return super.write(null);
    }

    /** As in Spring Data, a repository stores an entity anew if it was deleted and has no version. */
    private boolean writeOrInsert() {
        try {
            return super.write(null);
        } catch (DocumentNotFoundException gone) {
            first = null;
            baseline = null;
            value = ValueStamps.ofNew(store.basePlan, undrafted(value), stamper);
            return super.write(null);
        }
    }

    private @Nullable Updater updaterUnlessRefused() {
        try {
            return new Updater(this);
        } catch (UrvaException | IllegalStateException unconfirmed) {
            // The refusal may rest on an outdated guess.
            return null;
        }
    }

    @Override
    @Nullable
    PendingWrite noteOn(Object owner) {
        return (PendingWrite) store.pendingWrites.get(owner);
    }

    @Override
    void keep(Object owner, @Nullable PendingWrite note) {
        store.pendingWrites.put(owner, note);
    }

    @Override
    boolean isNew() {
        return first == null;
    }

    @Override
    boolean remembersEdits() {
        return baseline != null;
    }

    @Override
    boolean storesUnseen() {
        return storesUnseen;
    }

    @Override
    Consumer<Boolean> baselineSwitch(@Nullable BsonDocument stored) {
        return stored != null && Baselines.areKeptFor(store.basePlan.planOf(value))
                ? store.baselines.switchOf(value, stored)
                : isStored -> {};
    }

    /** A save reports no success for an object that is stale or gone, even if it has nothing to write. */
    @Override
    void confirmIdle(SaveUpdate draft) {
        if (baseline != null) {
            BsonDocument seen = baseline.stored();
            if (!Versions.areSame(draft.revision().plan(), seen, latest != null ? latest : current(seen))) {
                throw conflict();
            }
        }
    }

    @Override
    Object begin() {
        if (first != null) {
            return ValueStamps.ofStored(store.basePlan, value, first.loaded(), stamper);
        }
        boolean makesId = id() == null && ValueStamps.generatesIds(store.basePlan.planOf(value));
        Object stamped = ValueStamps.ofNew(store.basePlan, value, stamper);
        madeId = makesId ? valueOf(stamped, Plan.ID) : null;
        return stamped;
    }

    @Override
    ValueValidator validator() {
        return new ValueValidator(store.basePlan, () -> {
            // What passes validation must not rest on a guess.
            Stored known = isPresumed ? readCurrent(requireNonNull(first).loaded()) : first;
            return known == null ? null : known.loaded();
        });
    }

    @Override
    SentWrite.Claim claim() {
        return madeId != null && madeId.equals(id()) ? SentWrite.Claim.OWN_ID : claim;
    }

    @Override
    SaveUpdate draft() {
        Blueprint spec = store.basePlan.planOf(value).spec;
        heldVersion = Versions.of(store.basePlan, value);
        heldTime = valueOf(value, spec.updatedAt);
        return draft(value, requireNonNull(first));
    }

    @Override
    SaveUpdate redraft(SaveUpdate missed, RawBsonDocument current) {
        return baseline != null ? carried(missed, current, true) : draft(undrafted(missed.value()), read(current));
    }

    private Object undrafted(Object value) {
        Blueprint spec = store.basePlan.planOf(value).spec;
        Object earlier = Versions.with(store.basePlan, value, heldVersion);
        return spec.updatedAt == null ? earlier : Stamper.with(store.basePlan, earlier, spec.updatedAt, heldTime);
    }

    private SaveUpdate draft(Object value, Stored current) {
        Plan plan = store.basePlan.planOf(value);
        Blueprint spec = plan.spec;
        if (!Objects.equals(heldVersion, Versions.of(store.basePlan, current.loaded()))) {
            throw conflict();
        }
        RawBsonDocument old = Encoder.encode(store.basePlan, current.loaded());
        UnseenReferences unseen = store.basePlan.summary().hasLinks ? unseenIn(old, value) : null;
        RawBsonDocument fresh = unseen == null
                ? Encoder.encode(store.basePlan, value)
                : unseen.encode(store.basePlan, old, value, store.baselines.of(store.basePlan, given) != null);
        // Where the class writes just what is stored, there is nothing to keep, and only the differences matter.
        boolean mapsAll = Bsons.bytes(old).equals(Bsons.bytes(current.bytes()));
        Differences forms = mapsAll
                ? Differences.of(old, fresh, spec.discriminatorKey)
                : new Differences(Bsons.tree(old), Bsons.tree(fresh));
        BsonDocument before = forms.before();
        BsonDocument after = forms.after();
        if (!Objects.equals(before.get(Plan.ID), after.get(Plan.ID))) {
            throw SaveUpdate.idChanged();
        }
        BsonDocument stored = mapsAll ? before : Bsons.tree(current.bytes());
        BsonDocument base = mapsAll ? current.bytes() : stored;
        BsonDocument renewed = mapsAll ? stored : Renewal.of(store.basePlan, stored);
        BsonDocument target = mapsAll ? after.clone() : DocumentMerger.onto(store.basePlan, renewed, before, after);
        keep(stored, target, Plan.ID);
        keep(renewed, target, spec.versionKey);
        if (target.equals(stored) && !settings.get(STAMPS_UNCHANGED)) {
            BsonDocument seen = baseline == null && Baselines.areKeptFor(plan) ? current.bytes() : null;
            return new SaveUpdate(value, new Revision(plan, base, LoadExtent.WHOLE, List.of()), true, seen);
        }
        requireImmutablesKept(renewed, target, before, after);
        Object saved = ValueStamps.ofChanged(plan, value, target, stamper);
        if (baseline == null) {
            Revision whole = new Revision(plan, base, LoadExtent.WHOLE, Step.of(Changes.between(stored, target)));
            return new SaveUpdate(saved, whole, true, Baselines.areKeptFor(plan) ? whole.outcome() : null);
        }
        BsonDocument shown = baseline.shown() == null ? before : baseline.shown();
        if (baseline.shown() != null) {
            shown = Bsons.tree(unseen == null ? shown : unseen.inUnedited(store.basePlan, old, Bsons.raw(shown)));
        }
        BsonDocument unedited = mapsAll ? before : DocumentMerger.onto(store.basePlan, renewed, before, shown);
        Revision edits = new Revision(
                plan, mapsAll ? base : renewed, LoadExtent.WHOLE, new Edits(plan, renewed, unedited, target).steps());
        return new SaveUpdate(saved, renewed.equals(stored) ? edits : edits.from(stored), edits, true, edits.outcome());
    }

    /** Returns the references that the object was loaded without. Where that is not known, they are those that a load would leave out now. */
    private UnseenReferences unseenIn(RawBsonDocument stored, Object held) {
        UnseenReferences unseen = store.baselines.unseenBy(store.basePlan, given);
        if (unseen == null) {
            Set<Link.Address> targets = baseline != null
                    ? Set.of()
                    : Linker.unseenAmongDropped(store, settings, stored, Encoder.encode(store.basePlan, held));
            unseen = new UnseenReferences(targets, stored);
            if (Baselines.areKeptFor(store.basePlan.planOf(given))) {
                store.baselines.noteUnseen(store.basePlan, given, unseen);
            }
        }
        storesUnseen |= !unseen.isEmpty();
        return unseen;
    }

    private static void keep(BsonDocument stored, BsonDocument target, @Nullable String name) {
        if (name != null && stored.containsKey(name)) {
            target.put(name, requireNonNull(stored.get(name)));
        } else {
            target.remove(name);
        }
    }

    /** A default is not yet a stored value, and what a constructor derives is not the caller's change. */
    private void requireImmutablesKept(
            BsonDocument stored, BsonDocument target, BsonDocument before, BsonDocument after) {
        Plan plan = store.basePlan;
        String changed = Immutables.lieIn(plan) ? Immutables.changed(plan.root(), "", stored, target) : null;
        if (changed != null && Immutables.changed(plan.root(), "", before, after) != null) {
            Immutables.refuse(changed);
        }
    }

    private @Nullable Object valueOf(Object value, @Nullable String name) {
        return store.basePlan.valueOf(value, name);
    }
}
