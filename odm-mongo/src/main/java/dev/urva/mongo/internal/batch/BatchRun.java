package dev.urva.mongo.internal.batch;

import com.mongodb.MongoBulkWriteException;
import com.mongodb.MongoException;
import com.mongodb.MongoWriteException;
import com.mongodb.bulk.BulkWriteError;
import com.mongodb.bulk.BulkWriteResult;
import com.mongodb.bulk.BulkWriteUpsert;
import com.mongodb.client.model.InsertOneModel;
import dev.urva.error.UniqueViolationException;
import dev.urva.error.ValidationException;
import dev.urva.hook.Batch;
import dev.urva.hook.Event;
import dev.urva.internal.plan.Hooks;
import dev.urva.mongo.internal.driver.Arrival;
import dev.urva.mongo.internal.driver.ServerErrors;
import dev.urva.mongo.internal.driver.Settings;
import dev.urva.mongo.internal.driver.Store;
import dev.urva.mongo.internal.driver.Transactions;
import dev.urva.mongo.internal.driver.Wire;
import dev.urva.mongo.internal.enforce.Enforcement;
import dev.urva.mongo.internal.save.Insertion;
import dev.urva.mongo.internal.save.Insertions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One {@code insertMany} or {@code bulkWrite}: every item is checked first, and each failure is kept under its index. */
public final class BatchRun<T> implements Batch {
    private final Store<T> store;
    private final Settings settings;
    private final List<Object> items;
    private final BiFunction<SortedMap<Integer, RuntimeException>, Tally, RuntimeException> refusal;
    private final Insertions insertions;
    private final Wire<T> wire;
    private final SortedMap<Integer, RuntimeException> failures = new TreeMap<>();

    /** The items that passed their checks, and their indexes among all. */
    private final List<BatchItem> ready = new ArrayList<>();

    private final int[] indexes;
    /** The stored values by index, with null for the other items. */
    private final List<@Nullable T> inserted;

    private final BitSet storedAlready = new BitSet();
    private Tally counts = new Tally();
    private @Nullable Object result;

    public BatchRun(
            Store<T> store,
            Settings settings,
            List<?> items,
            BiFunction<SortedMap<Integer, RuntimeException>, Tally, RuntimeException> refusal) {
        this.refusal = refusal;
        this.insertions = new Insertions(store, settings);
        this.wire = store.wire(settings);
        this.store = store;
        this.settings = settings;
        this.items = Arrays.asList(items.toArray());
        this.indexes = new int[items.size()];
        this.inserted = new ArrayList<>(Collections.nCopies(items.size(), null));
    }

    @Override
    public List<Object> items() {
        return items;
    }

    @Override
    public @Nullable Object result() {
        return result;
    }

    public List<T> insertMany() {
        return run(
                Event.INSERT_MANY,
                () -> inserted.stream().filter(Objects::nonNull).toList());
    }

    public <R> R bulkWrite(Function<Tally, R> report) {
        return run(Event.BULK_WRITE, () -> report.apply(counts));
    }

    private <R> R run(Event<Batch> event, Supplier<R> outcome) {
        Hooks hooks = store.plan.spec.hooks;
        try {
            hooks.pre(event, this);
            R value = new Enforcement<>(store, settings).guarded(() -> {
                write();
                return outcome.get();
            });
            result = value;
            insertions.report(() -> hooks.post(event, this));
            return value;
        } catch (RuntimeException e) {
            throw hooks.failed(event, this, e);
        }
    }

    private void write() {
        prepare();
        boolean atomic = settings.enforces() && ready.stream().anyMatch(BatchItem.Update.class::isInstance);
        RuntimeException error = null;
        try {
            if (!ready.isEmpty() && (failures.isEmpty() || !(settings.ordered || atomic))) {
                store.indexes.await();
                if (atomic) {
                    sendInTransaction();
                } else {
                    send();
                }
            }
        } catch (RuntimeException e) {
            error = e;
            counts = new Tally();
            throw e;
        } finally {
            tellInserts(error);
        }
        counts.written.or(storedAlready);
        counts.inserted += storedAlready.cardinality();
        if (!failures.isEmpty()) {
            insertions.report(() -> {});
            throw new Enforcement<>(store, settings).refused(refusal.apply(failures, counts));
        }
    }

