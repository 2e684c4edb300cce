package dev.urva.mongo.internal.save;

import dev.urva.error.UniqueViolationException;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.check.CheckedWrite;
import dev.urva.mongo.internal.executor.WriteExecutor;
import dev.urva.mongo.internal.session.Transactions;
import dev.urva.mongo.internal.stamp.ValueStamps;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.Match;
import dev.urva.mongo.internal.write.Operation;
import dev.urva.mongo.internal.write.Write;
import dev.urva.mongo.internal.write.WriteOutcome;
import org.bson.BsonDocument;
import org.bson.BsonObjectId;
import org.bson.RawBsonDocument;

/** A new value that is encoded and ready to insert, alone or in a batch. */
final class Insertion implements Outgoing {
    private final WriteExecutor executor;
    private final OutcomeHandler outcomes;
    private final Object value;
    private final SentWrite.Insert sent;
    private final CheckedWrite write;

    Insertion(WriteExecutor executor, OutcomeHandler outcomes, ValueToSave toSave, Object checked) {
        this.executor = executor;
        this.outcomes = outcomes;
        Store<?> store = executor.store();
        value = toSave.complete(checked);
        ValueStamps.requireId(store.plan, value);
        RawBsonDocument bytes = Encoder.encode(store.basePlan, value);
        SentWrite.Insert earlier = outcomes.recovery.unstoredInsert();
        SentWrite.Claim claim = toSave.claim(value);
        // The server would make up an id, and a repeat could not be told from a new value.
        if (store.basePlan.planOf(value).slotOf(Plan.ID) < 0 && !bytes.containsKey(Plan.ID)) {
            BsonDocument withId = new BsonDocument(Plan.ID, earlier == null ? new BsonObjectId() : earlier.id());
            withId.putAll(bytes);
            bytes = Bsons.raw(withId);
            claim = SentWrite.Claim.OWN_ID;
        }
        // What is found under the id may now be the earlier try, with other content.
        sent = new SentWrite.Insert(bytes, earlier == null ? claim : SentWrite.Claim.FREE_ID);
        Plan plan = store.basePlan.planOf(value);
        // A document gets its times after its hooks, as in Mongoose.
        Operation insert = new Operation.Insert(bytes, !toSave.remembersEdits() || !ValueStamps.mayBreakRules(plan));
        write = executor.prepare(new Write(plan, executor.settings(), Match.NONE, insert));
        outcomes.seal(bytes);
    }

    @Override
    public Object send() {
        WriteOutcome outcome = executor.run(write);
        outcomes.reportAndLook(value, sent, outcome);
        if (outcome.error() instanceof UniqueViolationException
                && !Transactions.isActive(executor.store().session())) {
            outcomes.recovery.requireStillUnstored(executor.store(), executor.settings());
        }
        outcome.orThrow();
        return value;
    }

    @Override
    public boolean isIdle() {
        return false;
    }

    @Override
    public CheckedWrite inBatch() {
        return write;
    }

    @Override
    public Object report(WriteOutcome outcome) {
        outcomes.report(value, sent, outcome);
        return value;
    }
}
