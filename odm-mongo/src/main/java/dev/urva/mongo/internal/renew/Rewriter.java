package dev.urva.mongo.internal.renew;

import static java.util.Objects.requireNonNull;

import com.mongodb.MongoWriteException;
import com.mongodb.client.model.Collation;
import dev.urva.error.LimitExceededException;
import dev.urva.error.UrvaException;
import dev.urva.internal.change.Step;
import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.track.Changes;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.send.Retries;
import dev.urva.mongo.internal.send.WriteSender;
import dev.urva.mongo.internal.settings.MigrationProgress;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Cursor;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.BatchOutcome;
import dev.urva.mongo.internal.write.Match;
import dev.urva.mongo.internal.write.Operation;
import dev.urva.mongo.internal.write.Write;
import dev.urva.mongo.internal.write.WriteOutcome;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.function.Function;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/**
 * Streams the matches of a filter, and replaces each by what a function makes of it, on condition that it is unchanged. One that changes
 * meanwhile is read and made again. The listeners in the settings hear of its progress and its failures.
 */
public final class Rewriter {
    private static final int CHUNK = 1000;
    private static final int CHUNK_BYTES = 1 << 20;
    private static final BsonString ROOT = new BsonString("$$ROOT");

    /** A stored document, and what is to take its place if it is still just that. */
    private record Rewrite(RawBsonDocument before, RawBsonDocument after, BsonValue id) {
        int bytes() {
            return before.getByteLength() + after.getByteLength();
        }
    }

    private final Store<?> store;
    private final Settings settings;
    private final Settings sending;
    private final Function<RawBsonDocument, @Nullable RawBsonDocument> function;
    private final List<MigrationProgress.Failure> failures = new ArrayList<>();
    private long examined;
    private long written;
    private long failed;
    private @Nullable Boolean idsAreCollated;

    /** The function returns null if there is nothing to write. The write concern must ask for an answer. */
    public Rewriter(Store<?> store, Settings settings, Function<RawBsonDocument, @Nullable RawBsonDocument> function) {
        this.store = store;
        this.settings = settings;
        this.function = function;
        sending = settings.keeping(Setting.TIME_LIMIT, Setting.WRITE_CONCERN).with(Setting.ORDERED, false);
    }

    public MigrationProgress run(BsonDocument filter) {
        try (Cursor<RawBsonDocument> matches =
                store.driver(settings.with(Setting.SORT, null)).matches(filter).cursor(CHUNK)) {
            for (List<RawBsonDocument> chunk = next(matches); !chunk.isEmpty(); chunk = next(matches)) {
                rewrite(chunk);
                examined += chunk.size();
                MigrationProgress progress = progress(false);
                settings.get(Setting.ON_PROGRESS).accept(progress);
                if (settings.get(Setting.STOP_WHEN).test(progress)) {
                    return progress(matches.next(1).isEmpty());
                }
            }
        }
        return progress(true);
    }

    private MigrationProgress progress(boolean isComplete) {
        return new MigrationProgress(examined, written, failed, List.copyOf(failures), isComplete);
    }

    private static List<RawBsonDocument> next(Cursor<RawBsonDocument> matches) {
        List<RawBsonDocument> chunk = new ArrayList<>();
        int bytes = 0;
        while (chunk.size() < CHUNK && bytes < CHUNK_BYTES && chunk.addAll(matches.next(1))) {
            bytes += chunk.get(chunk.size() - 1).getByteLength();
        }
        return chunk;
    }

    private void rewrite(List<RawBsonDocument> chunk) {
        // The rewrites that have neither been stored nor failed.
        List<Rewrite> open = new ArrayList<>();
        chunk.forEach(stored -> add(stored, open));
        Retries retries = new Retries(store);
        while (!open.isEmpty() && !settings.get(Setting.DRY_RUN) && !send(open)) {
            boolean mayTryAgain = retries.pauseAfterMiss();
            readAgain(open);
            if (!mayTryAgain) {
                open.forEach(each -> fail(each.id(), retries.conflictOn(each.id())));
                return;
            }
        }
        written += open.size();
    }

    /** Returns whether the document needs nothing. */
    private boolean add(RawBsonDocument stored, List<Rewrite> open) {
        BsonValue id = requireNonNull(stored.get(Plan.ID));
        try {
            RawBsonDocument after = function.apply(stored);
            return after == null || !open.add(new Rewrite(stored, after, id));
        } catch (CancellationException e) {
            throw e;
        } catch (RuntimeException e) {
            fail(id, e);
            return false;
        }
    }

