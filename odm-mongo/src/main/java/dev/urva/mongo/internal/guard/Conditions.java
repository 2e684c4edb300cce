package dev.urva.mongo.internal.guard;

import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonInt64;
import org.bson.BsonString;
import org.bson.BsonValue;

/** Builds the conditions of a filter. */
final class Conditions {
    static final BsonDocument ALWAYS = new BsonDocument();
    static final BsonDocument NEVER = new BsonDocument("$expr", BsonBoolean.FALSE);

    private Conditions() {}

    static BsonDocument on(String path, String operator, BsonValue operand) {
        return new BsonDocument(path, new BsonDocument(operator, operand));
    }

    static BsonDocument hasType(String path, String type) {
        return on(path, "$type", new BsonString(type));
    }

    /** Compares an aggregation expression with a count. */
    static BsonDocument count(BsonValue expression, String comparison, long count) {
        return new BsonDocument("$expr", Bsons.call(comparison, expression, new BsonInt64(count)));
    }

    static BsonDocument and(BsonDocument first, BsonDocument second) {
        return first.equals(NEVER) || second.equals(NEVER) ? NEVER : Clauses.both(first, second);
    }

    static BsonDocument or(BsonDocument first, BsonDocument second) {
        if (first.isEmpty() || second.isEmpty()) {
            return ALWAYS;
        }
        if (first.equals(NEVER) || second.equals(NEVER)) {
            return first.equals(NEVER) ? second : first;
        }
        return Bsons.call("$or", first, second);
    }
}
