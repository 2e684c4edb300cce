package dev.urva.mongo.internal.save;

import static dev.urva.mongo.internal.settings.Setting.STAMPS_UNCHANGED;
import static java.util.Objects.requireNonNull;

import dev.urva.error.DocumentNotFoundException;
import dev.urva.error.VersionConflictException;
import dev.urva.internal.change.Differences;
import dev.urva.internal.change.DocumentMerger;
import dev.urva.internal.change.Immutables;
import dev.urva.internal.change.LoadExtent;
import dev.urva.internal.change.Revision;
import dev.urva.internal.change.Step;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.codec.PlanCodec;
import dev.urva.internal.codec.Reading;
import dev.urva.internal.codec.Renewal;
import dev.urva.internal.lifecycle.Stamper;
import dev.urva.internal.lifecycle.Stamps;
import dev.urva.internal.lifecycle.ValueValidator;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.track.Changes;
import dev.urva.mongo.internal.stamp.ValueStamps;
import dev.urva.mongo.internal.stamp.Versions;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.store.Wire;
import java.util.List;
import java.util.Objects;
import org.bson.BsonDocument;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** A record or class, which remembers nothing, and so is compared with its stored document. */
final class ObjectToSave implements ValueToSave {
    private final Saving saving;
    private final Store<?> store;
    private final Object given;
    private final Stamper stamper;

    private final SentWrite.Claim claim;

    private @Nullable Stored first;
    private boolean isPresumed;
    private @Nullable Object madeId;

    /** What the object held when the hooks were done; a draft moves these on, and the next must start from them again. */
    private @Nullable Object heldVersion;

    private @Nullable Object heldTime;

    /** A stored document, and the object that the class makes of it. */
    private record Stored(RawBsonDocument bytes, Object loaded) {}

    private ObjectToSave(Saving saving, Object given, @Nullable RawBsonDocument stored, SentWrite.Claim claim) {
        this.store = saving.store();
        this.saving = saving;
        this.given = given;
        this.first = stored == null ? null : read(stored);
        this.claim = claim;

        this.stamper = saving.stamper();
    }

    private Stored read(RawBsonDocument bytes) {
        return new Stored(
                bytes, new PlanCodec<>(store.basePlan, Object.class, store.collectionName).read(bytes, Reading.LOAD));
    }

    static ObjectToSave of(Saving saving, Object value, @Nullable RawBsonDocument read, boolean mayPresume) {
        Store<?> store = saving.store();
        Plan plan = store.basePlan.planOf(value);
        if (plan.slotOf(Plan.ID) < 0 && !saving.insertOnly()) {
            throw new IllegalArgumentException(
                    plan.valueType().getSimpleName()
                            + " has no id, so save cannot tell a new object from a loaded one; mark a field @BsonId, or use insert");
        }
        Object id = plan.valueOf(value, Plan.ID);
        if (id == null || saving.insertOnly()) {
            return new ObjectToSave(saving, value, null, SentWrite.Claim.NONE);
        }
        Wire<?> wire = store.wire(saving.settings());
        RawBsonDocument remembered = store.loads.take(id);
        boolean presumes = read == null
                && mayPresume
                && remembered != null
                && store.scope.includes(remembered)
                && wire.isAcknowledged();
        RawBsonDocument stored = presumes ? remembered : read != null ? read : current(saving, id, value);
        ObjectToSave toSave = new ObjectToSave(saving, value, stored, SentWrite.Claim.FREE_ID);
        toSave.isPresumed = presumes;
        toSave.requireNewIfNotStored(value);
        return toSave;
    }

    private static @Nullable RawBsonDocument current(Saving saving, Object id, Object value) {
        Store<?> store = saving.store();
        return store.wire(saving.settings()).current(store.formsOfId(id), store.shardKeyOf(value), new BsonDocument());
    }

    @Override
    public Saving saving() {
        return saving;
    }

    private void requireNewIfNotStored(Object value) {
        if (first == null && !Versions.isUnset(store.basePlan, value)) {
            throw new DocumentNotFoundException(store.collectionName, valueOf(value, Plan.ID));
        }
    }

