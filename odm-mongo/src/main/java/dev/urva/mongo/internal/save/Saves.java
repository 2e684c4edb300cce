package dev.urva.mongo.internal.save;

import static java.util.Objects.requireNonNull;

import dev.urva.error.ValidationException;
import dev.urva.hook.Event;
import dev.urva.internal.lifecycle.Checkpoint;
import dev.urva.internal.lifecycle.Children;
import dev.urva.internal.lifecycle.Lifecycle;
import dev.urva.internal.lifecycle.Precedent;
import dev.urva.internal.plan.ErrorSources;
import dev.urva.internal.plan.Hooks;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.validate.Validation;
import dev.urva.mongo.internal.driver.IndexGate;
import dev.urva.mongo.internal.driver.Settings;
import dev.urva.mongo.internal.driver.Store;
import dev.urva.mongo.internal.enforce.Enforcement;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** The steps that every save takes: its last write's outcome, validation, pre hooks, the write, post hooks. */
public record Saves<T>(Store<T> store, Settings settings) {
    public T save(T given, boolean insertOnly) {
        return requireNonNull(run(given, insertOnly, null));
    }

    /** Saves a value only if its stored document is still the one that was read; if not, returns null. */
    @Nullable
    T saveIfUnchanged(T given, RawBsonDocument read) {
        return run(given, false, read);
    }

    private @Nullable T run(T given, boolean insertOnly, @Nullable RawBsonDocument read) {
        store.requireOwn(given);
        Hooks hooks = store.basePlan.planOf(given).spec.hooks;
        try {
            Recovery recovery = Recovery.of(store, settings, given);
            Object completed = recovery.completed();
            if (completed == null) {
                return store.type.cast(
                        steps(given, hooks, recovery, insertOnly || recovery.unstoredInsert() != null, read));
            }
            new Children(Event.SAVE).of(store.basePlan, completed).post();
            hooks.post(Event.SAVE, completed);
            recovery.reported(store, given);
            return store.type.cast(completed);
        } catch (RuntimeException e) {
            throw hooks.failed(Event.SAVE, given, ErrorSources.noted(e, store.basePlan));
        }
    }

    private @Nullable Object steps(
            Object given, Hooks hooks, Recovery recovery, boolean insertOnly, @Nullable RawBsonDocument read) {
        Delivery delivery = new Delivery(store, settings, given, recovery);
        Children children = new Children(Event.SAVE);
        boolean putsBack = true;
        Object saved;
        try {
            Subject.Saving saving = new Subject.Saving(store, settings, insertOnly, store.backend.now());
            Subject subject = Subject.of(
                    saving,
                    recovery.resume(store.basePlan, given),
                    read,
                    recovery.equals(Recovery.NONE) && store.rules(settings, true) == store.basePlan);
            Precedent precedent = subject.precedent();
            Plan rules = subject.isNew() && store.plan.isTyped() ? store.rules(settings, true) : store.plan;
            if (validates()) {
                Lifecycle.requireUnstamped(rules, given);
            }
            // As in Mongoose, a document that is invalid keeps what the validate hooks did to it.
            putsBack = !subject.remembersEdits();
            Object value = validates()
                    ? Lifecycle.validate(rules, subject.begin(), subject.depth(), precedent)
                    : subject.begin();
            putsBack = true;
            value = hooks.pre(Event.SAVE, children.pre(store.basePlan, value));
            // What the hooks left must be fit to write, and under enforceSchema() valid.
            if (!validates() || hooks.has(Event.SAVE) || !children.isEmpty()) {
                value = precedent.checked(
                        rules, value, settings.enforces() ? Validation.Depth.STORED : Validation.Depth.CASTS);
            }
            new IndexGate(store).await();
            saved = write(delivery, subject, Checkpoint.reunited(store.basePlan, given, value), read);
        } catch (RuntimeException e) {
            if (putsBack) {
                delivery.abandon();
            }
            RuntimeException error = children.failed(e);
            throw error instanceof ValidationException ? new Enforcement<>(store, settings).refused(error) : error;
        }
        if (saved == null) {
            delivery.abandon();
            return null;
        }
        try {
            children.post();
            hooks.post(Event.SAVE, saved);
        } catch (RuntimeException e) {
            delivery.unreported();
            throw e;
        }
        return saved;
    }

    private @Nullable Object write(Delivery delivery, Subject subject, Object value, @Nullable RawBsonDocument read) {
        Updater updater = new Updater(store, settings, delivery);
        if (read != null) {
            return updater.updateIfUnchanged(subject, value, read);
        }
        RawBsonDocument presumed = subject.presumed();
        Object saved = presumed == null ? null : updater.updateIfAsPresumed(subject, value, presumed);
        if (saved != null) {
            return saved;
        }
        Object current = presumed == null ? value : subject.verify(value);
        return subject.isNew()
                ? new Insertion(store, delivery, subject, current).send(store, settings)
                : updater.update(subject, current);
    }

    private boolean validates() {
        return settings.enforces() || (store.plan.spec.validateBeforeSave && !settings.skipValidation);
    }
}
