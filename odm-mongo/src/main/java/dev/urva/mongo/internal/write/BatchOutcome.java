package dev.urva.mongo.internal.write;

import com.mongodb.MongoException;
import com.mongodb.MongoWriteConcernException;
import com.mongodb.MongoWriteException;
import dev.urva.error.StrictModeException;
import dev.urva.error.UniqueViolationException;
import dev.urva.mongo.internal.session.Transactions;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CancellationException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What became of the items of a batch, by their indexes. The server counts documents only in sum. */
public final class BatchOutcome {
    public final Map<Integer, WriteOutcome> items = new HashMap<>();
    public long inserted;
    public long matched;
    public long modified;
    public long deleted;

    /** Why what was written may yet be rolled back. */
    public @Nullable MongoWriteConcernException unmetConcern;

    /** What to throw for that if no item has failed. */
    public @Nullable RuntimeException concernError;

    /** An error that is no single item's, and has ended the batch. */
    public @Nullable RuntimeException error;

    /** Whether an error would meet the next item too, or asks for the whole transaction to run again. */
    public static boolean endsBatch(RuntimeException error) {
        return Transactions.isTransient(error)
                || error instanceof CancellationException
                || (error instanceof MongoException && !(error instanceof MongoWriteException));
    }

    /** Whether the server refused a write, which ends any transaction that it was in. */
    public static boolean isWriteError(@Nullable RuntimeException error) {
        return error instanceof MongoWriteException
                || error instanceof UniqueViolationException
                || (error instanceof StrictModeException
                        && Stream.of(error.getSuppressed()).anyMatch(MongoWriteException.class::isInstance));
    }

    public WriteOutcome of(int index) {
        return items.getOrDefault(index, WriteOutcome.NOT_SENT);
    }

    /** Takes in the outcome of a write that was sent alone. */
    public void add(int index, Write write, WriteOutcome outcome) {
        items.put(index, outcome);
        if (outcome.status() == WriteOutcome.Status.CONCERN_UNMET
                && outcome.error() instanceof MongoWriteConcernException unmet) {
            unmetConcern = unmet;
            concernError = unmet;
        } else if (outcome.error() != null) {
            error = endsBatch(outcome.error()) ? outcome.error() : error;
        } else if (write.operation() instanceof Operation.Insert) {
            inserted++;
        } else if (write.operation() instanceof Operation.Delete) {
            deleted += Math.max(0, outcome.matched());
        } else {
            matched += Math.max(0, outcome.matched());
            modified += Math.max(0, outcome.modified());
        }
    }

    /** Throws what has ended the batch, if anything. In a transaction, any refusal by the server does. */
    public void throwIfEnded(boolean inTransaction) {
        RuntimeException cause = error != null ? error : unmetConcern;
        if (cause != null || (inTransaction && !failures().isEmpty())) {
            throw cause != null ? cause : failures().values().iterator().next();
        }
    }

    /** Forgets all but the failures, as the transaction of the batch cannot commit. */
    public void takeBack() {
        items.values().removeIf(item -> item.error() == null);
        inserted = 0;
        matched = 0;
        modified = 0;
        deleted = 0;
    }

    /** Forgets a try of the whole batch. */
    public void clear() {
        items.clear();
        error = null;
        takeBack();
    }

    /** Returns the errors of the items that were refused. */
    public SortedMap<Integer, RuntimeException> failures() {
        SortedMap<Integer, RuntimeException> failures = new TreeMap<>();
        items.forEach((index, item) -> {
            if (item.status() == WriteOutcome.Status.REFUSED && item.error() != null) {
                failures.put(index, item.error());
            }
        });
        return failures;
    }

    /** Returns the indexes of the items that the server carried out, whatever they matched. */
    public List<Integer> carriedOut() {
        return items.keySet().stream()
                .filter(index -> of(index).status() != WriteOutcome.Status.REFUSED)
                .sorted()
                .toList();
    }
}
