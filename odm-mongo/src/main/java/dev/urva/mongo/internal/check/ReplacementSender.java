package dev.urva.mongo.internal.check;

import dev.urva.error.UniqueViolationException;
import dev.urva.internal.codec.Reading;
import dev.urva.internal.plan.Plan;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.send.Retries;
import dev.urva.mongo.internal.send.WriteSender;
import dev.urva.mongo.internal.session.Transactions;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.store.Wire;
import dev.urva.mongo.internal.write.Operation;
import dev.urva.mongo.internal.write.Write;
import dev.urva.mongo.internal.write.WriteOutcome;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.RawBsonDocument;

/** Reads the match of a replacement, validates what the two make together, and writes if the values that it keeps are unchanged. */
final class ReplacementSender {
    private ReplacementSender() {}

    static WriteOutcome send(Store<?> store, Write write) {
        Operation.Replace replace = (Operation.Replace) write.operation();
        Wire<?> wire = store.wire(write.settings());
        Retries retries = new Retries(store);
        while (true) {
            RawBsonDocument stored = wire.matches(write.filter()).first();
            if (stored == null && !write.upsert()) {
                return WriteOutcome.MISSED;
            }
            if (stored != null) {
                CheckStep.validate(store.basePlan, replace.outcomeOn(stored), Reading.LOAD)
                        .throwIfInvalid();
            }
            try {
                WriteOutcome outcome = new WriteSender(store)
                        .send(stored == null ? write.onlyInserting() : write.onlyIf(asRead(store, replace, stored)));
                if (outcome.isWritten()) {
                    return outcome;
                }
            } catch (UniqueViolationException e) {
                // Another upsert may have come between. In a transaction, the error has ended it.
                if (stored != null
                        || Transactions.isActive(store.session())
                        || wire.matches(write.filter()).first() == null) {
                    throw e;
                }
            }
            retries.afterMiss(stored == null ? null : stored.get(Plan.ID));
        }
    }

    private static BsonDocument asRead(Store<?> store, Operation.Replace replace, RawBsonDocument stored) {
        BsonDocument conditions = new BsonDocument();
        replace.kept().forEach(name -> conditions.put(name, Clauses.exactly(stored.get(name, BsonNull.VALUE))));
        conditions.putAll(store.scope.keyOf(stored).anySubtype());
        return conditions;
    }
}
