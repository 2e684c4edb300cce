package dev.urva.mongo.internal.save;

import com.mongodb.TransactionOptions;
import com.mongodb.client.ClientSession;
import dev.urva.internal.change.UpdateEvidence;
import dev.urva.internal.lifecycle.Checkpoint;
import dev.urva.internal.plan.Plan;
import dev.urva.mongo.internal.store.Baselines;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.bson.BsonDocument;
import org.jspecify.annotations.Nullable;

/**
 * The note on a value's write until its outcome is certain. After a lost connection, or in a transaction that the caller runs,
 * that may be never. It must not refer to the value that it is kept under, which could then never be collected.
 */
final class PendingWrite {
    /** What a look at the stored document says about writes whose outcome was not seen. */
    enum StoredState {
        STORED,
        /** They were not stored, and it is safe to send them again. */
        NOT_STORED,
        UNKNOWN
    }

    /** What is known of a write apart from the look. */
    enum Knowledge {
        NONE,
        /** It had ended, and a look right afterwards found no sign of it. */
        MISSED,
        /** The server applied it in a transaction, which may or may not have committed. */
        STAGED,
        /** The server applied it, though it may have been rolled back since. */
        APPLIED
    }

    /**
     * The saved value, as far as a later save needs to know it.
     *
     * @param copy the value that the save returns, if that is not the one that it was given
     * @param content of a mapped object, the given one in stored form, by which later edits show
     */
    record Saved(
            Plan plan,
            @Nullable Object id,
            @Nullable Object versionBefore,
            @Nullable Object copy,
            @Nullable BsonDocument content) {
        boolean sendsAllFields() {
            return content != null && !Baselines.areKeptFor(plan);
        }

        Saved withoutCopy() {
            return new Saved(plan, id, versionBefore, null, content);
        }
    }

    /** Names one transaction of a session. */
    record TransactionMark(ClientSession session, long number, TransactionOptions options) {
        /** Returns the mark of the transaction that is running, or null if there is none. */
        static @Nullable TransactionMark of(@Nullable ClientSession session) {
            return session == null || !session.hasActiveTransaction()
                    ? null
                    : new TransactionMark(
                            session,
                            session.getServerSession().getTransactionNumber(),
                            session.getTransactionOptions());
        }

        boolean isRunningIn(@Nullable ClientSession current) {
            return current == session
                    && session.hasActiveTransaction()
                    && session.getServerSession().getTransactionNumber() == number;
        }

        /** Whether a commit is known to have been asked for: a session keeps a transaction's options after that, but not after an abort. */
        @SuppressWarnings("ReferenceEquality") // Each transaction has an object of its own.
        boolean hasReachedCommit() {
            try {
                return !session.hasActiveTransaction() && session.getTransactionOptions() == options;
            } catch (IllegalStateException abortedOrReused) {
                return false;
            }
        }
    }

    final SentWrite sent;
    final Saved saved;
    private final Checkpoint checkpoint;

    /** The value's write before this one in the same transaction. */
    private final @Nullable PendingWrite earlier;

    /** The transaction that the write is in; null if the caller was told of a failure. */
    private final @Nullable TransactionMark transaction;

    private Knowledge known;
    private boolean shownStored = true;

    PendingWrite(
            SentWrite sent,
            Saved saved,
            Checkpoint checkpoint,
            Knowledge known,
            @Nullable TransactionMark transaction,
            @Nullable PendingWrite earlier) {
        this.sent = sent;
        this.saved = saved;
        this.checkpoint = checkpoint;
        this.known = known;
        this.transaction = transaction;
        this.earlier = earlier;
    }

    boolean hasFailed() {
        return transaction == null;
    }

    /** Returns the note for a write whose commit failed without an answer. */
    PendingWrite afterUnknownCommit(Saved value) {
        PendingWrite failed = new PendingWrite(sent, value, checkpoint, known, null, earlier);
        failed.shownStored = shownStored;
        return failed;
    }

