package dev.urva.mongo.internal.save;

import static java.util.Objects.requireNonNull;

import dev.urva.error.DocumentNotFoundException;
import dev.urva.error.StrictModeException;
import dev.urva.error.VersionConflictException;
import dev.urva.internal.change.Graft;
import dev.urva.internal.change.Revision;
import dev.urva.internal.change.Sight;
import dev.urva.internal.change.Step;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.codec.PlanCodec;
import dev.urva.internal.codec.Reading;
import dev.urva.internal.lifecycle.Precedent;
import dev.urva.internal.lifecycle.Stamps;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.track.Changes;
import dev.urva.mongo.internal.driver.Store;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** A record or class, which remembers nothing, and so is compared with its stored document. */
final class ObjectSubject implements Subject {
    private final Store<?> store;
    private final Object given;
    private final Supplier<Instant> now;
    private final @Nullable Stored first;
    private final Sent.Claim claim;
    private @Nullable Object madeId;

    /** What the object held when the hooks were done; a draft moves these on, and the next must start from them again. */
    private @Nullable Object heldVersion;

    private @Nullable Object heldTime;

    /** A stored document, and the object that the class makes of it. */
    private record Stored(RawBsonDocument bytes, Object loaded) {}

    private ObjectSubject(Saving saving, Object given, @Nullable RawBsonDocument stored, Sent.Claim claim) {
        this.store = saving.store();
        this.given = given;
        this.first = stored == null ? null : read(stored);
        this.claim = claim;
        this.now = saving.now();
    }

    private Stored read(RawBsonDocument bytes) {
        return new Stored(
                bytes, new PlanCodec<>(store.basePlan, Object.class, store.collectionName).read(bytes, Reading.LOAD));
    }

    static ObjectSubject of(Saving saving, Object value, @Nullable RawBsonDocument read) {
        Store<?> store = saving.store();
        Plan plan = store.basePlan.planOf(value);
        if (plan.slotOf(Plan.ID) < 0 && !saving.insertOnly()) {
            throw new IllegalArgumentException(
                    plan.valueType().getSimpleName()
                            + " has no id, so save cannot tell a new object from a loaded one; mark a field @BsonId, or use insert");
        }
        Object id = plan.valueOf(value, Plan.ID);
        if (id == null || saving.insertOnly()) {
            return new ObjectSubject(saving, value, null, Sent.Claim.NONE);
        }
        RawBsonDocument stored =
                read != null ? read : store.wire(saving.settings()).current(store.filters.byId(id));
        if (stored == null && !NewValues.isUnversioned(plan, value)) {
            throw new DocumentNotFoundException(store.collectionName, id);
        }
        return new ObjectSubject(saving, value, stored, Sent.Claim.FREE_ID);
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
            boolean makesId = valueOf(given, Plan.ID) == null && NewValues.generatesIds(plan);
            Object stamped = NewValues.stamped(plan, given, now);
            madeId = makesId ? valueOf(stamped, Plan.ID) : null;
            return stamped;
        }
        Object value = given;
        for (String name : Arrays.asList(plan.spec.createdAt, plan.spec.updatedAt)) {
            value = with(value, name, valueOf(first.loaded(), name));
        }
        return value;
    }

    @Override
    public Precedent precedent() {
        return Precedent.of(store.basePlan, first == null ? null : first.loaded());
    }

    @Override
    public Object complete(Object value) {
        return value;
    }

    @Override
    public Sent.Claim claim(Object value) {
        return madeId != null && madeId.equals(valueOf(value, Plan.ID)) ? Sent.Claim.OWN_ID : claim;
    }

    @Override
    public Draft draft(Object value) {
        Blueprint spec = store.basePlan.planOf(value).spec;
        heldVersion = valueOf(value, spec.versionKey);
        heldTime = valueOf(value, spec.updatedAt);
        return draft(value, requireNonNull(first));
    }

    @Override
    public Draft redraft(Draft missed, RawBsonDocument current) {
        Blueprint spec = missed.revision().plan().spec;
        return draft(with(with(missed.value(), spec.versionKey, heldVersion), spec.updatedAt, heldTime), read(current));
    }

    private Draft draft(Object value, Stored current) {
        Plan plan = store.basePlan.planOf(value);
        Blueprint spec = plan.spec;
        if (!Objects.equals(
                heldVersion, valueOf(current.loaded(), store.basePlan.planOf(current.loaded()).spec.versionKey))) {
            throw new VersionConflictException(store.collectionName, valueOf(value, Plan.ID));
        }
        BsonDocument stored = Bsons.tree(current.bytes());
        BsonDocument before = Encoder.toTree(store.basePlan, current.loaded());
        BsonDocument after = Encoder.toTree(store.basePlan, value);
        if (!Objects.equals(before.get(Plan.ID), after.get(Plan.ID))) {
            throw Draft.idChanged();
        }
        BsonDocument target = Graft.onto(store.basePlan, stored, before, after);
        keep(stored, target, Plan.ID);
        keep(stored, target, spec.versionKey);
        if (target.equals(stored)) {
            return new Draft(value, new Revision(plan, stored, Sight.WHOLE, List.of()), true, null);
        }
        requireImmutablesKept(plan, stored, before, after);
        Object saved = stamped(value, target, spec.updatedAt, now);
        saved = stamped(
                saved, target, spec.versionKey, () -> (heldVersion instanceof Number held ? held.longValue() : 0) + 1);
        List<Step> steps = Step.of(Changes.between(stored, target).all());
        return new Draft(saved, new Revision(plan, stored, Sight.WHOLE, steps), true, null);
    }

    private static void keep(BsonDocument stored, BsonDocument target, @Nullable String name) {
        if (name != null && stored.containsKey(name)) {
            target.put(name, requireNonNull(stored.get(name)));
        } else {
            target.remove(name);
        }
    }

    private Object stamped(Object value, BsonDocument target, @Nullable String name, Supplier<?> stamp) {
        if (name == null) {
            return value;
        }
        Object stamped = with(value, name, stamp.get());
        Node node = requireNonNull(store.basePlan.planOf(value).spec.paths.get(name));
        target.put(name, Encoder.toBson(node, valueOf(stamped, name)));
        return stamped;
    }

    private static void requireImmutablesKept(Plan plan, BsonDocument stored, BsonDocument before, BsonDocument after) {
        Nodes.forEachPath(plan, (path, node) -> {
            boolean locked = node.declared.immutable && !node.declared.namesSubtype && Bsons.at(stored, path) != null;
            BsonValue old = locked ? Bsons.at(before, path) : null;
            if (old != null && !old.equals(Bsons.at(after, path))) {
                throw new StrictModeException(path, "is immutable");
            }
        });
    }

    private Object with(Object value, @Nullable String name, @Nullable Object content) {
        return name == null ? value : Stamps.with(store.basePlan, value, name, content);
    }

    private @Nullable Object valueOf(Object value, @Nullable String name) {
        return store.basePlan.valueOf(value, name);
    }
}
