package dev.urva.mongo.internal.store;

import static java.util.Objects.requireNonNull;

import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Notes on objects by identity, which do not keep those objects alive. Thread-safe. */
public final class WeakNotes<V> {
    /** One for all, so that notes go even if their own model is never used again. */
    private static final ReferenceQueue<Object> COLLECTED = new ReferenceQueue<>();

    private final Map<Note<V>, Note<V>> filed = new ConcurrentHashMap<>();

    /** Most notes are never looked up, so new ones wait here, unhashed, until the next lookup. */
    private List<Note<V>> unfiled = new ArrayList<>();

    private volatile boolean hasUnfiled;

    /** A cheaper {@link #put}, for an object that has no note yet. */
    public void add(Object subject, V note) {
        dropCollected();
        Note<V> added = new Note<>(subject, note, this);
        synchronized (this) {
            added.place = unfiled.size();
            unfiled.add(added);
            if (!hasUnfiled) {
                hasUnfiled = true;
            }
        }
    }

    /** A null note removes the one that is there. */
    public void put(Object subject, @Nullable V note) {
        dropCollected();
        Note<V> known = find(subject);
        if (known != null) {
            filed.remove(known);
            known.clear();
        }
        if (note != null) {
            file(new Note<>(subject, note, this), subject);
        }
    }

    public @Nullable V get(Object subject) {
        Note<V> known = find(subject);
        return known == null ? null : known.value;
    }

    private @Nullable Note<V> find(Object subject) {
        if (hasUnfiled) {
            fileAll();
        }
        return filed.isEmpty() ? null : filed.get(new Note<V>(subject));
    }

    private synchronized void fileAll() {
        for (Note<V> note : unfiled) {
            Object subject = note.get();
            note.place = -1;
            if (subject != null) {
                file(note, subject);
            }
        }
        unfiled = new ArrayList<>();
        hasUnfiled = false;
    }

    private void file(Note<V> note, Object subject) {
        note.hash = System.identityHashCode(subject);
        try {
            filed.putIfAbsent(note, note);
        } finally {
            // Were it collected sooner, its note might be dropped before it is filed, and so stay.
            Reference.reachabilityFence(subject);
        }
    }

    private static void dropCollected() {
        for (Object gone = COLLECTED.poll(); gone != null; gone = COLLECTED.poll()) {
            ((Note<?>) gone).drop();
        }
    }

    private synchronized void drop(Note<V> note) {
        if (note.place < 0) {
            filed.remove(note);
            return;
        }
        Note<V> last = unfiled.remove(unfiled.size() - 1);
        if (note.place < unfiled.size()) {
            last.place = note.place;
            unfiled.set(note.place, last);
        }
    }

    private static final class Note<V> extends WeakReference<Object> {
        final @Nullable V value;
        private final @Nullable WeakNotes<V> owner;
        int hash;

        /** Its index among the unfiled ones, or -1. */
        int place = -1;

        Note(Object subject, V value, WeakNotes<V> owner) {
            super(subject, COLLECTED);
            this.value = value;
            this.owner = owner;
        }

        /** For a lookup. */
        Note(Object subject) {
            super(subject);
            value = null;
            owner = null;
            hash = System.identityHashCode(subject);
        }

        void drop() {
            requireNonNull(owner).drop(this);
        }

        @Override
        public boolean equals(@Nullable Object other) {
            Object subject = get();
            return this == other || (subject != null && other instanceof Note<?> note && note.refersTo(subject));
        }

        @Override
        public int hashCode() {
            return hash;
        }
    }
}
