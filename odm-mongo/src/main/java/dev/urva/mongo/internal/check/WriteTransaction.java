package dev.urva.mongo.internal.check;

import com.mongodb.MongoException;
import com.mongodb.MongoServerException;
import dev.urva.error.LimitExceededException;
import dev.urva.mongo.internal.session.Transactions;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Store;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A transaction that Urva begins for a batch or a write of its own accord. It joins the caller's, if there is one. */
record WriteTransaction(Store<?> store, Settings settings) {
    /** TransactionTooLarge, TemporarilyUnavailable and TransactionTooLargeForCache. */
    private static final Set<Integer> TOO_LARGE = Set.of(257, 365, 388);

    private static final int TRIES_TOO_LARGE = 2;
    private static final Pattern UNFIT_COLLECTION = Pattern.compile("capped collection|time-?series collection");

    /** Runs work that commits as a whole or not at all, and does not retry for long what is too big for the server. */
    <R> R run(Supplier<R> work) {
        boolean joins = store.isInTransaction();
        AtomicInteger overruns = new AtomicInteger();
        return store.backend
                .transactions()
                .run(store.session(), settings.get(Setting.WRITE_CONCERN), settings.get(Setting.TIME_LIMIT), () -> {
                    try {
                        return work.get();
                    } catch (MongoException e) {
                        requireFitCollection(e);
                        if (joins
                                || !isTooLarge(e)
                                || (Transactions.isTransient(e) && overruns.incrementAndGet() < TRIES_TOO_LARGE)) {
                            throw e;
                        }
                        throw new LimitExceededException(
                                "The batch is past the server's size limit for one transaction, and nothing was written; send less at a time, or use unordered()",
                                e);
                    }
                });
    }

    /** The server's codes for this differ by command and version. */
    void requireFitCollection(RuntimeException e) {
        Matcher kind = UNFIT_COLLECTION.matcher(String.valueOf(e.getMessage()));
        if (e instanceof MongoServerException && kind.find()) {
            throw new IllegalStateException(
                    "`" + store.collectionName + "` is a " + kind.group()
                            + ", which takes no part in the transaction that makes an ordered batch all or nothing; nothing was written. Use unordered()",
                    e);
        }
    }

    /** A write that alone overflows the storage engine's cache is reported as a conflict. */
    private static boolean isTooLarge(MongoException e) {
        return TOO_LARGE.contains(e.getCode()) || String.valueOf(e.getMessage()).contains("oldest pinned transaction");
    }
}
