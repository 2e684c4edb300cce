package dev.urva.mongo.internal.write;

import dev.urva.internal.plan.Plan;
import dev.urva.mongo.internal.filter.Clauses;
import org.bson.BsonDocument;
import org.bson.BsonValue;

/**
 * Names one stored document.
 *
 * @param id exactly as it is stored
 * @param shardKey the conditions that send a command to its shard alone; empty if no key is declared
 * @param subtype the condition on its subtype; empty outside a hierarchy
 */
public record DocumentKey(BsonValue id, BsonDocument shardKey, BsonDocument subtype) {
    public BsonDocument filter() {
        return Clauses.both(anySubtype(), subtype);
    }

    /** The filter for the document, whatever subtype it has by now. */
    public BsonDocument anySubtype() {
        return Clauses.both(new BsonDocument(Plan.ID, Clauses.exactly(id)), shardKey);
    }
}
