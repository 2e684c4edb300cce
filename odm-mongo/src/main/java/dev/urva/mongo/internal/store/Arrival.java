package dev.urva.mongo.internal.store;

import com.mongodb.MongoBulkWriteException;
import com.mongodb.MongoException;
import com.mongodb.MongoInterruptedException;
import com.mongodb.MongoOperationTimeoutException;
import com.mongodb.MongoSocketReadTimeoutException;
import com.mongodb.MongoTimeoutException;
import com.mongodb.MongoWriteConcernException;
import com.mongodb.MongoWriteException;
import com.mongodb.WriteConcernResult;

/** What an error says about whether its write was applied. */
public enum Arrival {
    REFUSED,
    /** The server applied it, though it may yet be rolled back. */
    APPLIED,
    /** It may have been applied. */
    OPEN,
    /** It may have been applied, or be applied later: the client stopped waiting. */
    UNDER_WAY;

    public static Arrival of(RuntimeException error) {
        if (!(error instanceof MongoException failure) || error instanceof MongoWriteException) {
            return REFUSED;
        }
        if (failure.hasErrorLabel(MongoException.UNKNOWN_TRANSACTION_COMMIT_RESULT_LABEL)
                || error instanceof MongoOperationTimeoutException
                || error instanceof MongoSocketReadTimeoutException
                || error instanceof MongoInterruptedException) {
            return UNDER_WAY;
        }
        // The driver found no server or connection to send it on.
        if (error instanceof MongoTimeoutException) {
            return REFUSED;
        }
        WriteConcernResult result = error instanceof MongoWriteConcernException unmet ? unmet.getWriteResult() : null;
        return result != null && result.wasAcknowledged() && result.getCount() > 0 ? APPLIED : OPEN;
    }

    /** The same for one item of a batch, whose earlier parts may have been sent before the one that failed. */
    public static Arrival ofItem(RuntimeException error, int index, boolean ordered) {
        if (!(error instanceof MongoBulkWriteException bulk)) {
            return OPEN;
        }
        boolean refused = bulk.getWriteErrors().stream()
                .anyMatch(each -> each.getIndex() == index || (ordered && each.getIndex() < index));
        return refused ? REFUSED : APPLIED;
    }
}
