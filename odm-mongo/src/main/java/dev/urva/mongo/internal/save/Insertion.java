package dev.urva.mongo.internal.save;

import dev.urva.error.UniqueViolationException;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.session.Transactions;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Arrival;
import dev.urva.mongo.internal.store.Store;
import org.bson.BsonDocument;
import org.bson.BsonObjectId;
import org.bson.RawBsonDocument;

/** A new value that is encoded and ready to insert, alone or in a batch. */
public final class Insertion implements Outgoing {
    private final Store<?> store;
    private final Settings settings;
    private final OutcomeHandler outcomes;
    private final Object value;
    private final SentWrite.Insert sent;

    Insertion(Store<?> store, Settings settings, OutcomeHandler outcomes, ValueToSave toSave, Object checked) {
        this.store = store;
        this.settings = settings;
        this.outcomes = outcomes;
        value = toSave.complete(checked);
        NewValues.requireId(store.plan, value);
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
        outcomes.seal(bytes);
    }

    public RawBsonDocument bytes() {
        return sent.outcome();
    }

    @Override
    public RawBsonDocument inserted() {
        return bytes();
    }

    @Override
    public Object send() {
        try {
            store.wire(settings).insert(bytes());
        } catch (RuntimeException e) {
            outcomes.failed(value, sent, e);
            if (e instanceof UniqueViolationException && !Transactions.isActive(store.session())) {
                outcomes.recovery.requireStillUnstored(store, settings);
            }
            throw e;
        }
        return written();
    }

    @Override
    public Object written() {
        outcomes.succeeded(value, sent);
        return value;
    }

    @Override
    public void notWritten(Arrival arrival) {
        outcomes.failed(value, sent, arrival);
    }
}
