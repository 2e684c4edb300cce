package dev.urva.mongo.internal.send;

import static dev.urva.mongo.internal.settings.Setting.ORDERED;
import static java.util.Objects.requireNonNull;

import com.mongodb.MongoBulkWriteException;
import com.mongodb.MongoException;
import com.mongodb.MongoWriteConcernException;
import com.mongodb.bulk.BulkWriteError;
import com.mongodb.bulk.BulkWriteResult;
import com.mongodb.client.ClientSession;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.BulkWriteOptions;
import com.mongodb.client.model.WriteModel;
import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.session.Transactions;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.DriverCalls;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.BatchOutcome;
import dev.urva.mongo.internal.write.Write;
import dev.urva.mongo.internal.write.WriteOutcome;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonMaximumSizeExceededException;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** The send step: hands writes to the driver, translates its errors, and says what became of each. */
public record WriteSender(Store<?> store) {
    /** InvalidIdField and ImmutableField, with which the server refuses the insert of an update that is to fail on a miss. */
    private static final Set<Integer> REFUSED_ID = Set.of(53, 66);

    private static final int FILTERS_PER_QUERY = 1000;

    /** Whether a write's conditions and its change are together within the size of one command. */
    public static boolean fitsOneCommand(Write write) {
        BsonDocument unchanged = write.match().unchanged();
        return (unchanged == null && write.match().preconditions().isEmpty())
                || sizeOf(write.filter())
                                + sizeOf(unchanged)
                                + sizeOf(write.operation().body())
                        < Limits.DOCUMENT_BYTES;
    }

    private static int sizeOf(@Nullable BsonValue part) {
        return part == null
                ? 0
                : Bsons.bytes(part instanceof BsonDocument document ? document : new BsonDocument("", part))
                        .remaining();
    }

    /** Sends one write, and throws if it fails. */
    public WriteOutcome send(Write write) {
        if (write.projection() != null) {
            return call(write.settings(), (collection, session) -> {
                RawBsonDocument document = new DriverRequests(store, write).findAndModify(collection, session);
                return document == null && !write.upsert() ? WriteOutcome.MISSED : WriteOutcome.returning(document);
            });
        }
        BulkWriteResult result = call(write.settings(), (collection, session) -> {
            try {
                return bulkWrite(collection, session, List.of(DriverRequests.modelOf(store, write, false)), true);
            } catch (MongoBulkWriteException e) {
                throw ServerErrors.ofOnlyItem(e);
            }
        });
        return !result.wasAcknowledged() || result.getInsertedCount() > 0
                ? WriteOutcome.WRITTEN
                : WriteOutcome.of(
                        result.getMatchedCount() + result.getDeletedCount(),
                        result.getModifiedCount(),
                        result.getUpserts().isEmpty()
                                ? null
                                : result.getUpserts().get(0).getId());
    }

    /**
     * Sends writes in as few commands as the driver can. The server counts matches only in sum, so a miss is told apart only for the
     * write of a known document, where it also ends an ordered batch.
     *
     * @return whether the server applied them all
     */
    public boolean sendAll(Map<Integer, Write> writes, Settings settings, BatchOutcome outcome) {
        boolean inTransaction = store.isInTransaction();
        Set<Integer> outdated = inTransaction ? outdatedAmong(writes) : Set.of();
        List<Integer> indexes = new ArrayList<>(writes.size());
        List<WriteModel<RawBsonDocument>> models = new ArrayList<>(writes.size());
        for (Map.Entry<Integer, Write> item : writes.entrySet()) {
            if (outdated.contains(item.getKey())) {
                outcome.items.put(item.getKey(), WriteOutcome.MISSED);
                if (settings.get(ORDERED)) {
                    break;
                }
                continue;
            }
            indexes.add(item.getKey());
            models.add(DriverRequests.modelOf(store, item.getValue(), !inTransaction));
        }
        try {
            if (!models.isEmpty()) {
                count(
                        call(
                                settings,
                                (collection, session) -> bulkWrite(collection, session, models, settings.get(ORDERED))),
                        indexes,
                        WriteOutcome.WRITTEN,
                        outcome);
            }
            return outdated.isEmpty();
        } catch (RuntimeException e) {
            if (e instanceof MongoBulkWriteException bulk && !Transactions.isTransient(e)) {
                recordErrors(bulk, writes, indexes, settings.get(ORDERED), outcome);
                return outdated.isEmpty() && bulk.getWriteErrors().isEmpty();
            }
            // The driver may have split them, and sent some parts before the one that failed.
            indexes.forEach(index -> outcome.items.put(index, WriteOutcome.failed(WriteOutcome.Status.UNKNOWN, e)));
            outcome.error = e;
            return false;
        }
    }

