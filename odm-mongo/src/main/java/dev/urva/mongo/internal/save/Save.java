package dev.urva.mongo.internal.save;

import static dev.urva.mongo.internal.settings.Setting.SKIP_VALIDATION;
import static java.util.Objects.requireNonNull;

import dev.urva.error.UrvaException;
import dev.urva.error.ValidationException;
import dev.urva.hook.Event;
import dev.urva.internal.hook.Hooks;
import dev.urva.internal.lifecycle.Checkpoint;
import dev.urva.internal.lifecycle.Children;
import dev.urva.internal.lifecycle.Lifecycle;
import dev.urva.internal.lifecycle.Stamper;
import dev.urva.internal.path.ErrorSources;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.validate.Validation;
import dev.urva.mongo.internal.check.ValueCheck;
import dev.urva.mongo.internal.executor.WriteExecutor;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Store;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** One save on its way through its steps: its last write's outcome, validation, pre hooks, the write, post hooks. */
public final class Save {
    private final WriteExecutor executor;
    private final Store<?> store;
    private final Settings settings;
    private final Object given;
    private final Stamper stamper;

    /** An item of {@code insertMany} or {@code bulkWrite} is always validated in full, and runs no save hooks. */
    private final boolean isBatchInsert;

    private final Hooks hooks;
    private final Children children = new Children(Event.SAVE);
    private Recovery recovery = Recovery.NONE;
    private @Nullable OutcomeHandler outcomes;
    private @Nullable ValueToSave toSave;
    private Object value;
    private boolean putsBack = true;
    private boolean isWritten;

    public Save(WriteExecutor executor, Object given) {
        this(executor, given, executor.store().stamper(executor.settings()), false);
    }

    private Save(WriteExecutor executor, Object given, Stamper stamper, boolean isBatchInsert) {
        this.executor = executor;
        this.given = given;
        this.stamper = stamper;
        this.isBatchInsert = isBatchInsert;
        store = executor.store();
        settings = executor.settings();
        store.requireOwn(given);
        value = given;
        hooks = isBatchInsert ? Hooks.NONE : store.basePlan.planOf(given).spec.hooks;
    }

    /**
     * Saves one value alone. With {@code read}, it writes only if that is still the stored document, and otherwise returns null.
     */
    public static <T> @Nullable T run(
            Store<T> store, Settings settings, T given, boolean insertOnly, @Nullable RawBsonDocument read) {
        Save save = new Save(new WriteExecutor(store, settings), given);
        try {
            Object completed = save.prepare(insertOnly, read, true);
            Object saved = completed != null ? completed : save.write(read);
            if (saved == null) {
                save.abandon();
            } else {
                save.finish(saved);
            }
            return store.type.cast(saved);
        } catch (RuntimeException e) {
            throw save.failed(e);
        }
    }

    /** For a new value among others, which all get one time unless they bring their own. */
    public static Save ofBatchInsert(WriteExecutor executor, Object given, Stamper stamper) {
        return new Save(executor, given, stamper.keepingGiven(), true);
    }

    /**
     * Takes the steps before the write. {@code read} is the stored document, if that has just been read.
     *
     * @return null, or the stored value if this save only repeats one that failed but was stored
     */
    public @Nullable Object prepare(boolean insertOnly, @Nullable RawBsonDocument read, boolean mayPresume) {
        recovery = Recovery.of(store, settings, given);
        Object completed = recovery.completed();
        if (completed != null) {
            if (!isBatchInsert) {
                children.of(store.basePlan, completed);
            }
            return completed;
        }
        outcomes = new OutcomeHandler(store, settings, given, recovery);
        toSave = ValueToSave.of(
                new ValueToSave.Saving(store, settings, insertOnly || recovery.unstoredInsert() != null, stamper),
                recovery.resume(store.basePlan, given),
                read,
                mayPresume && !isRepeat() && store.rules(settings, true) == store.basePlan);
        value = Checkpoint.reunited(store.basePlan, given, validated(toSave));
        return null;
    }

    /** Whether an earlier write of the value has left a note on it. */
    public boolean isRepeat() {
        return !recovery.equals(Recovery.NONE);
    }

    private Object validated(ValueToSave opened) {
        Plan rules = opened.isNew() ? store.rules(settings, true) : store.plan;
        boolean validates = isBatchInsert
                || settings.enforces()
                || (store.plan.spec.validateBeforeSave && !settings.get(SKIP_VALIDATION));
        if (validates) {
            Lifecycle.requireUnstamped(rules, given);
        }
        ValueCheck check = new ValueCheck(rules, settings, opened.validator());
        if (isBatchInsert) {
            return check.of(opened.begin(), Validation.Depth.FULL, null);
        }
        // As in Mongoose, a document that is invalid keeps what the validate hooks did to it.
        putsBack = !opened.remembersEdits();
        return check.of(opened.begin(), validates ? opened.depth() : null, valid -> {
            putsBack = true;
            return hooks.pre(Event.SAVE, children.pre(store.basePlan, valid));
        });
    }

    private @Nullable Object write(@Nullable RawBsonDocument read) {
        ValueToSave opened = requireNonNull(toSave);
        if (read != null) {
            return updater().sendIfUnchanged(read, false);
        }
        RawBsonDocument presumed = opened.presumed();
        Object saved = presumed == null ? null : writeIfAsPresumed(presumed);
        if (saved != null) {
            return saved;
        }
        value = presumed == null ? value : opened.verify(value);
        return outgoing().send();
    }

    private @Nullable Object writeIfAsPresumed(RawBsonDocument presumed) {
        Updater updater;
        try {
            updater = updater();
        } catch (UrvaException | IllegalStateException unconfirmed) {
            // The refusal may rest on an outdated guess.
            return null;
        }
        return updater.sendIfUnchanged(presumed, true);
    }

    private Updater updater() {
        return new Updater(executor, requireNonNull(outcomes), requireNonNull(toSave), toSave.draft(value));
    }

    /** Works the write out. */
    public Outgoing outgoing() {
        if (!requireNonNull(toSave).isNew()) {
            return updater();
        }
        Outgoing insertion = new Insertion(executor, requireNonNull(outcomes), toSave, value);
        if (isBatchInsert) {
            // The value may be in its batch twice, so it shows no change until it is reported as written.
            outcomes.suspend();
        }
        return insertion;
    }

    /** Runs the post hooks. */
    public void finish(Object saved) {
        isWritten = true;
        children.post();
        hooks.post(Event.SAVE, saved);
        recovery.reported(store, given);
    }

    /** Ends a save whose caller will not get its value: one that was written can be tried again, and any other is taken back. */
    public void abandon() {
        if (outcomes != null) {
            outcomes.unreported();
            if (putsBack) {
                outcomes.abandon();
            }
        }
    }

    /** Ends the save after an error in any step, and returns what to throw. */
    public RuntimeException failed(RuntimeException cause) {
        abandon();
        RuntimeException error = isWritten ? cause : children.failed(cause);
        if (!isWritten && error instanceof ValidationException) {
            error = executor.endTransaction(error);
        }
        return hooks.failed(Event.SAVE, given, ErrorSources.noted(error, store.basePlan));
    }
}
