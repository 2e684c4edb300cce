package dev.urva.mongo.internal.save;

import static java.util.Objects.requireNonNull;

import com.mongodb.MongoException;
import com.mongodb.MongoTimeoutException;
import dev.urva.internal.lifecycle.Checkpoint;
import dev.urva.internal.plan.Plan;
import dev.urva.mongo.internal.session.Transactions;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.stamp.Versions;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.WriteOutcome;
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
        versionBefore = Versions.of(store.basePlan, given);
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

    /** Returns the note that a failure has left, if any. */
    @Nullable
    PendingWrite report(Object value, SentWrite sent, WriteOutcome outcome) {
        if (outcome.isWritten()) {
            succeeded(value, sent);
            return null;
        }
        return failed(value, sent, outcome.status());
    }

    private void succeeded(Object value, SentWrite sent) {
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
            failed(copy, requireNonNull(stored), WriteOutcome.Status.CONCERN_UNMET);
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

    private @Nullable PendingWrite failed(Object value, SentWrite sent, WriteOutcome.Status status) {
        // In a transaction, a failed command takes everything with it.
        if (status == WriteOutcome.Status.REFUSED
                || status == WriteOutcome.Status.MISSED
                || Transactions.isActive(store.session())) {
            checkpoint.setStored(false);
            return null;
        }
        checkpoint.setStored(true);
        StoredState.Knowledge known = status == WriteOutcome.Status.CONCERN_UNMET
                ? StoredState.Knowledge.APPLIED
                : StoredState.Knowledge.NONE;
        PendingWrite note = new PendingWrite(sent, saved(value), checkpoint, known, null, null);
        note.show(false);
        PendingWrite.keep(store, given, note);
        return note;
    }

    /** After an error that leaves the outcome open, it also looks at the document at once, before other writers change it. */
    void reportAndLook(Object value, SentWrite sent, WriteOutcome outcome) {
        PendingWrite note = report(value, sent, outcome);
        RuntimeException error = outcome.error();
        if (note == null || error == null || error instanceof MongoTimeoutException) {
            return;
        }
        boolean hasEnded = outcome.status() == WriteOutcome.Status.UNKNOWN && !WriteOutcome.mayStillArrive(error);
        try {
            RawBsonDocument current = note.look(store, settings);
            StoredState storedState = note.storedStateAfterError(current, hasEnded);
            note.show(storedState == StoredState.STORED);
            boolean stranger = hasEnded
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
        BsonDocument content = plan.isTyped() ? store.storedFormOf(given) : null;
        return new PendingWrite.Saved(plan, id, versionBefore, value == given ? null : value, content);
    }
}
