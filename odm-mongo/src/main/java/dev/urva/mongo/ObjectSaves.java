package dev.urva.mongo;

import com.mongodb.client.ClientSession;
import dev.urva.document.Scope;
import dev.urva.error.DocumentNotFoundException;
import dev.urva.error.StrictModeException;
import dev.urva.error.VersionConflictException;
import dev.urva.hook.Event;
import dev.urva.internal.engine.Blueprint;
import dev.urva.internal.engine.Facts;
import dev.urva.internal.engine.Hooks;
import dev.urva.internal.engine.Instances;
import dev.urva.internal.engine.Lifecycle;
import dev.urva.internal.engine.ObjectScope;
import dev.urva.internal.engine.Plan;
import dev.urva.internal.engine.PlanCodec;
import dev.urva.internal.engine.Reading;
import dev.urva.internal.engine.Validation;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.FilterCaster;
import dev.urva.mongo.internal.Merge;
import dev.urva.mongo.internal.driver.ServerErrors;
import dev.urva.mongo.internal.driver.Settings;
import dev.urva.mongo.internal.driver.Store;
import dev.urva.mongo.internal.driver.Transactions;
import dev.urva.mongo.internal.driver.Write;
import dev.urva.mongo.internal.enforce.Enforcement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.bson.codecs.BsonDocumentCodec;
import org.jspecify.annotations.Nullable;

/** Saves a record or class. One that has an id is compared with its stored document, and only the difference is sent. */
final class ObjectSaves {
    private static final int MAX_TRIES = 10;

    /** What is remembered of a save that may or may not have been stored: its id, and the version before and after. */
    record Unsure(
            @Nullable Object id,
            @Nullable Object versionBefore,
            @Nullable Object versionAfter) {}

    private final Saves<?> saves;
    private final Store<?> store;
    private final Settings settings;

    ObjectSaves(Saves<?> saves) {
        this.saves = saves;
        this.store = saves.store();
        this.settings = saves.settings();
    }

    Object save(Object given, boolean insertOnly) {
        Plan plan = store.basePlan.planOf(given);
        if (plan.slotOf(Plan.ID) < 0 && !insertOnly) {
            throw new IllegalArgumentException(
                    plan.valueType().getSimpleName()
                            + " has no id, so save cannot tell a new object from a loaded one; mark a field @BsonId, or use insert");
        }
        Object value = Instances.workingCopy(plan, given);
        Unsure unsure = (Unsure) store.unsureObjects.get(given);
        if (unsure != null && idOf(value) == null) {
            value = Lifecycle.with(plan, value, Plan.ID, unsure.id());
        }
        Object id = idOf(value);
        RawBsonDocument stored =
                id == null || insertOnly ? null : store.wire(settings).current(store.byId(id));
        if (unsure != null) {
            value = withTrueVersion(plan, value, stored, unsure);
        }
        if (stored == null && id != null && !insertOnly && !NewValues.isUnversioned(plan, value)) {
            throw new DocumentNotFoundException(store.collectionName, id);
        }
        Object saved = stored == null
                ? insert(given, prepared(NewValues.stamped(plan, value, store.now()), Validation.Depth.FULL))
                : update(plan, value, stored);
        return finish(store, given, saved);
    }

    /** A version that an aborted transaction gave the object was never stored. */
    private Object withTrueVersion(Plan plan, Object value, @Nullable RawBsonDocument stored, Unsure unsure) {
        String key = plan.spec().versionKey;
        if (key == null || !Objects.equals(versionOf(plan, value), unsure.versionAfter())) {
            return value;
        }
        boolean aborted = stored == null || Objects.equals(versionOf(plan, decode(stored)), unsure.versionBefore());
        return aborted ? Lifecycle.with(plan, value, key, unsure.versionBefore()) : value;
    }

    private Object prepared(Object value, Validation.Depth depth) {
        Hooks hooks = store.plan.spec().hooks;
        Object hooked = hooks.pre(Event.SAVE, saves.validate(value, depth));
        Object checked = saves.recheck(hooked, hooks.has(Event.SAVE));
        store.indexes.await();
        return checked;
    }

    private Object insert(Object given, Object value) {
        NewValues.requireId(store.plan, value);
        try {
            store.wire(settings).insert(store.toBytes(value));
        } catch (RuntimeException e) {
            if (ServerErrors.mayHaveLanded(e)) {
                remember(store, given, value);
            }
            throw e;
        }
        return value;
    }

    private Object update(Plan plan, Object given, RawBsonDocument first) {
        Blueprint spec = plan.spec();
        Object loaded = decode(first);
        Object value = given;
        for (String name : Arrays.asList(spec.createdAt, spec.updatedAt)) {
            if (name != null) {
                value = Lifecycle.with(plan, value, name, Lifecycle.valueOf(store.basePlan, loaded, name));
            }
        }
        value = prepared(
                value, keepsRewrittenPaths(plan, loaded, value) ? Validation.Depth.STORED : Validation.Depth.FULL);
        RawBsonDocument stored = first;
        for (int tries = 0; tries < MAX_TRIES && stored != null; tries++) {
            Object saved = tryUpdate(plan, value, stored);
            if (saved != null) {
                return saved;
            }
            stored = store.wire(settings).current(identityOf(stored, List.of()));
        }
        throw stored == null
                ? new DocumentNotFoundException(store.collectionName, idOf(value))
                : new VersionConflictException(store.collectionName, idOf(value));
    }

