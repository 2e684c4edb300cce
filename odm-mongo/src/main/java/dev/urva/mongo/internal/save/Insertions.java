package dev.urva.mongo.internal.save;

import dev.urva.error.VersionConflictException;
import dev.urva.internal.lifecycle.Checkpoint;
import dev.urva.internal.lifecycle.Lifecycle;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.validate.Validation;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Store;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The new values of one batch, which run validate hooks but no save hooks, and keep the timestamps that they bring. */
public final class Insertions {
    private final Store<?> store;
    private final ValueToSave.Saving saving;
    private final List<OutcomeHandler> handlers = new ArrayList<>();

    /** The values that an earlier try has left a note on. */
    private final IdentityHashMap<Object, Recovery> repeated = new IdentityHashMap<>();

    public Insertions(Store<?> store, Settings settings) {
        this.store = store;

        this.saving = new ValueToSave.Saving(
                store, settings, true, store.stamper(settings).keepingGiven());
    }

    /**
     * Validates a value, which shows no change until it is reported as written. If an earlier try turns out to have stored
     * it, the stored value goes to {@code storedAlready}, and the result is null.
     */
    public @Nullable Insertion prepare(Object given, Consumer<Object> storedAlready) {
        store.requireOwn(given);
        Recovery recovery = Recovery.of(store, saving.settings(), given);
        // One note cannot speak for an object that is in the batch twice.
        if (!recovery.equals(Recovery.NONE) && repeated.put(given, recovery) != null) {
            throw new VersionConflictException(store.collectionName, store.basePlan.valueOf(given, Plan.ID));
        }
        if (recovery.completed() != null) {
            storedAlready.accept(recovery.completed());
            return null;
        }
        OutcomeHandler outcomes = new OutcomeHandler(store, saving.settings(), given, recovery);
        try {
            ValueToSave toSave = ValueToSave.of(saving, recovery.resume(store.basePlan, given), null, false);
            Plan rules = store.rules(saving.settings(), true);
            Lifecycle.requireUnstamped(rules, given);
            Object valid = Lifecycle.validate(rules, toSave.begin(), Validation.Depth.FULL, toSave.validator());
            Insertion insertion = new Insertion(
                    store, saving.settings(), outcomes, toSave, Checkpoint.reunited(store.basePlan, given, valid));
            outcomes.suspend();
            handlers.add(outcomes);
            return insertion;
        } catch (RuntimeException e) {
            outcomes.abandon();
            throw e;
        }
    }

    /** Runs the last step before the caller hears what was stored. If that throws, the batch can be tried again. */
    public void report(Runnable postHooks) {
        try {
            postHooks.run();
        } catch (RuntimeException e) {
            handlers.forEach(OutcomeHandler::unreported);
            throw e;
        }
        repeated.forEach((given, recovery) -> recovery.reported(store, given));
    }
}
