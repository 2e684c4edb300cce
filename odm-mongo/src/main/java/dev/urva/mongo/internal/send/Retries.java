package dev.urva.mongo.internal.send;

import dev.urva.error.VersionConflictException;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.store.Store;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The one policy for a write that others keep overtaking: it is tried again after a random pause, a limited number of times. */
public final class Retries {
    private static final int MAX_TRIES = 200;
    private static final long MAX_PAUSE_MICROS = 50_000;

    private final String collection;
    private int misses;

    public Retries(Store<?> store) {
        collection = store.collectionName;
    }

    public int misses() {
        return misses;
    }

    /** Returns when it is time for the next try, and throws a conflict on the document if there is none left. */
    public void afterMiss(@Nullable Object id) {
        if (!pauseAfterMiss()) {
            throw conflictOn(id);
        }
    }

    public VersionConflictException conflictOn(@Nullable Object id) {
        return new VersionConflictException(collection, Bsons.plain(id));
    }

    /** Returns false if no try is left. The first miss costs no pause, and later pauses grow. */
    public boolean pauseAfterMiss() {
        if (++misses == MAX_TRIES || misses == 1) {
            return misses == 1;
        }
        long most = Math.min(MAX_PAUSE_MICROS, 1000L << Math.min(misses - 1, 10));
        try {
            TimeUnit.MICROSECONDS.sleep(ThreadLocalRandom.current().nextLong(most));
            return true;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CancellationException("Interrupted while waiting to try again; nothing was written");
        }
    }
}
