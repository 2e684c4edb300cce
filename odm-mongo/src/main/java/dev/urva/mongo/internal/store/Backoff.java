package dev.urva.mongo.internal.store;

import java.util.concurrent.CancellationException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;

/** The pauses between the tries of a write that others keep overtaking. */
public final class Backoff {
    public static final int MAX_TRIES = 200;

    private static final long MAX_PAUSE_MICROS = 50_000;

    private Backoff() {}

    /** Waits for a random time, which grows with the number of misses. */
    public static void pause(int missed) {
        if (missed <= 0) {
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
