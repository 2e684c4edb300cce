package dev.urva.mongo.internal.renew;

import com.mongodb.MongoWriteException;
import com.mongodb.WriteConcern;
import com.mongodb.client.model.Collation;
import dev.urva.error.LimitExceededException;
import dev.urva.error.UrvaException;
import dev.urva.internal.change.Step;
import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.track.Changes;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.send.WriteSender;
import dev.urva.mongo.internal.session.Transactions;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.BatchOutcome;
import dev.urva.mongo.internal.write.Match;
import dev.urva.mongo.internal.write.Operation;
import dev.urva.mongo.internal.write.Write;
import java.util.HashMap;
import java.util.LinkedHashMap;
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
    private final Settings settings;
    private @Nullable Boolean idsAreCollated;

    RewriteSender(Store<?> store, Settings given) {
        this.store = store;
        settings = given.keeping(Setting.TIME_LIMIT)
                .with(
                        Setting.WRITE_CONCERN,
                        store.wire(given).isAcknowledged()
                                ? given.get(Setting.WRITE_CONCERN)
                                : WriteConcern.ACKNOWLEDGED)
                .with(Setting.ORDERED, false);
    }

    /** Returns whether all are known to be stored. Those that the server refuses go to {@code refused}. */
    boolean send(List<Rewrite> rewrites, BiConsumer<Rewrite, RuntimeException> refused) {
        if (suitOneStatement(rewrites)) {
            try {
                return new WriteSender(store).send(together(rewrites)).modified() == rewrites.size();
            } catch (UrvaException | MongoWriteException stoppedByOne) {
                // Sent apart, each has an outcome of its own. Those that are written already miss.
            }
        }
        return sendApart(rewrites, refused);
    }

    /** An error would end a transaction, and an exact comparison cannot use a collated index. */
    private boolean suitOneStatement(List<Rewrite> rewrites) {
        if (rewrites.size() == 1
                || store.backend.server().isEmbedded()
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
        BsonDocument filter = Clauses.both(new BsonDocument(Plan.ID, new BsonDocument("$in", ids)), shardsOf(rewrites));
        // Text is compared exactly, whatever the collection's default collation is.
        Settings exact = settings.with(
                Setting.COLLATION, Collation.builder().locale("simple").build());
        return new Write(
                store.basePlan, exact, Match.of(filter, true, false), new Operation.Verbatim(Bsons.array(stage)));
    }

    private static BsonValue column(int index) {
        return Bsons.call("$arrayElemAt", new BsonString("$$row"), new BsonInt32(index));
    }

    private boolean sendApart(List<Rewrite> rewrites, BiConsumer<Rewrite, RuntimeException> refused) {
        Map<Integer, Write> writes = new LinkedHashMap<>();
        for (int index = 0; index < rewrites.size(); index++) {
            try {
                writes.put(index, alone(rewrites.get(index)));
            } catch (LimitExceededException e) {
                refused.accept(rewrites.get(index), e);
            }
        }
        BatchOutcome outcome = new BatchOutcome();
        new WriteSender(store).sendAll(writes, settings, outcome);
        outcome.throwIfEnded(false);
        outcome.failures().forEach((index, cause) -> refused.accept(rewrites.get(index), cause));
        return outcome.matched == writes.size();
    }

    /** A large document leaves room in its statement only for the differences, and the driver sends no replacement with a key like an operator's. */
    private Write alone(Rewrite rewrite) {
        Match match = Match.of(store.scope.keyOf(rewrite.before()).anySubtype(), false, false)
                .withPreconditions(new BsonDocument(), rewrite.before());
        if (rewrite.bytes() < Limits.DOCUMENT_BYTES / 2
                && rewrite.after().keySet().stream().noneMatch(key -> key.startsWith("$"))) {
            return new Write(store.basePlan, settings, match, new Operation.Replace(rewrite.after(), true));
        }
        BsonDocument update =
                Step.updateOf(Step.of(Changes.between(Bsons.tree(rewrite.before()), Bsons.tree(rewrite.after()))
                        .all()));
        Write write = new Write(store.basePlan, settings, match, new Operation.Verbatim(update));
        if (update.isEmpty() || !WriteSender.fitsOneCommand(write)) {
            throw new LimitExceededException(
                    "The document and its changes cannot be sent in one command of 16 MB; change it with updateOne",
                    null);
        }
        return write;
    }

    /** Reads the documents as they are now, by id. */
    Map<BsonValue, RawBsonDocument> current(List<Rewrite> rewrites) {
        Map<BsonValue, RawBsonDocument> found = new HashMap<>();
        store.wire(settings)
                .currentAll(rewrites.stream().map(Rewrite::id).toList(), rewrites.size(), shardsOf(rewrites))
                .forEach(stored -> found.put(stored.get(Plan.ID), stored));
        return found;
    }

    private BsonDocument shardsOf(List<Rewrite> rewrites) {
        return store.scope
                .shardKey()
                .ofAll(rewrites.stream().map(Rewrite::before).toList());
    }
}
