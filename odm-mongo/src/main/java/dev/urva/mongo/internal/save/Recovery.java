package dev.urva.mongo.internal.save;

import static java.util.Objects.requireNonNull;

import com.mongodb.MongoException;
import com.mongodb.MongoTimeoutException;
import dev.urva.document.Doc;
import dev.urva.error.DocumentNotFoundException;
import dev.urva.error.VersionConflictException;
import dev.urva.internal.lifecycle.Checkpoint;
import dev.urva.internal.lifecycle.Stamper;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.save.PendingWrite.Knowledge;
import dev.urva.mongo.internal.save.PendingWrite.StoredState;
import dev.urva.mongo.internal.save.PendingWrite.TransactionMark;
import dev.urva.mongo.internal.session.Transactions;
import dev.urva.mongo.internal.stamp.Versions;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.Match;
import dev.urva.mongo.internal.write.Operation;
import dev.urva.mongo.internal.write.Write;
import dev.urva.mongo.internal.write.WriteOutcome;
import java.util.Objects;
import org.bson.BsonDocument;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a value true to what became of its writes: shown as stored, put back, or noted for a later look. A save begins with that look,
 * before anything changes the value.
 */
final class Recovery {
    final Checkpoint checkpoint;
    private final Save save;
    private final Store<?> store;
    private final Object given;
    private final @Nullable Object versionBefore;

    /** The last write, if its transaction is the one that is running. */
    private @Nullable PendingWrite running;

    /** The last write, if it was not stored; it may still arrive. */
    private @Nullable PendingWrite unstored;

    /** What to return without a new write, if this save only repeats one that failed but was stored. */
    private @Nullable Object completed;

    private @Nullable Object copy;
    private @Nullable SentWrite stored;

    /** Looks the last write's outcome up if need be, makes the value show it, and throws if it cannot be known. */
    Recovery(Save save, Object given) {
        this.save = save;
        this.given = given;
        store = save.store;
        PendingWrite last = save.noteOn(given);
        if (last != null && last.isAboutAnother(store.basePlan.valueOf(given, Plan.ID))) {
            save.keep(given, null);
        } else if (last != null && last.isRunningIn(store.session())) {
            running = last;
        } else if (last != null) {
            settle(last, look(last));
        }
        checkpoint = Checkpoint.of(store.basePlan, given, save::baselineSwitch);
        versionBefore = Versions.of(store.basePlan, given);
    }

    /** Reads a write's document as it is now. */
    private @Nullable RawBsonDocument look(PendingWrite write) {
        return store.driver(save.settings).current(store.scope.keyOf(write.sent.outcome()));
    }

    private void settle(PendingWrite last, @Nullable BsonDocument current) {
        StoredState storedState = last.storedState(current);
        if (storedState == StoredState.UNKNOWN) {
            throw current == null && last.first().sent instanceof SentWrite.Update
                    ? new DocumentNotFoundException(store.collectionName, last.saved.id())
                    : conflict(last);
        }
        last.showAll(storedState == StoredState.STORED);
        if (storedState == StoredState.NOT_STORED) {
            unstored = last;
            return;
        }
        completed = last.hasFailed() ? complete(last, requireNonNull(current)) : null;
        if (completed == null || !last.saved.sendsAllFields()) {
            save.keep(given, null);
        }
    }

    private @Nullable Object complete(PendingWrite last, BsonDocument current) {
        BsonDocument content = last.saved.content();
        boolean edited = content == null
                ? ((Doc) given).isModified()
                : content.isEmpty() || !content.equals(store.storedFormOf(given));
        // A record is saved with all its fields, which would undo what others wrote since.
        if (edited
                && last.saved.sendsAllFields()
                && (last.saved.copy() != null || !current.equals(last.sent.outcome()))) {
            throw conflict(last);
        }
        // A write that changes nothing still waits for the write concern, which the failed one did not meet.
        BsonDocument nothing = new BsonDocument("$setOnInsert", new BsonDocument(Plan.ID, last.sent.id()));
        Match match = Match.of(store.scope.keyOf(current), new BsonDocument());
        Write write = new Write(store.plan, save.settings, match, new Operation.Verbatim(nothing));
        if (!save.executor.run(save.executor.prepare(write)).orThrow().isWritten()) {
            throw conflict(last);
        }
        return edited ? null : Objects.requireNonNullElse(last.saved.copy(), given);
    }

