package dev.urva.mongo.internal.batch;

import com.mongodb.MongoWriteConcernException;
import com.mongodb.bulk.BulkWriteResult;
import com.mongodb.bulk.BulkWriteUpsert;
import java.util.BitSet;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** What a batch has written. */
public final class Tally {
    public final BitSet written = new BitSet();
    public final SortedMap<Integer, BsonValue> upsertedIds = new TreeMap<>();
    public long inserted;
    public long matched;
    public long modified;
    public long deleted;

    /** Why what was written may yet be rolled back. */
    public @Nullable MongoWriteConcernException unmetConcern;

    /** Adds the counts of one bulk command for these items. */
    void add(BulkWriteResult outcome, List<Ready> items) {
        if (!outcome.wasAcknowledged()) {
            return;
        }
        inserted += outcome.getInsertedCount();
        matched += outcome.getMatchedCount();
        modified += outcome.getModifiedCount();
        deleted += outcome.getDeletedCount();
        for (BulkWriteUpsert upsert : outcome.getUpserts()) {
            upsertedIds.put(items.get(upsert.getIndex()).index(), upsert.getId());
        }
    }
}
