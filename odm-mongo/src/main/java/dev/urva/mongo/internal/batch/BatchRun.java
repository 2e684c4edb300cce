package dev.urva.mongo.internal.batch;

import static dev.urva.mongo.internal.settings.Setting.ORDERED;
import static dev.urva.mongo.internal.settings.Setting.PASSED;

import com.mongodb.MongoException;
import com.mongodb.client.model.InsertOneModel;
import dev.urva.hook.Batch;
import dev.urva.hook.Event;
import dev.urva.internal.hook.Hooks;
import dev.urva.mongo.internal.enforce.Enforcement;
import dev.urva.mongo.internal.save.Insertion;
import dev.urva.mongo.internal.save.Insertions;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Arrival;
import dev.urva.mongo.internal.store.IndexGate;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.store.Wire;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CancellationException;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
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

    private final List<Ready> ready = new ArrayList<>();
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

    @Override
    public @Nullable Object passed(String name) {
        return settings.get(PASSED).get(name);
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
        boolean atomic =
                settings.enforces() && ready.stream().anyMatch(each -> each.item() instanceof BatchItem.Update);
        OpenBatch open = new OpenBatch(store, settings, ready, failures);
        try {
            if (!ready.isEmpty() && (failures.isEmpty() || !(settings.get(ORDERED) || atomic))) {
                new IndexGate(store).await();

                counts = atomic ? new AtomicBatch(store, settings, ready).send(failures) : open.send();
            }
        } catch (RuntimeException e) {
            tellInserts(position -> atomic ? Arrival.OPEN : open.arrivalAfter(e, position));
            throw e;
        }
        tellInserts(position -> Arrival.REFUSED);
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
                    ready.add(new Ready(index, item));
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

    /** {@code unwritten} says, by position, what became of an insert that is not counted as written. */
    private void tellInserts(IntFunction<Arrival> unwritten) {
        for (int i = 0; i < ready.size(); i++) {
            int index = ready.get(i).index();
            if (!(ready.get(i).item() instanceof BatchItem.Insert insert)) {
                continue;
            }
            if (counts.written.get(index)) {
                inserted.set(index, store.type.cast(insert.insertion().written()));
            } else {
                insert.insertion().notWritten(unwritten.apply(i));
            }
        }
    }
}