    private void recordErrors(
            MongoBulkWriteException bulk,
            Map<Integer, Write> writes,
            List<Integer> indexes,
            boolean ordered,
            BatchOutcome outcome) {
        List<BulkWriteError> errors = bulk.getWriteErrors();
        MongoWriteConcernException unmet = ServerErrors.unmetConcern(bulk, null);
        if (unmet != null) {
            outcome.unmetConcern = unmet;
            // The driver's own exception quotes the values of failed items, so it is passed on only if there are none.
            outcome.concernError = errors.isEmpty() ? bulk : unmet;
        }
        count(
                bulk.getWriteResult(),
                ordered && !errors.isEmpty() ? indexes.subList(0, errors.get(0).getIndex()) : indexes,
                unmet == null ? WriteOutcome.WRITTEN : WriteOutcome.failed(WriteOutcome.Status.CONCERN_UNMET, unmet),
                outcome);
        for (BulkWriteError error : errors) {
            int index = indexes.get(error.getIndex());
            RuntimeException cause = ServerErrors.ofItem(store.indexes, bulk, error);
            Write write = requireNonNull(writes.get(index));
            boolean missed = write.isEdit() && REFUSED_ID.contains(error.getCode()) && !store.isInTransaction();
            outcome.items.put(
                    index, missed ? WriteOutcome.MISSED : WriteOutcome.failed(WriteOutcome.Status.REFUSED, cause));
        }
    }

    private static void count(
            BulkWriteResult result, List<Integer> attempted, WriteOutcome each, BatchOutcome outcome) {
        attempted.forEach(index -> outcome.items.put(index, each));
        if (result.wasAcknowledged()) {
            outcome.inserted += result.getInsertedCount();
            outcome.matched += result.getMatchedCount();
            outcome.modified += result.getModifiedCount();
            outcome.deleted += result.getDeletedCount();
            result.getUpserts()
                    .forEach(upsert -> outcome.items.put(
                            attempted.get(upsert.getIndex()),
                            new WriteOutcome(each.status(), 0, 0, upsert.getId(), null, each.error())));
        }
    }

    /** In a transaction an error would end it. But what a read finds there still holds for the write, or that fails. */
    private Set<Integer> outdatedAmong(Map<Integer, Write> writes) {
        Set<Integer> outdated = new HashSet<>();
        Map<BsonValue, Integer> byId = new HashMap<>();
        List<BsonDocument> filters = new ArrayList<>();
        writes.forEach((index, write) -> {
            // A second write of one document finds what the first has left, so it counts as outdated.
            if (write.isEdit()
                    && outdated.add(index)
                    && byId.putIfAbsent(requireNonNull(write.match().key()).id(), index) == null) {
                filters.add(new DriverRequests(store, write).filter);
            }
        });
        for (int from = 0; from < filters.size(); from += FILTERS_PER_QUERY) {
            List<BsonDocument> some = filters.subList(from, Math.min(filters.size(), from + FILTERS_PER_QUERY));
            store.driver(store.settings())
                    .matches(new BsonDocument("$or", new BsonArray(some)))
                    .onlyIds()
                    .list(some.size() + 1)
                    .forEach(stored -> outdated.remove(byId.get(stored.get(Plan.ID))));
        }
        return outdated;
    }

    private static BulkWriteResult bulkWrite(
            MongoCollection<RawBsonDocument> to,
            @Nullable ClientSession session,
            List<WriteModel<RawBsonDocument>> models,
            boolean ordered) {
        BulkWriteOptions options = new BulkWriteOptions().ordered(ordered);
        return session == null ? to.bulkWrite(models, options) : to.bulkWrite(session, models, options);
    }

    private <R> R call(Settings settings, DriverCalls.Call<R> call) {
        try {
            return store.driver(settings).write(call);
        } catch (BsonMaximumSizeExceededException e) {
            throw Limits.documentTooLarge(e);
        } catch (MongoException e) {
            RuntimeException failure = ServerErrors.translate(store.indexes, e);
            // Were the error swallowed, the commit would be retried, or store a write that seemed to fail.
            store.backend.transactions().doomOwn(store.session(), ServerErrors.firstOf(store.indexes, failure));
            throw failure;
        }
    }
}
