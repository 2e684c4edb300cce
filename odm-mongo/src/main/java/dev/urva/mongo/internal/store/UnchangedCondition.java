package dev.urva.mongo.internal.store;

import com.mongodb.MongoWriteException;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import org.bson.BsonDocument;
import org.bson.BsonString;

/**
 * The condition that a whole document is as it was read. A {@code $jsonSchema} is the cheapest for the server, and compares text
 * exactly under any default collation. A stand-in such as mongo-java-server, which refuses it, gets an expression from then on.
 */
public final class UnchangedCondition {
    private static final String JSON_SCHEMA = "$jsonSchema";

    private volatile boolean needsExpression;

    public BsonDocument as(BsonDocument stored) {
        return needsExpression
                ? Clauses.holds(new BsonString("$$ROOT"), stored)
                : new BsonDocument(JSON_SCHEMA, new BsonDocument("enum", Bsons.array(stored)));
    }

    /** Whether an error says that the server lacks the condition, so that the next one will be in its other form. */
    public boolean isRefusedBy(MongoWriteException error) {
        boolean lacksIt = error.getError().getMessage().contains("unknown top level operator: " + JSON_SCHEMA);
        if (lacksIt) {
            needsExpression = true;
        }
        return lacksIt;
    }
}
