package dev.urva.mongo.internal.batch;

import static dev.urva.mongo.internal.settings.Setting.ORDERED;

import com.mongodb.MongoBulkWriteException;
import com.mongodb.MongoWriteConcernException;
import com.mongodb.MongoWriteException;
import com.mongodb.bulk.BulkWriteError;
import com.mongodb.bulk.BulkWriteResult;
import com.mongodb.bulk.WriteConcernError;
import dev.urva.error.StrictModeException;
import dev.urva.error.UniqueViolationException;
import dev.urva.error.ValidationException;
import dev.urva.mongo.internal.session.Transactions;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Arrival;
import dev.urva.mongo.internal.store.ServerErrors;
import dev.urva.mongo.internal.store.Store;
import java.util.List;
import java.util.Map;

/** Sends a batch in which each item stands or falls alone, in as few commands as its checks allow. */
final class OpenBatch {
    private final Store<?> store;
    private final Settings settings;
    private final List<Ready> items;
    private final Map<Integer, RuntimeException> failures;
    private Tally tally = new Tally();

    /** The part of the items that was sent last. */
    private int from;

    private int to;

    OpenBatch(Store<?> store, Settings settings, List<Ready> items, Map<Integer, RuntimeException> failures) {
        this.store = store;
        this.settings = settings;
        this.items = items;
        this.failures = failures;
    }

    Tally send() {
        boolean goesOn = true;
        while (goesOn && to < items.size()) {
            from = to++;
            boolean together = items.get(from).item().needsNoCheck();
            while (together && to < items.size() && items.get(to).item().needsNoCheck()) {
                to++;
            }
            goesOn = together ? sendTogether(items.subList(from, to)) : sendAlone(items.get(from));
        }
        return tally;
    }

    /** What an error from {@link #send} says of the item at a position. */
    Arrival arrivalAfter(RuntimeException error, int position) {
        if (position >= from && position < to) {
            return Arrival.ofItem(error, position - from, settings.get(ORDERED));
        }
        return tally.written.get(items.get(position).index()) ? Arrival.APPLIED : Arrival.REFUSED;
    }

    /** Returns whether the batch goes on, as {@link #sendAlone} does. */
    private boolean sendTogether(List<Ready> part) {
        try {
            count(
                    store.wire(settings)
                            .bulk(part.stream().map(each -> each.item().model()).toList()),
                    part,
                    part.size());
            return true;
        } catch (MongoBulkWriteException e) {
            WriteConcernError unmet = e.getWriteConcernError();
            if (Transactions.isTransient(e) || (e.getWriteErrors().isEmpty() && failures.isEmpty())) {
                throw e;
            }
            for (BulkWriteError error : e.getWriteErrors()) {
                failures.put(part.get(error.getIndex()).index(), ServerErrors.ofItem(store.indexes, e, error));
            }
            count(
                    e.getWriteResult(),
                    part,
                    settings.get(ORDERED) && !e.getWriteErrors().isEmpty()
                            ? e.getWriteErrors().get(0).getIndex()
                            : part.size());
            if (unmet != null) {
                tally.unmetConcern =
                        new MongoWriteConcernException(unmet, null, e.getServerAddress(), e.getErrorLabels());
            }
            return outlivesServerError() && unmet == null;
        }
    }

    private boolean sendAlone(Ready ready) {
        try {
            ready.item().run(ready.index(), tally);
            tally.written.set(ready.index());
            return true;
        } catch (ValidationException | StrictModeException | UniqueViolationException | MongoWriteException e) {
            if (Transactions.isTransient(e)) {
                throw e;
            }
            failures.put(ready.index(), e);
            boolean byServer = e instanceof UniqueViolationException || e instanceof MongoWriteException;
            return byServer ? outlivesServerError() : !settings.get(ORDERED);
        }
    }

    /** In a transaction, one failed item takes the others with it. */
    private boolean outlivesServerError() {
        if (Transactions.isActive(store.session())) {
            tally = new Tally();
            return false;
        }
        return !settings.get(ORDERED);
    }

    private void count(BulkWriteResult outcome, List<Ready> part, int attempted) {
        part.subList(0, attempted).forEach(each -> tally.written.set(each.index()));
        failures.keySet().forEach(tally.written::clear);
        tally.add(outcome, part);
    }
}
