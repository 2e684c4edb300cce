package dev.urva.mongo.internal.store;

import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Notes on objects by identity, which do not keep those objects alive. Thread-safe. */
public final class WeakNotes<V> {
    private final Map<Key, V> notes = new ConcurrentHashMap<>();
    private final ReferenceQueue<Object> collected = new ReferenceQueue<>();

    /** A null note removes the one that is there. */
    public void put(Object subject, @Nullable V note) {
        for (Object gone = collected.poll(); gone != null; gone = collected.poll()) {
            notes.remove(gone);
        }
        if (note != null) {
            notes.put(new Key(subject, collected), note);
        } else if (!notes.isEmpty()) {
            notes.remove(new Key(subject, null));
        }
    }

    public @Nullable V get(Object subject) {
        return notes.isEmpty() ? null : notes.get(new Key(subject, null));
    }

    private static final class Key extends WeakReference<Object> {
        private final int hash;

        Key(Object subject, @Nullable ReferenceQueue<Object> queue) {
            super(subject, queue);
            hash = System.identityHashCode(subject);
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return this == other || (other instanceof Key key && get() != null && key.refersTo(get()));
        }

        @Override
        public int hashCode() {
            return hash;
        }
    }
}