    private void fail(BsonValue id, RuntimeException cause) {
        MigrationProgress.Failure failure = new MigrationProgress.Failure(Bsons.plain(id), cause);
        if (failed++ < Limits.ERRORS) {
            failures.add(failure);
        }
        settings.get(Setting.ON_FAILURE).accept(failure);
    }

    /** A document that needs nothing now was written, whatever has been done to it since. */
    private void readAgain(List<Rewrite> open) {
        List<Rewrite> sent = List.copyOf(open);
        Map<BsonValue, RawBsonDocument> current = new HashMap<>();
        store.driver(sending)
                .currentAll(Bsons.map(sent, Rewrite::id), sent.size(), shardsOf(sent))
                .forEach(stored -> current.put(stored.get(Plan.ID), stored));
        open.clear();
        for (Rewrite each : sent) {
            RawBsonDocument now = current.get(each.id());
            if (now != null && (Bsons.areEqual(now, each.after()) || add(now, open))) {
                written++;
            }
        }
    }

    /** Returns whether all are known to be stored. Those that the server refuses fail, and are taken out. */
    private boolean send(List<Rewrite> rewrites) {
        if (suitOneStatement(rewrites)) {
            try {
                return new WriteSender(store).send(together(rewrites)).modified() == rewrites.size();
            } catch (UrvaException | MongoWriteException stoppedByOne) {
                // Sent apart, each has an outcome of its own. Those that are written already miss.
            }
        }
        return sendApart(rewrites);
    }

    /** An error would end a transaction, and an exact comparison cannot use a collated index. */
    private boolean suitOneStatement(List<Rewrite> rewrites) {
        if (rewrites.size() == 1
                || store.backend.server().isEmbedded()
                || store.isInTransaction()
                || rewrites.stream().mapToLong(Rewrite::bytes).sum() > Limits.DOCUMENT_BYTES / 2) {
            return false;
        }
        if (rewrites.stream().noneMatch(each -> Bsons.holdsText(each.id()))) {
            return true;
        }
        if (idsAreCollated == null) {
            idsAreCollated = store.indexes.catalog.mayHaveDefaultCollation();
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
        BsonDocument filter = Clauses.both(Clauses.in(Plan.ID, ids), shardsOf(rewrites));
        // Text is compared exactly, whatever the collection's default collation is.
        Settings exact = sending.with(
                Setting.COLLATION, Collation.builder().locale("simple").build());
        return new Write(
                store.basePlan, exact, Match.of(filter, true, false), new Operation.Verbatim(Bsons.array(stage)));
    }

    private static BsonValue column(int index) {
        return Bsons.call("$arrayElemAt", new BsonString("$$row"), new BsonInt32(index));
    }

    private boolean sendApart(List<Rewrite> rewrites) {
        Map<Integer, Write> writes = new LinkedHashMap<>();
        BatchOutcome outcome = new BatchOutcome();
        for (int index = 0; index < rewrites.size(); index++) {
            try {
                writes.put(index, alone(rewrites.get(index)));
            } catch (LimitExceededException e) {
                outcome.items.put(index, WriteOutcome.of(e));
            }
        }
        new WriteSender(store).sendAll(writes, sending, outcome);
        outcome.throwIfEnded(false);
        int removed = 0;
        for (Map.Entry<Integer, RuntimeException> refusal : outcome.failures().entrySet()) {
            fail(rewrites.remove(refusal.getKey() - removed++).id(), refusal.getValue());
        }
        return outcome.matched == rewrites.size();
    }

    /** A large document leaves room in its statement only for the differences, and the driver sends no replacement with a key like an operator's. */
    private Write alone(Rewrite rewrite) {
        Match match = Match.of(store.scope.keyOf(rewrite.before()).anySubtype(), false, false)
                .withPreconditions(new BsonDocument(), rewrite.before());
        if (rewrite.bytes() < Limits.DOCUMENT_BYTES / 2
                && rewrite.after().keySet().stream().noneMatch(key -> key.startsWith("$"))) {
            return new Write(store.basePlan, sending, match, new Operation.Replace(rewrite.after(), true));
        }
        BsonDocument update =
                Step.updateOf(Step.of(Changes.between(Bsons.tree(rewrite.before()), Bsons.tree(rewrite.after()))));
        Write write = new Write(store.basePlan, sending, match, new Operation.Verbatim(update));
        if (update.isEmpty() || !WriteSender.fitsOneCommand(write)) {
            throw new LimitExceededException(
                    "The document and its changes cannot be sent in one command of 16 MB; change it with updateOne",
                    null);
        }
        return write;
    }

    private BsonDocument shardsOf(List<Rewrite> rewrites) {
        return store.scope.shardKeyOf(rewrites.stream().map(Rewrite::before).toList());
    }
}
