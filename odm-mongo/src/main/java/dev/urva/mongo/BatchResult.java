package dev.urva.mongo;

import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.bson.BsonValue;

/** What a batch wrote. The counts are zero where the write concern asks for no acknowledgement. */
public final class BatchResult {
    final BitSet written = new BitSet();
    final SortedMap<Integer, BsonValue> upsertedIds = new TreeMap<>();
    long inserted;
    long matched;
    long modified;
    long deleted;

    BatchResult() {}

    /** {@return the indexes of the items that were carried out} */
    public List<Integer> written() {
        return written.stream().boxed().toList();
    }

    /** {@return how many documents were inserted} */
    public long insertedCount() {
        return inserted;
    }

    /** {@return how many documents the updates and replacements matched} */
    public long matchedCount() {
        return matched;
    }

    /** {@return how many documents they changed} */
    public long modifiedCount() {
        return modified;
    }

    /** {@return how many documents were deleted} */
    public long deletedCount() {
        return deleted;
    }

    /** {@return the ids that upserts inserted, by the index of their item} */
    public SortedMap<Integer, BsonValue> upsertedIds() {
        return Collections.unmodifiableSortedMap(upsertedIds);
    }
}
