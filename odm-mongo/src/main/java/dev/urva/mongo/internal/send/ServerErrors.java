package dev.urva.mongo.internal.send;

import static java.util.Objects.requireNonNull;

import com.mongodb.ErrorCategory;
import com.mongodb.MongoBulkWriteException;
import com.mongodb.MongoCommandException;
import com.mongodb.MongoException;
import com.mongodb.MongoServerException;
import com.mongodb.MongoWriteConcernException;
import com.mongodb.MongoWriteException;
import com.mongodb.WriteConcernResult;
import com.mongodb.WriteError;
import com.mongodb.bulk.BulkWriteError;
import com.mongodb.bulk.BulkWriteResult;
import com.mongodb.bulk.WriteConcernError;
import dev.urva.error.StrictModeException;
import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.Plan;
import dev.urva.mongo.internal.index.IndexKeeper;
import dev.urva.mongo.internal.index.ServerRejection;
import dev.urva.mongo.internal.session.Transactions;
import java.util.Set;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Translates the few driver errors that have a meaning in the schema's terms. */
final class ServerErrors {
    private static final int IMMUTABLE_FIELD = 66;
    private static final int DOCUMENT_FAILED_VALIDATION = 121;
    private static final Set<Integer> TOO_LARGE = Set.of(10334, 17419, 17420);

    private ServerErrors() {}

    static RuntimeException translate(IndexKeeper indexes, MongoException error) {

        // Wrapping a transient error would stop the transaction's retry; a batch's errors are translated one by one.
        if (Transactions.isTransient(error)
                || error instanceof MongoBulkWriteException
                || !(error instanceof MongoServerException server)) {
            return error;
        }
        if (ErrorCategory.fromErrorCode(server.getCode()) == ErrorCategory.DUPLICATE_KEY) {
            return indexes.violation(server);
        }
        if (server.getCode() == DOCUMENT_FAILED_VALIDATION) {
            BsonDocument details = server instanceof MongoWriteException write
                    ? write.getError().getDetails()
                    : server instanceof MongoCommandException command
                            ? command.getResponse().getDocument("errInfo", new BsonDocument())
                            : new BsonDocument();
            return ServerRejection.translate(indexes.plan, details);
        }
        if (server.getCode() == IMMUTABLE_FIELD
                && String.valueOf(server.getMessage()).contains("'_id'")) {
            RuntimeException refusal = new StrictModeException(Plan.ID, "is the document's id, which cannot change");
            refusal.addSuppressed(server);
            return refusal;
        }
        return TOO_LARGE.contains(server.getCode()) ? Limits.documentTooLarge(error) : error;
    }

    /** Returns the error that an item of a batch would have met alone. */
    static RuntimeException ofItem(IndexKeeper indexes, MongoBulkWriteException batch, BulkWriteError error) {
        return translate(indexes, new MongoWriteException(error, batch.getServerAddress(), batch.getErrorLabels()));
    }

    /** Returns the driver's exception for a write that was sent alone. */
    static MongoException ofOnlyItem(MongoBulkWriteException batch) {
        if (!batch.getWriteErrors().isEmpty()) {
            return new MongoWriteException(
                    new WriteError(batch.getWriteErrors().get(0)), batch.getServerAddress(), batch.getErrorLabels());
        }
        BulkWriteResult result = batch.getWriteResult();
        int count = result.getInsertedCount()
                + result.getMatchedCount()
                + result.getDeletedCount()
                + result.getUpserts().size();
        BsonValue upserted = result.getUpserts().isEmpty()
                ? null
                : result.getUpserts().get(0).getId();
        return requireNonNull(
                unmetConcern(batch, WriteConcernResult.acknowledged(count, result.getMatchedCount() > 0, upserted)));
    }

    static @Nullable MongoWriteConcernException unmetConcern(
            MongoBulkWriteException batch, @Nullable WriteConcernResult result) {
        WriteConcernError unmet = batch.getWriteConcernError();
        return unmet == null
                ? null
                : new MongoWriteConcernException(unmet, result, batch.getServerAddress(), batch.getErrorLabels());
    }

    /** Returns an error that is fit to show: the driver's own for a batch quotes the values of its failed items. */
    static RuntimeException firstOf(IndexKeeper indexes, RuntimeException error) {
        return error instanceof MongoBulkWriteException batch
                        && !batch.getWriteErrors().isEmpty()
                ? ofItem(indexes, batch, batch.getWriteErrors().get(0))
                : error;
    }
}
