package dev.urva.mongo.internal.filter;

import dev.urva.internal.scalar.Bsons;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Marks a filter that is sent as it is written. The mark is a comment, so the result is a plain filter to hooks and the driver. */
public final class AsStored {
    private static final BsonDocument MARK = new BsonDocument("$comment", new BsonString("as stored"));

    private AsStored() {}

    public static BsonDocument mark(BsonDocument filter) {
        return Bsons.call("$and", MARK.clone(), filter);
    }

    /** Returns the filter that the operand of a logical operator holds under the mark, or null if it has none. */
    public static @Nullable BsonDocument within(BsonValue clauses) {
        return clauses instanceof BsonArray parts
                        && parts.size() == 2
                        && parts.get(0).equals(MARK)
                        && parts.get(1) instanceof BsonDocument filter
                ? filter
                : null;
    }
}
