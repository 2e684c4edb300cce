package dev.urva.mongo.internal.batch;

import java.util.BitSet;
import java.util.SortedMap;
import java.util.TreeMap;
import org.bson.BsonValue;

/** What a batch has written. */
public final class Tally {
    public final BitSet written = new BitSet();
    public final SortedMap<Integer, BsonValue> upsertedIds = new TreeMap<>();
    public long inserted;
    public long matched;
    public long modified;
    public long deleted;
}