    private void prepare() {

        for (int index = 0; index < items.size(); index++) {
            try {
                BatchItem item = prepare(index);
                if (item == null) {
                    storedAlready.set(index);
                } else {
                    indexes[ready.size()] = index;
                    ready.add(item);
                }
            } catch (MongoException | CancellationException e) {
                throw e;
            } catch (RuntimeException e) {
                failures.put(index, e);
            }
        }
    }

    /** Returns null for a value that an earlier try has stored. */
    private @Nullable BatchItem prepare(int index) {
        Object given = items.get(index) instanceof InsertOneModel<?> insert ? insert.getDocument() : items.get(index);
        BatchItem write = BatchItem.of(store, settings, given);
        Insertion insertion = write != null
                ? null
                : insertions.prepare(given, stored -> inserted.set(index, store.type.cast(stored)));
        return insertion == null ? write : new BatchItem.Insert(wire, insertion);
    }

    private void send() {

        try {
            count(wire.bulk(ready.stream().map(BatchItem::model).toList()), ready.size());
        } catch (MongoBulkWriteException e) {
            if (Transactions.isTransient(e) || e.getWriteConcernError() != null) {
                throw e;
            }
            for (BulkWriteError error : e.getWriteErrors()) {
                MongoWriteException alone = new MongoWriteException(error, e.getServerAddress(), e.getErrorLabels());
                failures.put(indexes[error.getIndex()], ServerErrors.translate(store.indexes, alone));
            }
            // In a transaction, one failed item takes the others with it.
            if (!Transactions.isActive(store.session())) {
                count(
                        e.getWriteResult(),
                        settings.ordered ? e.getWriteErrors().get(0).getIndex() : ready.size());
            }
        }
    }

    private void count(BulkWriteResult outcome, int attempted) {
        for (int i = 0; i < attempted; i++) {
            counts.written.set(indexes[i]);
        }
        failures.keySet().forEach(counts.written::clear);
        if (!outcome.wasAcknowledged()) {
            return;
        }
        counts.inserted = outcome.getInsertedCount();
        counts.matched = outcome.getMatchedCount();
        counts.modified = outcome.getModifiedCount();
        counts.deleted = outcome.getDeletedCount();
        for (BulkWriteUpsert upsert : outcome.getUpserts()) {
            counts.upsertedIds.put(indexes[upsert.getIndex()], upsert.getId());
        }
    }

    /** Each update is checked before the next item runs, so a failure has one item to blame. */
    private void sendInTransaction() {
        AtomicInteger current = new AtomicInteger();
        try {
            counts = new Enforcement<>(store, settings).atomically(() -> {
                Tally attempt = new Tally();
                for (int i = 0; i < ready.size(); i++) {
                    current.set(indexes[i]);
                    ready.get(i).run(indexes[i], attempt);
                    attempt.written.set(indexes[i]);
                }
                return attempt;
            });
        } catch (ValidationException | UniqueViolationException | MongoWriteException e) {
            if (Transactions.isTransient(e)) {
                throw e;
            }
            failures.put(current.get(), e);
        }
    }

    private void tellInserts(@Nullable RuntimeException error) {
        for (int i = 0; i < ready.size(); i++) {
            if (!(ready.get(i) instanceof BatchItem.Insert insert)) {
                continue;
            }
            if (counts.written.get(indexes[i])) {
                inserted.set(indexes[i], store.type.cast(insert.insertion().written()));
            } else {
                insert.insertion()
                        .notWritten(error == null ? Arrival.REFUSED : Arrival.ofItem(error, i, settings.ordered));
            }
        }
    }
}
