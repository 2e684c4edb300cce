package dev.urva.mongo.internal.save;

import static java.util.Objects.requireNonNull;

import dev.urva.document.Doc;
import dev.urva.error.StrictModeException;
import dev.urva.error.VersionConflictException;
import dev.urva.internal.engine.Lifecycle;
import dev.urva.internal.engine.MergePatch;
import dev.urva.internal.engine.PatchScope;
import dev.urva.internal.engine.Plan;
import dev.urva.mongo.internal.driver.Settings;
import dev.urva.mongo.internal.driver.Store;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.bson.RawBsonDocument;

/** Loads a document, applies a function and saves the result, again and again until nobody has written in between. */
public record Modification<T>(Store<T> store, Settings settings) {
    private static final int MAX_TRIES = 200;
    private static final long MAX_PAUSE_MICROS = 50_000;

    /** A value with the whole stored document that it was loaded from. */
    public record Loaded<T>(T value, RawBsonDocument stored) {}

    public Optional<T> run(Object id, Supplier<Optional<Loaded<T>>> loader, UnaryOperator<T> edit) {
        if (!store.wire(settings).isAcknowledged()) {
            throw new IllegalArgumentException(
                    "modify and patch must know whether their write found the document; use a write concern of w=1 or more");
        }
        for (int tries = 0; tries < MAX_TRIES; tries++) {
            pause(tries);
            Loaded<T> loaded = loader.get().orElse(null);
            if (loaded == null) {
                return Optional.empty();
            }
            T saved = new Saves<>(store, settings).saveIfUnchanged(edited(loaded.value(), edit), loaded.stored());
            if (saved != null) {
                return Optional.of(saved);
            }
        }
        throw new VersionConflictException(store.collectionName, id);
    }

    /** Returns the function that applies a merge patch. */
    public UnaryOperator<T> patching(Object id, Map<String, ?> patch) {
        PatchScope scope = settings.patchable == null ? PatchScope.ALL : PatchScope.of(store.plan, settings.patchable);
        MergePatch merge = new MergePatch(scope, () -> new VersionConflictException(store.collectionName, id));
        return value -> store.type.cast(store.guarded(settings, () -> merge.apply(store.basePlan, value, patch)));
    }

    private T edited(T loaded, UnaryOperator<T> edit) {
        Plan base = store.basePlan;
        String versionKey = base.planOf(loaded).spec().versionKey;
        Object id = Lifecycle.valueOf(base, loaded, Plan.ID);
        Object version = Lifecycle.valueOf(base, loaded, versionKey);
        T edited = requireNonNull(edit.apply(loaded), "The function must return the value to store");
        if (loaded instanceof Doc && edited != loaded) {
            throw new IllegalArgumentException("The function must return the document that it was given");
        }
        if (!Objects.deepEquals(id, Lifecycle.valueOf(base, edited, Plan.ID))) {
            throw new StrictModeException(Plan.ID, "is the document's id, which cannot change");
        }
        // An object that was built anew need not carry the version along, as the write checks the whole document.
        Plan plan = base.planOf(edited);
        return plan.isTyped()
                        && plan.spec().versionKey != null
                        && version != null
                        && NewValues.isUnversioned(plan, edited)
                ? store.type.cast(Lifecycle.with(plan, edited, plan.spec().versionKey, version))
                : edited;
    }

    private static void pause(int missed) {
        if (missed == 0) {
            return;
        }
        long most = Math.min(MAX_PAUSE_MICROS, 1000L << Math.min(missed, 10));
        try {
            TimeUnit.MICROSECONDS.sleep(ThreadLocalRandom.current().nextLong(most));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CancellationException("Interrupted while waiting to try again; nothing was written");
        }
    }
}