    /** Returns the saved value, or null if the stored document changed after it was read. */
    private @Nullable Object tryUpdate(Plan plan, Object value, RawBsonDocument stored) {
        Blueprint spec = plan.spec();
        Object loaded = decode(stored);
        if (!Objects.equals(versionOf(plan, value), versionOf(store.basePlan.planOf(loaded), loaded))) {
            throw new VersionConflictException(store.collectionName, idOf(value));
        }
        BsonDocument before = store.toTree(loaded);
        BsonDocument after = store.toTree(value);
        if (after.equals(before)) {
            return value;
        }
        requireImmutablesKept(plan, before, after);
        Object saved = spec.updatedAt == null
                ? value
                : Lifecycle.with(plan, value, spec.updatedAt, store.now().get());
        List<String> pinned = new ArrayList<>(spec.shardKey);
        if (spec.versionKey != null) {
            saved = Lifecycle.with(
                    plan,
                    saved,
                    spec.versionKey,
                    (versionOf(plan, value) instanceof Number version ? version.longValue() : 0) + 1);
            pinned.add(spec.versionKey);
        }
        Merge merge =
                new Merge(stored.decode(new BsonDocumentCodec()), before, saved == value ? after : store.toTree(saved));
        return new Enforcement<>(store, settings)
                        .save(Write.of(FilterCaster.both(identityOf(stored, pinned), merge.guards()), merge.update()))
                ? saved
                : null;
    }

    private static BsonDocument identityOf(BsonDocument stored, List<String> morePaths) {
        BsonDocument filter = new BsonDocument();
        Stream.concat(Stream.of(Plan.ID), morePaths.stream())
                .forEach(path -> filter.put(
                        path,
                        FilterCaster.exactly(Objects.requireNonNullElse(Bsons.at(stored, path), BsonNull.VALUE))));
        return filter;
    }

    private static void requireImmutablesKept(Plan plan, BsonDocument before, BsonDocument after) {
        Facts.forEachPath(plan, (path, node) -> {
            BsonValue old = node.declared().immutable && !node.declared().namesSubtype ? Bsons.at(before, path) : null;
            if (old != null && !old.equals(Bsons.at(after, path))) {
                throw new StrictModeException(path, "is immutable");
            }
        });
    }

    /** A hash that was loaded and is saved again must not be held to the rules for a password. */
    private boolean keepsRewrittenPaths(Plan plan, Object loaded, Object value) {
        List<String> paths = new ArrayList<>();
        Facts.forEachPath(plan, (path, node) -> {
            if (node.declared().rewrittenOnSave) {
                paths.add(path);
            }
        });
        Scope before = new ObjectScope(store.basePlan.root(), loaded);
        Scope after = new ObjectScope(store.basePlan.root(), value);
        return paths.stream().allMatch(path -> Objects.deepEquals(before.get(path), after.get(path)));
    }

    /** Returns what the caller gets: the stored value, which for a mutable class is the caller's own object, brought up to date. */
    static Object finish(Store<?> store, Object given, Object saved) {
        ClientSession session = store.session();
        boolean inTransaction = Transactions.isActive(session);
        Unsure unsure = inTransaction ? noteOn(store, given, saved) : null;
        Runnable undo = Instances.copyInto(store.basePlan, saved, given);
        store.unsureObjects.remove(given);
        if (unsure != null) {
            boolean watched = store.backend.transactions().onEnd(session, outcome -> {
                if (outcome != Transactions.Outcome.COMMITTED && undo != null) {
                    undo.run();
                }
                if (outcome == Transactions.Outcome.UNKNOWN) {
                    store.unsureObjects.put(given, unsure);
                }
            });
            if (!watched && undo != null) {
                store.unsureObjects.put(given, unsure);
            }
        }
        return undo == null ? saved : given;
    }

    /** Keeps the id that was made for an object, so that saving it again cannot store a second copy. */
    static void remember(Store<?> store, Object given, Object sent) {
        store.unsureObjects.put(given, noteOn(store, given, sent));
    }

    private static Unsure noteOn(Store<?> store, Object given, Object sent) {
        Plan plan = store.basePlan.planOf(sent);
        return new Unsure(
                Lifecycle.valueOf(plan, sent, Plan.ID),
                versionOf(store.basePlan.planOf(given), given),
                versionOf(plan, sent));
    }

    private Object decode(RawBsonDocument stored) {
        return new PlanCodec<>(store.basePlan, Object.class, store.collectionName).read(stored, Reading.BARE);
    }

    private @Nullable Object idOf(Object value) {
        return Lifecycle.valueOf(store.basePlan, value, Plan.ID);
    }

    private static @Nullable Object versionOf(Plan plan, Object value) {
        return Lifecycle.valueOf(plan, value, plan.spec().versionKey);
    }
}
