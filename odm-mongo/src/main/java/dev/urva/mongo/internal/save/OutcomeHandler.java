package dev.urva.mongo.internal.save;

import static java.util.Objects.requireNonNull;

import com.mongodb.MongoException;
import com.mongodb.MongoTimeoutException;
import dev.urva.internal.lifecycle.Checkpoint;
import dev.urva.internal.plan.Plan;
import dev.urva.mongo.internal.session.Transactions;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Arrival;
import dev.urva.mongo.internal.store.Store;
import org.bson.BsonDocument;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** Keeps a value true to what became of one write: shown as stored, put back, or noted for a later look. */
final class OutcomeHandler {
    final Recovery recovery;
    private final Store<?> store;
    private final Settings settings;
    private final Object given;
    private final Checkpoint checkpoint;
    private final @Nullable Object versionBefore;
    private @Nullable Object copy;
    private @Nullable SentWrite stored;

    /** Begins before anything changes the value. */
    OutcomeHandler(Store<?> store, Settings settings, Object given, Recovery recovery) {
        this.store = store;
        this.settings = settings;
        this.given = given;
        this.recovery = recovery;
        checkpoint = Checkpoint.of(store.basePlan, given);
        versionBefore = store.basePlan.valueOf(given, store.basePlan.planOf(given).spec.versionKey);
    }

    /** Takes back what was done to the value, unless it has come to a write. */
    void abandon() {
        checkpoint.abandonUnlessSealed();
    }

    /** Fixes the state that is written. {@code seen} is how a document takes its stored form to be if the write is stored. */
    void seal(@Nullable BsonDocument seen) {
        checkpoint.seal(seen);
    }

    /** Puts a sealed value back until its write is reported. */
    void suspend() {
        checkpoint.setStored(false);
    }

    /** Reports that the database holds the value already. */
    void unneeded(@Nullable BsonDocument seen) {
        if (seen != null) {
            checkpoint.seal(seen);
            checkpoint.setStored(true);
        }
        if (recovery.unstored() != null) {
            PendingWrite.keep(store, given, null);
        }
    }

    void succeeded(Object value, SentWrite sent) {
        checkpoint.setStored(true);
        if (recovery.unstored() != null) {
            PendingWrite.keep(store, given, null);
        }
        TransactionMark transaction = TransactionMark.of(store.session());
        if (transaction == null) {
            copy = value == given ? null : value;
            stored = sent;
            return;
        }
        PendingWrite.Saved saved = saved(value);
        PendingWrite note = new PendingWrite(
                sent, saved.withoutCopy(), checkpoint, StoredState.Knowledge.STAGED, transaction, recovery.running());
        PendingWrite.keep(store, value, note);
        store.backend.transactions().onEnd(transaction.session(), outcome -> ended(outcome, value, note, saved));
    }

    /** Reports that a post hook threw, so that the caller never got the copy with the id and version. */
    void unreported() {
        if (copy != null) {
            failed(copy, requireNonNull(stored), Arrival.APPLIED);
        }
    }

    /** The writes of one value hear of the end from the last to the first. */
    private void ended(Transactions.Outcome outcome, Object value, PendingWrite note, PendingWrite.Saved saved) {
        if (PendingWrite.of(store, value) == note) {
            PendingWrite.keep(store, value, null);
        }
        if (outcome == Transactions.Outcome.COMMITTED) {
            return;
        }
        note.show(false);
        // A copy cannot be put back, and has a version that another writer may reach.
        if (value != given && outcome == Transactions.Outcome.ABORTED) {
            PendingWrite.keep(store, value, note);
        }
        PendingWrite standing = PendingWrite.of(store, given);
        if (outcome == Transactions.Outcome.ABORTED) {
            PendingWrite.keep(store, given, recovery.unstored());
        } else if (standing == null || !standing.hasFailed()) {
            PendingWrite.keep(store, given, note.afterUnknownCommit(saved));
        }
    }

    /** Reports an error, and returns the note that it left, if any. */
    @Nullable
    PendingWrite failed(Object value, SentWrite sent, Arrival arrival) {
        // In a transaction, a failed command takes everything with it.
        if (arrival == Arrival.REFUSED || Transactions.isActive(store.session())) {
            checkpoint.setStored(false);
            return null;
        }
        checkpoint.setStored(true);
        StoredState.Knowledge known =
                arrival == Arrival.APPLIED ? StoredState.Knowledge.APPLIED : StoredState.Knowledge.NONE;
        PendingWrite note = new PendingWrite(sent, saved(value), checkpoint, known, null, null);
        note.show(false);
        PendingWrite.keep(store, given, note);
        return note;
    }

    /** Reports an error, and looks at once, before other writers can blur the traces. */
    void failed(Object value, SentWrite sent, RuntimeException error) {
        Arrival arrival = Arrival.of(error);
        PendingWrite note = failed(value, sent, arrival);
        if (note == null || error instanceof MongoTimeoutException) {
            return;
        }
        try {
            RawBsonDocument current = note.look(store, settings);
            StoredState storedState = note.storedStateAfterError(current, arrival == Arrival.OPEN);
            note.show(storedState == StoredState.STORED);
            boolean stranger = arrival == Arrival.OPEN
                    && sent instanceof SentWrite.Insert insert
                    && insert.claim() == SentWrite.Claim.NONE
                    && current != null
                    && !current.equals(sent.outcome());
            if (stranger) {
                PendingWrite.keep(store, given, null);
            }
        } catch (MongoException unreachable) {
            if (unreachable != error) {
                error.addSuppressed(unreachable);
            }
        }
    }

    private PendingWrite.Saved saved(Object value) {
        Plan plan = store.basePlan.planOf(value);
        Object id = plan.valueOf(value, Plan.ID);
        BsonDocument content = plan.isTyped() ? Recovery.contentOf(store, given) : null;
        return new PendingWrite.Saved(plan, id, versionBefore, value == given ? null : value, content);
    }
}
