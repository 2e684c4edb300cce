package dev.urva.mongo.internal.migrate;

import static dev.urva.mongo.internal.settings.Setting.COLLATION;
import static dev.urva.mongo.internal.settings.Setting.ORDERED;
import static dev.urva.mongo.internal.settings.Setting.TIME_LIMIT;
import static dev.urva.mongo.internal.settings.Setting.WRITE_CONCERN;

import com.mongodb.MongoBulkWriteException;
import com.mongodb.MongoWriteException;
import com.mongodb.WriteConcern;
import com.mongodb.bulk.BulkWriteError;
import com.mongodb.client.model.Collation;
import com.mongodb.client.model.WriteModel;
import dev.urva.error.LimitExceededException;
import dev.urva.error.UrvaException;
import dev.urva.internal.change.Step;
import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.track.Changes;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.session.Transactions;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.ServerErrors;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.store.Wire;
import dev.urva.mongo.internal.store.Write;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** Sends rewrites, each on condition that its document is unchanged. */
final class RewriteSender {
    private static final BsonString ROOT = new BsonString("$$ROOT");

    private final Store<?> store;
    private final Wire<?> wire;

    /** Compares text exactly, whatever the collection's default is. */
    private final Wire<?> exact;

    private @Nullable Boolean idsAreCollated;

    RewriteSender(Store<?> store, Settings given) {
        this.store = store;
        wire = store.wire(settings(given, null));
        exact = store.wire(settings(given, Collation.builder().locale("simple").build()));
    }

    private Settings settings(Settings given, @Nullable Collation collation) {
        return given.keeping(TIME_LIMIT)
                .with(
                        WRITE_CONCERN,
                        store.wire(given).isAcknowledged() ? given.get(WRITE_CONCERN) : WriteConcern.ACKNOWLEDGED)
                .with(ORDERED, false)
                .with(COLLATION, collation);
    }

    /** Returns whether all are known to be stored. Those that the server refuses go to {@code refused}. */
    boolean send(List<Rewrite> rewrites, BiConsumer<Rewrite, RuntimeException> refused) {
        if (suitOneStatement(rewrites)) {
            try {
                return exact.update(together(rewrites)).getModifiedCount() == rewrites.size();
            } catch (UrvaException | MongoWriteException stoppedByOne) {
                // Sent apart, each has an outcome of its own. Those that are written already miss.
            }
        }
        return sendApart(rewrites, refused);
    }

    /** An error would end a transaction, and an exact comparison cannot use a collated index. */
    private boolean suitOneStatement(List<Rewrite> rewrites) {
        if (rewrites.size() == 1
                || !store.backend.server().hasPipelineUpdates()
                || Transactions.isActive(store.session())
                || rewrites.stream().mapToLong(Rewrite::bytes).sum() > Limits.DOCUMENT_BYTES / 2) {
            return false;
        }
        if (rewrites.stream().noneMatch(each -> Bsons.holdsText(each.id()))) {
            return true;
        }
        if (idsAreCollated == null) {
            idsAreCollated = store.indexes.catalog().mayHaveDefaultCollation();
        }
        return !idsAreCollated;
    }

    /** The server plans each conditional statement anew, which costs more than the write. So one statement looks each document up in a table. */
    private Write together(List<Rewrite> rewrites) {
        BsonArray ids = Bsons.map(rewrites, Rewrite::id);
        BsonValue row = Bsons.call(
                "$arrayElemAt",
                Bsons.literal(Bsons.map(rewrites, each -> Bsons.array(each.before(), each.after()))),
                Bsons.call("$indexOfArray", Bsons.literal(ids), new BsonString("$_id")));
        BsonValue choice = Bsons.call("$cond", Bsons.call("$eq", ROOT, column(0)), column(1), ROOT);
        BsonDocument stage = new BsonDocument(
                "$replaceWith",
                new BsonDocument("$let", new BsonDocument("vars", new BsonDocument("row", row)).append("in", choice)));
        return new Write(
                Clauses.both(new BsonDocument(Plan.ID, new BsonDocument("$in", ids)), shardsOf(rewrites)),
                Bsons.array(stage),
                false,
                List.of(),
                false,
                true,
                Write.Checks.NONE);
    }

    private static BsonValue column(int index) {
        return Bsons.call("$arrayElemAt", new BsonString("$$row"), new BsonInt32(index));
    }

    private boolean sendApart(List<Rewrite> rewrites, BiConsumer<Rewrite, RuntimeException> refused) {
        List<Rewrite> sent = new ArrayList<>();
        List<WriteModel<RawBsonDocument>> models = new ArrayList<>();
        for (Rewrite each : rewrites) {
            try {
                models.add(wire.modelOf(alone(each)));
                sent.add(each);
            } catch (LimitExceededException e) {
                refused.accept(each, e);
            }
        }
        try {
            return sent.isEmpty() || wire.bulk(models).getMatchedCount() == sent.size();
        } catch (MongoBulkWriteException e) {
            if (Transactions.isTransient(e) || e.getWriteConcernError() != null) {
                throw e;
            }
            for (BulkWriteError error : e.getWriteErrors()) {
                RuntimeException cause = ServerErrors.ofItem(store.indexes, e, error);
                if (!(cause instanceof MongoWriteException plain
                        && store.backend.unchanged().learnsFrom(plain))) {
                    refused.accept(sent.get(error.getIndex()), cause);
                }
            }
            return false;
        }
    }

    /** A large document leaves room in its statement only for the differences, and the driver sends no replacement with a key like an operator's. */
    private Write alone(Rewrite rewrite) {
        BsonDocument filter = new BsonDocument(Plan.ID, Clauses.exactly(rewrite.id()));
        filter.putAll(store.shardKey.of(rewrite.before()));
        filter.putAll(store.backend.unchanged().as(rewrite.before()));
        if (rewrite.bytes() < Limits.DOCUMENT_BYTES / 2
                && rewrite.after().keySet().stream().noneMatch(key -> key.startsWith("$"))) {
            return new Write(filter, rewrite.after(), true, List.of(), false, false, Write.Checks.NONE);
        }
        BsonDocument update =
                Step.updateOf(Step.of(Changes.between(Bsons.tree(rewrite.before()), Bsons.tree(rewrite.after()))
                        .all()));
        if (update.isEmpty()
                || Bsons.bytes(filter).remaining() + Bsons.bytes(update).remaining() >= Limits.DOCUMENT_BYTES) {
            throw new LimitExceededException(
                    "The document and its changes cannot be sent in one command of 16 MB; change it with updateOne",
                    null);
        }
        return Write.of(filter, update);
    }

    /** Reads the documents as they are now, by id. */
    Map<BsonValue, RawBsonDocument> current(List<Rewrite> rewrites) {
        Map<BsonValue, RawBsonDocument> found = new HashMap<>();
        wire.currentAll(rewrites.stream().map(Rewrite::id).toList(), shardsOf(rewrites))
                .forEach(stored -> found.put(stored.get(Plan.ID), stored));
        return found;
    }

    private BsonDocument shardsOf(List<Rewrite> rewrites) {
        return store.shardKey.paths().isEmpty()
                ? new BsonDocument()
                : store.shardKey.fixedBy(rewrites.stream()
                        .map(each -> store.shardKey.of(each.before()))
                        .toList());
    }
}
