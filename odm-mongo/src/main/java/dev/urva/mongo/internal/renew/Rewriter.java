package dev.urva.mongo.internal.renew;

import static dev.urva.mongo.internal.settings.Setting.DRY_RUN;
import static java.util.Objects.requireNonNull;

import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.send.Retries;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Cursor;
import dev.urva.mongo.internal.store.Store;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CancellationException;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** Streams the matches of a filter, and replaces each by what a job makes of it. One that changes meanwhile is read and made again. */
public record Rewriter(Store<?> store, Settings settings, Job job) {
    private static final int CHUNK = 1000;
    private static final int CHUNK_BYTES = 1 << 20;

    /** What to make of each document. It hears of each outcome once. */
    public interface Job {
        /** Returns null if there is nothing to write. */
        @Nullable
        RawBsonDocument rewritten(RawBsonDocument stored);

        void written(int count);

        void failed(BsonValue id, RuntimeException cause);

        /** Asked after each chunk, with the number of documents in it. */
        boolean goesOn(int examined);
    }

    /** Returns whether it came to the end. */
    public boolean run(BsonDocument filter) {
        RewriteSender sender = new RewriteSender(store, settings);
        try (Cursor<RawBsonDocument> matches =
                store.wire(settings.with(Setting.SORT, null)).matches(filter).cursor(CHUNK)) {
            for (List<RawBsonDocument> chunk = next(matches); !chunk.isEmpty(); chunk = next(matches)) {
                rewrite(chunk, sender);
                if (!job.goesOn(chunk.size())) {
                    return matches.next(1).isEmpty();
                }
            }
        }
        return true;
    }

    private static List<RawBsonDocument> next(Cursor<RawBsonDocument> matches) {
        List<RawBsonDocument> chunk = new ArrayList<>();
        int bytes = 0;
        while (chunk.size() < CHUNK && bytes < CHUNK_BYTES && chunk.addAll(matches.next(1))) {
            bytes += chunk.get(chunk.size() - 1).getByteLength();
        }
        return chunk;
    }

    private void rewrite(List<RawBsonDocument> chunk, RewriteSender sender) {
        List<Rewrite> open = rewritesOf(chunk);
        if (settings.get(DRY_RUN)) {
            job.written(open.size());
            return;
        }
        Retries retries = new Retries(store);
        while (!open.isEmpty()) {
            Set<BsonValue> refused = new HashSet<>();
            boolean allStored = sender.send(open, (rewrite, cause) -> {
                refused.add(rewrite.id());
                job.failed(rewrite.id(), cause);
            });
            open.removeIf(each -> !refused.isEmpty() && refused.contains(each.id()));
            if (allStored || open.isEmpty()) {
                job.written(open.size());
                return;
            }
            boolean mayTryAgain = retries.pauseAfterMiss();
            open = stillOpen(open, sender.current(open));
            if (!mayTryAgain) {
                open.forEach(each -> job.failed(each.id(), retries.conflictOn(each.id())));
                return;
            }
        }
    }

    private List<Rewrite> rewritesOf(List<RawBsonDocument> documents) {
        List<Rewrite> rewrites = new ArrayList<>();
        documents.forEach(stored -> add(stored, rewrites));
        return rewrites;
    }

    /** Returns whether the document needs nothing. */
    private boolean add(RawBsonDocument stored, List<Rewrite> rewrites) {
        BsonValue id = requireNonNull(stored.get(Plan.ID));
        try {
            RawBsonDocument after = job.rewritten(stored);
            return after == null || !rewrites.add(new Rewrite(stored, after, id));
        } catch (CancellationException e) {
            throw e;
        } catch (RuntimeException e) {
            job.failed(id, e);
            return false;
        }
    }

    /** A document that needs nothing now was written, whatever has been done to it since. */
    private List<Rewrite> stillOpen(List<Rewrite> sent, Map<BsonValue, RawBsonDocument> current) {
        List<Rewrite> open = new ArrayList<>();
        for (Rewrite each : sent) {
            RawBsonDocument now = current.get(each.id());
            if (now != null && (Bsons.areEqual(now, each.after()) || add(now, open))) {
                job.written(1);
            }
        }
        return open;
    }
}
