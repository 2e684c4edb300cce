package dev.urva.mongo;

import dev.urva.mongo.internal.batch.Tally;
import java.util.Collections;
import java.util.List;
import java.util.SortedMap;
import org.bson.BsonValue;

/** What a batch wrote. The counts are zero where the write concern asks for no acknowledgement. */
public final class BatchResult {
    private final Tally tally;

    BatchResult(Tally tally) {
        this.tally = tally;
    }

    /** {@return the indexes of the items that were carried out} */
    public List<Integer> written() {
        return tally.written.stream().boxed().toList();
    }

    /** {@return how many documents were inserted} */
    public long insertedCount() {
        return tally.inserted;
    }

    /** {@return how many documents the updates and replacements matched} */
    public long matchedCount() {
        return tally.matched;
    }

    /** {@return how many documents they changed} */
    public long modifiedCount() {
        return tally.modified;
    }

    /** {@return how many documents were deleted} */
    public long deletedCount() {
        return tally.deleted;
    }

    /** {@return the ids that upserts inserted, by the index of their item} */
    public SortedMap<Integer, BsonValue> upsertedIds() {
        return Collections.unmodifiableSortedMap(tally.upsertedIds);
    }
}
