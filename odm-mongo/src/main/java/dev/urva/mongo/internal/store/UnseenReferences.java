package dev.urva.mongo.internal.store;

import dev.urva.error.StrictModeException;
import dev.urva.internal.change.UnseenLinks;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.plan.Link;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.walk.Contents;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** The references that one load did not show, and the embedded objects that they belong to. Thread-safe. */
public final class UnseenReferences {
    private final Set<Link.Address> targets;
    private final Set<String> removed = ConcurrentHashMap.newKeySet();

    /** Each embedded object as it was last loaded or written, with all of its references. */
    private final WeakNotes<BsonValue> forms = new WeakNotes<>();

    private volatile boolean hasForms;
    private volatile RawBsonDocument whole;

    /** A lazy collection may add to {@code targets} later. */
    public UnseenReferences(Set<Link.Address> targets, RawBsonDocument stored) {
        this.targets = targets;
        whole = stored;
    }

    public boolean isEmpty() {
        return targets.isEmpty();
    }

    /** Gives up the references at a stored path, which the caller has asked to remove. */
    public void removeAt(String path) {
        removed.add(path);
    }

    /** Learns the embedded objects of a value that has just been read. */
    public void noteLoaded(Store<?> store, Object value) {
        if (isEmpty()) {
            return;
        }
        try {
            note(
                    store.basePlan,
                    value,
                    inUnedited(store.basePlan, asWritten(store), Bsons.raw(store.storedFormOf(value))));
        } catch (StrictModeException unclear) {
            // The load is sound; a save that depends on the answer is refused.
        }
    }

    /** Adds the references to a stored form that the caller has not changed. */
    public RawBsonDocument inUnedited(Plan base, RawBsonDocument stored, RawBsonDocument shown) {
        return new UnseenLinks(targets, Map.of(), Set.of(), true).restored(base, stored, shown);
    }

    /**
     * Returns a value's stored form with the references.
     *
     * @param isOriginal whether the value is the loaded object itself, in which an unknown mutable element is a new one
     */
    public RawBsonDocument encode(Plan base, RawBsonDocument stored, Object value, boolean isOriginal) {
        RawBsonDocument held = Encoder.encode(base, value);
        if (isEmpty()) {
            return held;
        }
        Map<String, BsonValue> origins = new HashMap<>();
        forEachObject(base.root(), value, "", (path, plan, object) -> {
            BsonValue form = forms.get(object);
            if (form != null || (isOriginal && hasForms && plan.binding.isMutable())) {
                origins.put(path, form == null ? BsonNull.VALUE : form);
            }
        });
        RawBsonDocument restored = new UnseenLinks(targets, origins, removed, false).restored(base, stored, held);
        note(base, value, restored);
        whole = restored;
        return restored;
    }

    /** The same for an insert or a replacement, which has no stored document to take them from. */
    public static RawBsonDocument encodeWhole(Store<?> store, Object given, Object value) {
        Plan base = store.basePlan;
        UnseenReferences unseen = base.summary().hasLinks ? store.baselines.unseenBy(base, given) : null;
        return unseen == null || unseen.isEmpty()
                ? Encoder.encode(base, value)
                : unseen.encode(base, unseen.asWritten(store), value, false);
    }

    private RawBsonDocument asWritten(Store<?> store) {
        return Bsons.raw(store.storedFormOf(store.codec.read(whole, null)));
    }

    private void note(Plan base, Object value, RawBsonDocument restored) {
        BsonDocument tree = Bsons.tree(restored);
        forEachObject(base.root(), value, "", (path, plan, object) -> forms.put(object, Bsons.at(tree, path)));
        hasForms = true;
    }

    private interface Visitor {
        void visit(String path, Plan plan, Object embedded);
    }

    private static void forEachObject(Node node, @Nullable Object value, String path, Visitor visitor) {
        Contents contents = Link.in(node) == null ? Contents.of(node, value) : null;
        if (value == null || contents == null) {
            return;
        }
        Plan plan = contents.plan();
        if (plan != null && !path.isEmpty()) {
            visitor.visit(path, plan, value);
        }
        for (int i = 0; i < contents.values().size(); i++) {
            forEachObject(contents.nodeAt(i), contents.values().get(i), Paths.join(path, contents.nameAt(i)), visitor);
        }
    }
}
