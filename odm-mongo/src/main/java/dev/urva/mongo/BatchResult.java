package dev.urva.mongo;

import dev.urva.mongo.internal.write.BatchOutcome;
import java.util.Collections;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.bson.BsonValue;

/** What a batch wrote. The counts are zero where the write concern asks for no acknowledgement. */
public final class BatchResult {
    private final BatchOutcome outcome;

    BatchResult(BatchOutcome outcome) {
        this.outcome = outcome;
    }

    /** {@return the indexes of the items that were carried out} */
    public List<Integer> written() {
        return outcome.carriedOut();
    }

    /** {@return how many documents were inserted} */
    public long insertedCount() {
        return outcome.inserted;
    }

    /** {@return how many documents the updates and replacements matched} */
    public long matchedCount() {
        return outcome.matched;
    }

    /** {@return how many documents they changed} */
    public long modifiedCount() {
        return outcome.modified;
    }

    /** {@return how many documents were deleted} */
    public long deletedCount() {
        return outcome.deleted;
    }

    /** {@return the ids that upserts inserted, by the index of their item} */
    public SortedMap<Integer, BsonValue> upsertedIds() {
        SortedMap<Integer, BsonValue> ids = new TreeMap<>();
        outcome.items.forEach((index, item) -> {
            if (item.upsertedId() != null) {
                ids.put(index, item.upsertedId());
            }
        });
        return Collections.unmodifiableSortedMap(ids);
    }
}