    boolean isRunningIn(@Nullable ClientSession session) {
        return transaction != null && transaction.isRunningIn(session);
    }

    /** Whether the value has been made into another document since, by changing or clearing its id. */
    boolean isAboutAnother(@Nullable Object id) {
        return !Objects.deepEquals(id, saved.id()) && (id != null || (shownStored && saved.copy() == null));
    }

    /** The value's first write in the transaction. */
    PendingWrite first() {
        return earlier == null ? this : oldestFirst().get(0);
    }

    private List<PendingWrite> oldestFirst() {
        List<PendingWrite> chain = new ArrayList<>();
        for (PendingWrite each = this; each != null; each = each.earlier) {
            chain.add(each);
        }
        Collections.reverse(chain);
        return chain;
    }

    /** Judges the value's writes in the transaction, which were stored together or not at all. */
    StoredState storedState(@Nullable BsonDocument current) {
        // Without a version, a record that was saved with no error claims no more than any other: the last save wins.
        if (!hasFailed() && saved.sendsAllFields() && saved.plan().spec.versionKey == null) {
            return areAbsent(current) ? StoredState.NOT_STORED : StoredState.STORED;
        }
        Knowledge now = transaction != null && transaction.hasReachedCommit() ? Knowledge.APPLIED : known;
        boolean wasAccepted = now == Knowledge.STAGED || now == Knowledge.APPLIED;
        if (first().sent instanceof SentWrite.Insert insert) {
            if (current == null) {
                // Inserting it again could undo a delete.
                return now == Knowledge.APPLIED ? StoredState.UNKNOWN : StoredState.NOT_STORED;
            }
            boolean mayClaimEqual = insert.claim() == SentWrite.Claim.FREE_ID || wasAccepted;
            boolean isOwn =
                    insert.claim() == SentWrite.Claim.OWN_ID || (mayClaimEqual && current.equals(sent.outcome()));
            return isOwn ? StoredState.STORED : StoredState.UNKNOWN;
        }
        if (current == null) {
            return StoredState.UNKNOWN;
        }
        UpdateEvidence evidence = evidence();
        if (evidence.areRuledOutBy(current) || (now == Knowledge.MISSED && evidence.areAbsentFrom(current))) {
            boolean mayRepeat = wasAccepted || ((SentWrite.Update) first().sent).isFenced();
            return mayRepeat ? StoredState.NOT_STORED : StoredState.UNKNOWN;
        }
        boolean isProven = evidence.showIn(current) && (wasAccepted || evidence.areConclusive());
        return isProven ? StoredState.STORED : StoredState.UNKNOWN;
    }

    /** Whether the document shows no sign of the writes. Long after them, that may also mean that someone undid them. */
    private boolean areAbsent(@Nullable BsonDocument current) {
        return first().sent instanceof SentWrite.Insert
                ? current == null
                : current != null && evidence().areAbsentFrom(current);
    }

    private UpdateEvidence evidence() {
        return UpdateEvidence.of(oldestFirst().stream()
                .map(each -> ((SentWrite.Update) each.sent).revision())
                .toList());
    }

    /** Takes in a look made right after the write ended in an error, when absence still means that it was not applied. */
    StoredState storedStateAfterError(@Nullable BsonDocument current, boolean hasEnded) {
        if (hasEnded && known == Knowledge.NONE && areAbsent(current)) {
            known = Knowledge.MISSED;
        }
        StoredState storedState = storedState(current);
        if (storedState == StoredState.STORED) {
            known = Knowledge.APPLIED;
        }
        return storedState;
    }

    /** Makes the value show the transaction's writes as stored, or as not stored. */
    void showAll(boolean stored) {
        List<PendingWrite> chain = oldestFirst();
        if (!stored) {
            Collections.reverse(chain);
        }
        chain.forEach(each -> each.show(stored));
    }

    void show(boolean stored) {
        if (shownStored != stored) {
            shownStored = stored;
            checkpoint.setStored(stored);
        }
    }
}
