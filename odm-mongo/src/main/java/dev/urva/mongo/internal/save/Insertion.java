package dev.urva.mongo.internal.save;

import dev.urva.error.UniqueViolationException;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.driver.Arrival;
import dev.urva.mongo.internal.driver.Settings;
import dev.urva.mongo.internal.driver.Store;
import dev.urva.mongo.internal.session.Transactions;
import org.bson.BsonDocument;
import org.bson.BsonObjectId;
import org.bson.RawBsonDocument;

/** A new value that is encoded and ready to insert, alone or in a batch. */
public final class Insertion implements Outgoing {
    private final Store<?> store;
    private final Settings settings;
    private final Delivery delivery;
    private final Object value;
    private final Sent.Insert sent;

    Insertion(Store<?> store, Settings settings, Delivery delivery, Subject subject, Object checked) {
        this.store = store;
        this.settings = settings;
        this.delivery = delivery;
        value = subject.complete(checked);
        NewValues.requireId(store.plan, value);
        RawBsonDocument bytes = Encoder.encode(store.basePlan, value);
        Sent.Insert earlier = delivery.recovery.unstoredInsert();
        Sent.Claim claim = subject.claim(value);
        // The server would make up an id, and a repeat could not be told from a new value.
        if (store.basePlan.planOf(value).slotOf(Plan.ID) < 0 && !bytes.containsKey(Plan.ID)) {
            BsonDocument withId = new BsonDocument(Plan.ID, earlier == null ? new BsonObjectId() : earlier.id());
            withId.putAll(bytes);
            bytes = Bsons.raw(withId);
            claim = Sent.Claim.OWN_ID;
        }
        // What is found under the id may now be the earlier try, with other content.
        sent = new Sent.Insert(bytes, earlier == null ? claim : Sent.Claim.FREE_ID);
        delivery.seal(bytes);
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
            delivery.failed(value, sent, e);
            if (e instanceof UniqueViolationException && !Transactions.isActive(store.session())) {
                delivery.recovery.requireStillUnstored(store, settings);
            }
            throw e;
        }
        return written();
    }

    @Override
    public Object written() {
        delivery.succeeded(value, sent);
        return value;
    }

    @Override
    public void notWritten(Arrival arrival) {
        delivery.failed(value, sent, arrival);
    }
}
