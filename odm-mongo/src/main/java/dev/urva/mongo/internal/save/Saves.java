package dev.urva.mongo.internal.save;

import static java.util.Objects.requireNonNull;

import dev.urva.error.ValidationException;
import dev.urva.hook.Event;
import dev.urva.internal.engine.DocImpl;
import dev.urva.internal.engine.Hooks;
import dev.urva.internal.engine.Instances;
import dev.urva.internal.engine.Lifecycle;
import dev.urva.internal.engine.Precedent;
import dev.urva.internal.engine.Settling;
import dev.urva.internal.engine.Validation;
import dev.urva.mongo.internal.driver.Settings;
import dev.urva.mongo.internal.driver.Store;
import java.util.List;
import java.util.function.BiFunction;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** The steps that every save takes: its last write's outcome, validation, pre hooks, the write, post hooks. */
public record Saves<T>(Store<T> store, Settings settings) {
    /** The last step before the post hooks. It returns the saved value, or null if it wrote nothing and must be tried anew. */
    private interface Writer {
        @Nullable
        Object write(Delivery delivery, Subject subject, Object checked);
    }

    public T save(T given, boolean insertOnly) {
        return requireNonNull(run(
                given,
                (value, recovery) -> Subject.of(
                        store, settings, value, insertOnly || recovery.unstoredInsert() != null, store.now()),
                (delivery, subject, checked) -> subject.isNew()
                        ? new Insertion(store, delivery, subject, checked).send(store, settings)
                        : new Updater(store, settings, delivery).update(subject, checked)));
    }

    /** Saves a value only if its stored document is still the one that was read; if not, returns null. */
    @Nullable
    T saveIfUnchanged(T given, RawBsonDocument read) {
        return run(
                given,
                (value, recovery) -> value instanceof DocImpl doc
                        ? new DocSubject(store, settings, doc, store.now())
                        : ObjectSubject.over(store, value, read),
                (delivery, subject, checked) ->
                        new Updater(store, settings, delivery).updateIfUnchanged(subject, checked, read));
    }

    private @Nullable T run(T given, BiFunction<Object, Recovery, Subject> opener, Writer writer) {
        store.requireOwn(given);
        Hooks hooks = Lifecycle.hooksOf(store.plan, given);
        try {
            Object saved = steps(given, hooks, opener, writer);
            if (saved != null) {
                hooks.post(Event.SAVE, saved);
            }
            return store.type.cast(saved);
        } catch (RuntimeException e) {
            throw hooks.failed(Event.SAVE, given, e);
        }
    }

    private @Nullable Object steps(
            Object given, Hooks hooks, BiFunction<Object, Recovery, Subject> opener, Writer writer) {
        Recovery recovery = Recovery.of(store, settings, given);
        if (recovery.completed() != null) {
            Lifecycle.postOnChildren(Event.SAVE, Lifecycle.children(recovery.completed(), true));
            return recovery.completed();
        }
        Delivery delivery = new Delivery(store, settings, given, recovery);
        List<DocImpl> children = List.of();
        // As in Mongoose, a document that is invalid keeps what the validate hooks did to it.
        boolean putsBack = store.plan.isTyped();
        Object saved;
        try {
            Subject subject = opener.apply(recovery.resume(store.basePlan, given), recovery);
            Settling settling = Settling.inPlace(subject.precedent());
            Object value = subject.begin();
            if (validates()) {
                value = Lifecycle.validate(store.plan, value, subject.depth(), settling);
            }
            putsBack = true;
            children = Lifecycle.preOnChildren(Event.SAVE, value, true);
            value = hooks.pre(Event.SAVE, value);
            if (!validates() || hooks.has(Event.SAVE) || !children.isEmpty()) {
                value = rechecked(value, settling, subject.precedent());
            }
            store.indexes.await();
            saved = writer.write(delivery, subject, Instances.reunited(store.basePlan, given, value));
        } catch (RuntimeException e) {
            if (putsBack) {
                delivery.abandon();
            }
            RuntimeException error = Lifecycle.failedOnChildren(Event.SAVE, children, e);
            throw error instanceof ValidationException ? store.refused(settings, error) : error;
        }
        if (saved == null) {
            delivery.abandon();
        } else {
            Lifecycle.postOnChildren(Event.SAVE, children);
        }
        return saved;
    }

    private boolean validates() {
        return settings.enforces() || (store.plan.spec().validateBeforeSave && !settings.skipValidation);
    }

    /** Checks what the pre-save hooks left: that it can be written at all, and under {@code enforceSchema()} that it is valid. */
    private Object rechecked(Object value, Settling settling, Precedent precedent) {
        Object settled = settling.of(store.plan, value);
        Validation.of(
                        store.plan,
                        settled,
                        settings.enforces() ? Validation.Depth.STORED : Validation.Depth.CASTS,
                        precedent)
                .throwIfInvalid();
        return settled;
    }
}
