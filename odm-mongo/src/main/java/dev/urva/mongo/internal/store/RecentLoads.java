package dev.urva.mongo.internal.store;

import dev.urva.internal.plan.Plan;
import java.util.Arrays;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.bson.BsonNull;
import org.bson.BsonType;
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

    /** The type and the name of a field {@code _id} that holds an ObjectId. */
    private static final byte[] OBJECT_ID = {(byte) BsonType.OBJECT_ID.getValue(), '_', 'i', 'd', 0};

    private record Entry(Object id, RawBsonDocument stored) {}

    private final AtomicReferenceArray<@Nullable Entry> entries = new AtomicReferenceArray<>(SLOTS);

    /** The ids that were loaded from another form than today's, for as long as the loaded instance is in use. */
    private final Map<Object, BsonValue> olderIds = Collections.synchronizedMap(new WeakHashMap<>());

    private volatile boolean hasOlderIds;

    /** Notes the form that an id was loaded from. Of two documents whose ids load as the same, the later one counts. */
    public void rememberId(Object id, BsonValue today, RawBsonDocument document) {
        if (hasOlderIds) {
            olderIds.remove(id);
        }
        BsonValue stored =
                today.isObjectId() && beginsWithObjectId(document) ? today : document.get(Plan.ID, BsonNull.VALUE);
        if (!stored.equals(today)) {
            hasOlderIds = true;
            olderIds.put(id, stored);
        }
    }

    /** To look a field up costs a fifth of a load, and the server puts the id first. */
    private static boolean beginsWithObjectId(RawBsonDocument document) {
        int first = document.getByteOffset() + Integer.BYTES;
        return document.getByteLength() > Integer.BYTES + OBJECT_ID.length
                && Arrays.equals(
                        document.getBackingArray(), first, first + OBJECT_ID.length, OBJECT_ID, 0, OBJECT_ID.length);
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