    @Override
    public @Nullable RawBsonDocument presumed() {
        return isPresumed ? requireNonNull(first).bytes() : null;
    }

    @Override
    public Object verify(Object drafted) {
        Plan plan = store.basePlan.planOf(drafted);
        Object presumed = requireNonNull(first).loaded();
        Object value = undrafted(drafted);
        first = readAgain(presumed);
        isPresumed = false;
        requireNewIfNotStored(value);
        if (first == null) {
            return ValueStamps.ofNew(plan, value, stamper);
        }
        return ValueStamps.copied(
                store.basePlan,
                value,
                first.loaded(),
                name -> Objects.equals(valueOf(value, name), valueOf(presumed, name)));
    }

    private @Nullable Stored readAgain(Object loaded) {
        RawBsonDocument bytes = current(saving, requireNonNull(valueOf(loaded, Plan.ID)), loaded);
        return bytes == null ? null : read(bytes);
    }

    @Override
    public boolean remembersEdits() {
        return false;
    }

    @Override
    public boolean isNew() {
        return first == null;
    }

    @Override
    public Object begin() {
        Plan plan = store.basePlan.planOf(given);
        if (first == null) {
            boolean makesId = valueOf(given, Plan.ID) == null && ValueStamps.generatesIds(plan);
            Object stamped = ValueStamps.ofNew(plan, given, stamper);
            madeId = makesId ? valueOf(stamped, Plan.ID) : null;
            return stamped;
        }
        return ValueStamps.ofStored(store.basePlan, given, first.loaded(), stamper);
    }

    @Override
    public ValueValidator validator() {
        return ValueValidator.of(store.basePlan, () -> {
            // What passes validation must not rest on a guess.
            Stored known = isPresumed ? readAgain(requireNonNull(first).loaded()) : first;
            return known == null ? null : known.loaded();
        });
    }

    @Override
    public Object complete(Object value) {
        return value;
    }

    @Override
    public SentWrite.Claim claim(Object value) {
        return madeId != null && madeId.equals(valueOf(value, Plan.ID)) ? SentWrite.Claim.OWN_ID : claim;
    }

    @Override
    public SaveUpdate draft(Object value) {
        Blueprint spec = store.basePlan.planOf(value).spec;
        heldVersion = Versions.of(store.basePlan, value);
        heldTime = valueOf(value, spec.updatedAt);
        return draft(value, requireNonNull(first));
    }

    @Override
    public SaveUpdate redraft(SaveUpdate missed, RawBsonDocument current) {
        return draft(undrafted(missed.value()), read(current));
    }

    private Object undrafted(Object value) {
        Blueprint spec = store.basePlan.planOf(value).spec;
        Object earlier = Versions.with(store.basePlan, value, heldVersion);
        return spec.updatedAt == null ? earlier : Stamps.with(store.basePlan, earlier, spec.updatedAt, heldTime);
    }

    private SaveUpdate draft(Object value, Stored current) {
        Plan plan = store.basePlan.planOf(value);
        Blueprint spec = plan.spec;
        if (!Objects.equals(heldVersion, Versions.of(store.basePlan, current.loaded()))) {
            throw new VersionConflictException(store.collectionName, valueOf(value, Plan.ID));
        }
        RawBsonDocument old = Encoder.encode(store.basePlan, current.loaded());
        RawBsonDocument fresh = Encoder.encode(store.basePlan, value);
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
        if (target.equals(stored) && !saving.settings().get(STAMPS_UNCHANGED)) {
            return new SaveUpdate(value, new Revision(plan, base, LoadExtent.WHOLE, List.of()), true, null);
        }
        requireImmutablesKept(renewed, target, before, after);
        Object saved = ValueStamps.ofChanged(plan, value, target, stamper);
        List<Step> steps = Step.of(Changes.between(stored, target).all());
        return new SaveUpdate(saved, new Revision(plan, base, LoadExtent.WHOLE, steps), true, null);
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
            throw Immutables.refusal(changed);
        }
    }

    private @Nullable Object valueOf(Object value, @Nullable String name) {
        return store.basePlan.valueOf(value, name);
    }
}
