package dev.urva.mongo.internal.session;

import com.mongodb.MongoException;
import com.mongodb.MongoOperationTimeoutException;
import com.mongodb.client.ClientSession;

/** A transaction that a framework begins and ends. Its work cannot be run again, so there is one attempt. */
public final class ManagedTransaction extends Transaction {
    private static final int COMMIT_TRIES = 3;

    public ManagedTransaction(ClientSession session) {
        super(session);
    }

    /** Asks again where the answer is lost, which the server allows for. */
    public void commit() {
        for (int tries = 1; ; tries++) {
            try {
                session.commitTransaction();
                tell(Transactions.Outcome.COMMITTED);
                return;
            } catch (MongoException e) {
                boolean isUnknown = e.hasErrorLabel(MongoException.UNKNOWN_TRANSACTION_COMMIT_RESULT_LABEL);
                if (!isUnknown || tries == COMMIT_TRIES || e instanceof MongoOperationTimeoutException) {
                    tell(Transactions.isTransient(e) ? Transactions.Outcome.ABORTED : Transactions.Outcome.UNKNOWN);
                    throw e;
                }
            }
        }
    }

    /** Aborts it unless it has come to a commit, and closes its session. */
    public void close() {
        Interrupts.despite(session::close);
        tell(Transactions.Outcome.ABORTED);
    }
}
