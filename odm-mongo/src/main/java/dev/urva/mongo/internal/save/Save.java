package dev.urva.mongo.internal.save;

import static dev.urva.mongo.internal.settings.Setting.SKIP_VALIDATION;
import static java.util.Objects.requireNonNull;

import dev.urva.error.ValidationException;
import dev.urva.hook.Event;
import dev.urva.internal.hook.Hooks;
import dev.urva.internal.lifecycle.Checkpoint;
import dev.urva.internal.lifecycle.Children;
import dev.urva.internal.lifecycle.Lifecycle;
import dev.urva.internal.lifecycle.ValueValidator;
import dev.urva.internal.path.ErrorSources;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.validate.Validation;
import dev.urva.mongo.internal.enforce.Enforcement;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.IndexGate;
import dev.urva.mongo.internal.store.Store;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** One save on its way through its steps: its last write's outcome, validation, pre hooks, the write, post hooks. */
public final class Save {
    private final Store<?> store;
    private final Settings settings;
    private final Object given;
    private final Hooks hooks;
    private final Children children = new Children(Event.SAVE);
    private Recovery recovery = Recovery.NONE;
    private @Nullable OutcomeHandler outcomes;
    private @Nullable ValueToSave toSave;
    private Object value;
    private boolean putsBack = true;
    private boolean isWritten;

    public Save(Store<?> store, Settings settings, Object given) {
        store.requireOwn(given);
        this.store = store;
        this.settings = settings;
        this.given = given;
        value = given;
        hooks = store.basePlan.planOf(given).spec.hooks;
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
            children.of(store.basePlan, completed);
            return completed;
        }
        outcomes = new OutcomeHandler(store, settings, given, recovery);
        ValueToSave.Saving saving = new ValueToSave.Saving(
                store, settings, insertOnly || recovery.unstoredInsert() != null, store.stamper(settings));
        ValueToSave opened = ValueToSave.of(
                saving,
                recovery.resume(store.basePlan, given),
                read,
                mayPresume && recovery.equals(Recovery.NONE) && store.rules(settings, true) == store.basePlan);
        toSave = opened;
        value = Checkpoint.reunited(store.basePlan, given, hooked(opened));
        new IndexGate(store).await();
        return null;
    }

    private Object hooked(ValueToSave opened) {
        ValueValidator validator = opened.validator();
        Plan rules = opened.isNew() && store.plan.isTyped() ? store.rules(settings, true) : store.plan;
        boolean validates =
                settings.enforces() || (store.plan.spec.validateBeforeSave && !settings.get(SKIP_VALIDATION));
        if (validates) {
            Lifecycle.requireUnstamped(rules, given);
        }
        // As in Mongoose, a document that is invalid keeps what the validate hooks did to it.
        putsBack = !opened.remembersEdits();
        Object valid =
                validates ? Lifecycle.validate(rules, opened.begin(), opened.depth(), validator) : opened.begin();
        putsBack = true;
        Object result = hooks.pre(Event.SAVE, children.pre(store.basePlan, valid));
        // What the hooks left must be fit to write, and under enforceSchema() valid.
        return validates && !hooks.has(Event.SAVE) && children.isEmpty()
                ? result
                : validator.checked(
                        rules, result, settings.enforces() ? Validation.Depth.STORED : Validation.Depth.CASTS);
    }

    /** Returns the saved value. With {@code read}, it writes only if that is still the stored document, and otherwise returns null. */
    @Nullable
    Object write(@Nullable RawBsonDocument read) {
        ValueToSave opened = requireNonNull(toSave);
        Updater updater = new Updater(store, settings, requireNonNull(outcomes));
        if (read != null) {
            return updater.updateIfUnchanged(opened, value, read);
        }
        RawBsonDocument presumed = opened.presumed();
        Object saved = presumed == null ? null : updater.updateIfAsPresumed(opened, value, presumed);
        if (saved != null) {
            return saved;
        }
        value = presumed == null ? value : opened.verify(value);
        return outgoing().send();
    }

    /** Works the write out. */
    public Outgoing outgoing() {
        ValueToSave opened = requireNonNull(toSave);
        return opened.isNew()
                ? new Insertion(store, settings, requireNonNull(outcomes), opened, value)
                : new OutgoingUpdate(
                        new Updater(store, settings, requireNonNull(outcomes)), opened, opened.draft(value));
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
            error = new Enforcement<>(store, settings).refused(error);
        }
        return hooks.failed(Event.SAVE, given, ErrorSources.noted(error, store.basePlan));
    }
}
