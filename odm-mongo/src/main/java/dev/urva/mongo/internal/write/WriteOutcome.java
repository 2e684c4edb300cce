package dev.urva.mongo.internal.write;

import com.mongodb.MongoException;
import com.mongodb.MongoInterruptedException;
import com.mongodb.MongoOperationTimeoutException;
import com.mongodb.MongoSocketReadTimeoutException;
import com.mongodb.MongoTimeoutException;
import com.mongodb.MongoWriteConcernException;
import com.mongodb.MongoWriteException;
import com.mongodb.WriteConcernResult;
import com.mongodb.client.result.DeleteResult;
import com.mongodb.client.result.UpdateResult;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/**
 * What became of one write.
 *
 * @param matched how many documents it found, or deleted; negative if the server was not asked to answer
 * @param document what a write that returns its document has returned
 * @param error why it failed
 */
public record WriteOutcome(
        Status status,
        long matched,
        long modified,
        @Nullable BsonValue upsertedId,
        @Nullable RawBsonDocument document,
        @Nullable RuntimeException error) {
    public enum Status {
        WRITTEN,
        /** No document matched. */
        MISSED,
        /** It is certain that nothing was written. */
        REFUSED,
        /** The server applied it, though it may yet be rolled back. */
        CONCERN_UNMET,
        /** It may have been applied. */
        UNKNOWN
    }

    /** For a write that has no counts of its own: it was not answered, or it shared a command. */
    public static final WriteOutcome WRITTEN = new WriteOutcome(Status.WRITTEN, -1, -1, null, null, null);

    public static final WriteOutcome MISSED = of(0, 0, null);

    /** For an item of a batch that ended before it, or was taken back. */
    public static final WriteOutcome NOT_SENT = failed(Status.REFUSED, null);

    public static WriteOutcome of(long matched, long modified, @Nullable BsonValue upsertedId) {
        return new WriteOutcome(
                matched == 0 && upsertedId == null ? Status.MISSED : Status.WRITTEN,
                matched,
                modified,
                upsertedId,
                null,
                null);
    }

    public static WriteOutcome returning(@Nullable RawBsonDocument document) {
        return new WriteOutcome(Status.WRITTEN, -1, -1, null, document, null);
    }

    public static WriteOutcome failed(Status status, @Nullable RuntimeException error) {
        return new WriteOutcome(status, 0, 0, null, null, error);
    }

    /** Reads from an error whether its write was applied. */
    public static WriteOutcome of(RuntimeException error) {
        if (mayStillArrive(error)) {
            return failed(Status.UNKNOWN, error);
        }
        // After a plain timeout, the driver has found no server or connection to send it on.
        if (!(error instanceof MongoException)
                || error instanceof MongoWriteException
                || error instanceof MongoTimeoutException) {
            return failed(Status.REFUSED, error);
        }
        WriteConcernResult result = error instanceof MongoWriteConcernException unmet ? unmet.getWriteResult() : null;
        return failed(
                result != null && result.wasAcknowledged() && result.getCount() > 0
                        ? Status.CONCERN_UNMET
                        : Status.UNKNOWN,
                error);
    }

    /** Whether the client stopped waiting, so that the server may apply the write later. */
    public static boolean mayStillArrive(RuntimeException error) {
        return (error instanceof MongoException failure
                        && failure.hasErrorLabel(MongoException.UNKNOWN_TRANSACTION_COMMIT_RESULT_LABEL))
                || error instanceof MongoOperationTimeoutException
                || error instanceof MongoSocketReadTimeoutException
                || error instanceof MongoInterruptedException;
    }

    public boolean isWritten() {
        return status == Status.WRITTEN;
    }

    public boolean isApplied() {
        return isWritten() || status == Status.CONCERN_UNMET;
    }

    public WriteOutcome orThrow() {
        if (error != null) {
            throw error;
        }
        return this;
    }

    public UpdateResult asUpdateResult() {
        return orThrow().matched < 0
                ? UpdateResult.unacknowledged()
                : UpdateResult.acknowledged(matched, modified, upsertedId);
    }

    public DeleteResult asDeleteResult() {
        return orThrow().matched < 0 ? DeleteResult.unacknowledged() : DeleteResult.acknowledged(matched);
    }
}
