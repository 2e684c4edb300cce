package dev.urva.mongo.internal.store;

import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/**
 * The stored forms of a few recently loaded records, which spare their save its read. An entry is only ever a guess: the write
 * that rests on it is conditional. Threads may race on the slots, as losing an entry costs no more than that read.
 */
public final class RecentLoads {
    private static final int SLOTS = 256;
    private static final int MAX_BYTES = 8 << 10;

    private record Entry(Object id, RawBsonDocument stored) {}

    private final AtomicReferenceArray<@Nullable Entry> entries = new AtomicReferenceArray<>(SLOTS);

    /** The ids that were loaded from another form than today's, for as long as the loaded instance is in use. */
    private final Map<Object, BsonValue> olderIds = Collections.synchronizedMap(new WeakHashMap<>());

    private volatile boolean hasOlderIds;

    /** Notes the form that an id was loaded from. Of two documents whose ids load as the same, the later one counts. */
    public void rememberId(Object id, BsonValue stored, boolean isTodaysForm) {
        if (hasOlderIds) {
            olderIds.remove(id);
        }
        if (!isTodaysForm) {
            hasOlderIds = true;
            olderIds.put(id, stored);
        }
    }

    public @Nullable BsonValue olderFormOf(Object id) {
        return hasOlderIds ? olderIds.get(id) : null;
    }

    public void remember(Object id, RawBsonDocument stored) {
        if (stored.getByteLength() <= MAX_BYTES) {
            entries.lazySet(slotOf(id), new Entry(id, stored));
        }
    }

    /** Takes the entry out, since the save is about to outdate it. */
    public @Nullable RawBsonDocument take(Object id) {
        Entry entry = entries.get(slotOf(id));
        return entry != null && entry.id().equals(id) && entries.compareAndSet(slotOf(id), entry, null)
                ? entry.stored()
                : null;
    }

    private static int slotOf(Object id) {
        return (id.hashCode() * 0x9E3779B9) >>> Integer.numberOfLeadingZeros(SLOTS - 1);
    }
}