    private VersionConflictException conflict(PendingWrite write) {
        return new VersionConflictException(store.collectionName, Bsons.plain(write.sent.id()));
    }

    boolean isCompleted() {
        return completed != null;
    }

    boolean isRepeat() {
        return running != null || unstored != null || completed != null;
    }

    boolean hasUnstored() {
        return unstored != null;
    }

    /** The insert that this save repeats, if it does. */
    SentWrite.@Nullable Insert unstoredInsert() {
        return unstored != null && unstored.first().sent instanceof SentWrite.Insert insert ? insert : null;
    }

    /** Returns the value to go on with. An object gets back the version that it had, and the id that was made for it, so that it cannot be stored twice. */
    Object resumed() {
        if (unstored == null) {
            return completed != null ? completed : given;
        }
        Plan plan = store.basePlan.planOf(given);
        Object value = plan.binding.isMutable()
                ? given
                : Versions.with(plan, given, unstored.first().saved.versionBefore());
        Object id = unstored.saved.id();
        return id != null && plan.valueOf(value, Plan.ID) == null ? Stamper.with(plan, value, Plan.ID, id) : value;
    }

    /** Throws if the write that was taken for not stored may have arrived after all. */
    void requireStillUnstored() {
        if (unstored != null && unstored.storedState(look(unstored)) != StoredState.NOT_STORED) {
            throw conflict(unstored);
        }
    }

    /** Forgets a completed write once its caller knows of it. Until then, a record must not be saved over later writes. */
    void reported() {
        if (completed == null) {
            return;
        }
        PendingWrite note = save.noteOn(given);
        if (!store.isInTransaction()) {
            save.keep(given, null);
        }
        store.backend.transactions().onEnd(store.session(), outcome -> {
            if (outcome == Transactions.Outcome.COMMITTED && save.noteOn(given) == note) {
                save.keep(given, null);
            }
        });
    }

    /** Reports that the database holds the value already. */
    void unneeded(@Nullable BsonDocument seen) {
        if (seen != null) {
            checkpoint.seal(seen);
            checkpoint.setStored(true);
        }
        if (unstored != null) {
            save.keep(given, null);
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
        if (unstored != null) {
            save.keep(given, null);
        }
        TransactionMark transaction = TransactionMark.of(store.session());
        if (transaction == null) {
            copy = value == given ? null : value;
            stored = sent;
            return;
        }
        PendingWrite.Saved saved = saved(value);
        PendingWrite note =
                new PendingWrite(sent, saved.withoutCopy(), checkpoint, Knowledge.STAGED, transaction, running);
        save.keep(value, note);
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
        if (save.noteOn(value) == note) {
            save.keep(value, null);
        }
        if (outcome == Transactions.Outcome.COMMITTED) {
            return;
        }
        note.show(false);
        // A copy cannot be put back, and has a version that another writer may reach.
        if (value != given && outcome == Transactions.Outcome.ABORTED) {
            save.keep(value, note);
        }
        PendingWrite standing = save.noteOn(given);
        if (outcome == Transactions.Outcome.ABORTED) {
            save.keep(given, unstored);
        } else if (standing == null || !standing.hasFailed()) {
            save.keep(given, note.afterUnknownCommit(saved));
        }
    }

    private @Nullable PendingWrite failed(Object value, SentWrite sent, WriteOutcome.Status status) {
        // In a transaction, a failed command takes everything with it.
        if (status == WriteOutcome.Status.REFUSED || status == WriteOutcome.Status.MISSED || store.isInTransaction()) {
            checkpoint.setStored(false);
            return null;
        }
        checkpoint.setStored(true);
        Knowledge known = status == WriteOutcome.Status.CONCERN_UNMET ? Knowledge.APPLIED : Knowledge.NONE;
        PendingWrite note = new PendingWrite(sent, saved(value), checkpoint, known, null, null);
        note.show(false);
        save.keep(given, note);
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
            RawBsonDocument current = look(note);
            StoredState storedState = note.storedStateAfterError(current, hasEnded);
            note.show(storedState == StoredState.STORED);
            boolean stranger = hasEnded
                    && sent instanceof SentWrite.Insert insert
                    && insert.claim() == SentWrite.Claim.NONE
                    && current != null
                    && !current.equals(sent.outcome());
            if (stranger) {
                save.keep(given, null);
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
        BsonDocument content = save.isDoc() ? null : store.storedFormOf(given);
        return new PendingWrite.Saved(plan, id, versionBefore, value == given ? null : value, content);
    }
}
