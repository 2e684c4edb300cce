package dev.urva.mongo.internal.save;

import dev.urva.error.UniqueViolationException;
import dev.urva.internal.engine.Instances;
import dev.urva.internal.engine.Lifecycle;
import dev.urva.internal.engine.Plan;
import dev.urva.internal.engine.Precedent;
import dev.urva.internal.engine.Settling;
import dev.urva.internal.engine.Validation;
import dev.urva.mongo.internal.driver.Arrival;
import dev.urva.mongo.internal.driver.Settings;
import dev.urva.mongo.internal.driver.Store;
import dev.urva.mongo.internal.driver.Transactions;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.bson.BsonDocument;
import org.bson.BsonObjectId;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.bson.codecs.BsonDocumentCodec;
import org.jspecify.annotations.Nullable;

/** A new value that is encoded and ready to insert, alone or in a batch. */
public final class Insertion {
    private final Delivery delivery;
    private final Object value;
    private final Sent.Insert sent;

    Insertion(Store<?> store, Delivery delivery, Subject subject, Object checked) {
        this.delivery = delivery;
        value = subject.complete(checked);
        NewValues.requireId(store.plan, value);
        RawBsonDocument bytes = store.toBytes(value);
        Sent.Insert earlier = delivery.recovery.unstoredInsert();
        Sent.Claim claim = subject.claim(value);
        // The server would make up an id, and a repeat could not be told from a new value.
        if (store.basePlan.planOf(value).slotOf(Plan.ID) < 0 && !bytes.containsKey(Plan.ID)) {
            bytes = withId(earlier == null ? new BsonObjectId() : earlier.id(), bytes);
            claim = Sent.Claim.OWN_ID;
        }
        // What is found under the id may now be the earlier try, with other content.
        sent = new Sent.Insert(bytes, earlier == null ? claim : Sent.Claim.FREE_ID);
        delivery.seal(bytes);
    }

    private static RawBsonDocument withId(BsonValue id, RawBsonDocument fields) {
        ByteBuffer head = new RawBsonDocument(new BsonDocument(Plan.ID, id), new BsonDocumentCodec())
                .getByteBuffer()
                .asNIO();
        ByteBuffer rest = fields.getByteBuffer().asNIO();
        head.limit(head.limit() - 1);
        rest.position(rest.position() + Integer.BYTES);
        ByteBuffer whole =
                ByteBuffer.allocate(head.remaining() + rest.remaining()).order(ByteOrder.LITTLE_ENDIAN);
        return new RawBsonDocument(
                whole.put(head).put(rest).putInt(0, whole.capacity()).array());
    }

    /**
     * Validates an item of a batch, which runs no save hooks. The item shows no change until it is reported as written.
     * If an earlier try turns out to have stored it, that value goes to {@code storedAlready}, and the result is null.
     */
    public static @Nullable Insertion prepare(
            Store<?> store, Settings settings, Object given, Supplier<Instant> now, Consumer<Object> storedAlready) {
        store.requireOwn(given);
        Recovery recovery = Recovery.of(store, settings, given);
        if (recovery.completed() != null) {
            storedAlready.accept(recovery.completed());
            return null;
        }
        Delivery delivery = new Delivery(store, settings, given, recovery);
        try {
            Subject subject = Subject.of(store, settings, recovery.resume(store.basePlan, given), true, now);
            Object valid = Lifecycle.validate(
                    store.plan, subject.begin(), Validation.Depth.FULL, Settling.inPlace(Precedent.NONE));
            Insertion insertion =
                    new Insertion(store, delivery, subject, Instances.reunited(store.basePlan, given, valid));
            delivery.suspend();
            return insertion;
        } catch (RuntimeException e) {
            delivery.abandon();
            throw e;
        }
    }

    public RawBsonDocument bytes() {
        return sent.outcome();
    }

    /** Inserts it alone, and returns the stored value. */
    Object send(Store<?> store, Settings settings) {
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

    /** Returns the stored value. */
    public Object written() {
        delivery.succeeded(value, sent);
        return value;
    }

    public void notWritten(Arrival arrival) {
        delivery.failed(value, sent, arrival);
    }
}
