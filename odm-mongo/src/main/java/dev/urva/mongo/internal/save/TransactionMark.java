package dev.urva.mongo.internal.save;

import com.mongodb.TransactionOptions;
import com.mongodb.client.ClientSession;
import org.jspecify.annotations.Nullable;

/** Names one transaction of a session. */
record TransactionMark(ClientSession session, long number, TransactionOptions options) {
    /** Returns the mark of the transaction that is running, or null if there is none. */
    static @Nullable TransactionMark of(@Nullable ClientSession session) {
        return session == null || !session.hasActiveTransaction()
                ? null
                : new TransactionMark(
                        session, session.getServerSession().getTransactionNumber(), session.getTransactionOptions());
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
