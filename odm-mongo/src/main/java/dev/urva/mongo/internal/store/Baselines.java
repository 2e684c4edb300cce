package dev.urva.mongo.internal.store;

import dev.urva.internal.change.DocumentMerger;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import java.lang.ref.WeakReference;
import java.util.function.Consumer;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** What the mapped objects of one collection were loaded from or stored as, for as long as they are in use. Thread-safe. */
public final class Baselines {
    public final PartialLoads partials = new PartialLoads();

    private final WeakNotes<Baseline> baselines = new WeakNotes<>();
    private final WeakNotes<UnseenReferences> unseen = new WeakNotes<>();
    private final WeakNotes<Boolean> unversioned = new WeakNotes<>();
    private final WeakNotes<Boolean> deleted = new WeakNotes<>();

    /**
     * The stored document as a mutable object last saw it.
     *
     * @param shown the object as it was loaded; null unless its class filled in a value, such as the time, that a second load would not repeat
     */
    public record Baseline(RawBsonDocument stored, @Nullable BsonDocument shown) {}

    /** Whether the objects of a plan get one. A document has its own, and a record's copy could not be told from a new one. */
    public static boolean areKeptFor(Plan plan) {
        return plan.isTyped() && plan.binding.isMutable() && plan.slotOf(Plan.ID) >= 0;
    }

    void add(Object loaded, Baseline baseline) {
        baselines.add(loaded, baseline);
    }

    /** Null if the object has none, or has been given another id since. */
    public @Nullable Baseline of(Plan base, Object value) {
        Plan plan = base.planOf(value);
        Baseline baseline = areKeptFor(plan) ? baselines.get(value) : null;
        Object id = baseline == null ? null : plan.valueOf(value, Plan.ID);
        if (baseline == null || id == null) {
            return null;
        }
        Node node = plan.nodes[plan.slotOf(Plan.ID)];
        BsonValue held = Encoder.toBson(node, id);
        BsonValue stored = baseline.stored().get(Plan.ID, BsonNull.VALUE);
        return held.equals(stored) || held.equals(DocumentMerger.roundTrip(node, stored)) ? baseline : null;
    }

    /** Returns a switch: true makes a document the object's baseline, and false restores the present one. It does not keep the object alive. */
    public Consumer<Boolean> switchOf(Object value, BsonDocument stored) {
        Baseline before = baselines.get(value);
        Baseline after = new Baseline(Bsons.raw(stored), null);
        WeakReference<Object> reference = new WeakReference<>(value);
        return isStored -> {
            Object held = reference.get();
            if (held != null) {
                baselines.put(held, isStored ? after : before);
            }
        };
    }

    /** Makes an object one that Urva has not loaded, as its baseline no longer tells what is stored. */
    public void forget(Object value) {
        baselines.put(value, null);
    }

    /** Notes that a value's own document has been deleted. */
    public void noteDeleted(Plan base, Object value) {
        forget(value);
        deleted.put(keyOf(base, value), true);
    }

    public boolean wasDeleted(Plan base, Object value) {
        return deleted.get(keyOf(base, value)) != null;
    }

    void noteUnversioned(Plan base, Object value) {
        unversioned.put(keyOf(base, value), true);
    }

    /** Whether a record, or the one that it is a copy of, was loaded from a document that had no version. */
    public boolean wasLoadedUnversioned(Plan base, Object value) {
        return unversioned.get(keyOf(base, value)) != null;
    }

    /** Notes the references of an object that it does not show. */
    public void noteUnseen(Plan base, Object value, UnseenReferences references) {
        unseen.put(keyOf(base, value), references);
    }

    /** Null if that is not known. */
    public @Nullable UnseenReferences unseenBy(Plan base, Object value) {
        return unseen.get(keyOf(base, value));
    }

    /** A record is known by the instance of its id, which its copies share. Numbers and constants are shared by unrelated records too. */
    private static Object keyOf(Plan base, Object value) {
        Object id = base.planOf(value).binding.isMutable() ? null : base.valueOf(value, Plan.ID);
        return id == null || id instanceof Number || id instanceof Enum ? value : id;
    }
}
