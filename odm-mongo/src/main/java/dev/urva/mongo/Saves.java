package dev.urva.mongo;

import dev.urva.hook.Event;
import dev.urva.internal.engine.DocImpl;
import dev.urva.internal.engine.Hooks;
import dev.urva.internal.engine.Lifecycle;
import dev.urva.internal.engine.Validation;
import dev.urva.mongo.internal.driver.Settings;
import dev.urva.mongo.internal.driver.Store;

/** The steps that every save takes: validation, pre hooks, the write, post hooks. */
record Saves<T>(Store<T> store, Settings settings) {
    T save(T given, boolean insertOnly) {
        store.requireOwn(given);
        Hooks hooks = Lifecycle.hooksOf(store.plan, given);
        try {
            Object saved = store.guarded(
                    settings,
                    () -> given instanceof DocImpl doc
                            ? new DocSaves(this).save(doc, insertOnly)
                            : new ObjectSaves(this).save(given, insertOnly));
            hooks.post(Event.SAVE, saved);
            return store.type.cast(saved);
        } catch (RuntimeException e) {
            throw hooks.failed(Event.SAVE, given, e);
        }
    }

    private boolean validates() {
        return settings.enforces() || (store.plan.spec().validateBeforeSave && !settings.skipValidation);
    }

    /** The first pre-save hook. */
    Object validate(Object value, Validation.Depth depth) {
        return validates() ? Lifecycle.validate(store.plan, value, depth) : value;
    }

    /** Checks what the pre-save hooks left: that it can be written at all, and under {@code enforceSchema()} that it is valid. */
    Object recheck(Object value, boolean hooksRan) {
        if (validates() && !hooksRan) {
            return value;
        }
        Object settled = Lifecycle.settle(store.plan, value);
        Validation.of(store.plan, settled, settings.enforces() ? Validation.Depth.STORED : Validation.Depth.CASTS)
                .throwIfInvalid();
        return settled;
    }
}
