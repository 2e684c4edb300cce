package dev.urva.mongo.internal.save;

import static java.util.Objects.requireNonNull;

import dev.urva.mongo.internal.executor.WriteExecutor;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Store;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** Saves values one at a time. */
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
}
