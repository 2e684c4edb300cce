package dev.urva.mongo.internal.batch;

import static dev.urva.mongo.internal.settings.Setting.ORDERED;

import dev.urva.mongo.internal.check.CheckedWrite;
import dev.urva.mongo.internal.executor.WriteExecutor;
import dev.urva.mongo.internal.save.Outgoing;
import dev.urva.mongo.internal.save.Save;
import dev.urva.mongo.internal.session.Transactions;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.BatchOutcome;
import dev.urva.mongo.internal.write.WriteOutcome;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One {@code saveAll}. Each value takes the steps of a save, and their writes go together. One that the server does not take as
 * it is goes again alone, where it is merged with what others have stored, or fails as a save would.
 */
public final class SaveBatch<T> {
    /** After a miss, an ordered batch goes on in parts that grow from this size, as each miss wastes the rest of its part. */
    private static final int LEAST_PART = 100;

    private record Item(
            int index, Outgoing outgoing, @Nullable CheckedWrite write) {}

    private final Store<T> store;
    private final WriteExecutor executor;
    private final boolean ordered;
    private final List<? extends T> values;
    private final List<Save> saves;
    private final SortedMap<Integer, Object> saved = new TreeMap<>();

    /** Has only failures until the post hooks run. */
    private final BatchOutcome total = new BatchOutcome();

    /** The items that are worked out, and have not been sent. */
    private final Map<Integer, Item> waiting = new LinkedHashMap<>();

    private int partSize = Integer.MAX_VALUE;

    public SaveBatch(Store<T> store, Settings settings, List<? extends T> values) {
        this.store = store;
        this.values = new ArrayList<>(values);
        executor = new WriteExecutor(store, settings);
        ordered = settings.get(ORDERED);
        saves = this.values.stream().map(value -> new Save(executor, value)).toList();
        Set<Object> distinct = Collections.newSetFromMap(new IdentityHashMap<>());
        if (!this.values.stream().allMatch(distinct::add)) {
            throw new IllegalArgumentException("saveAll was given the same object twice");
        }
    }

    public List<T> run(Function<BatchOutcome, RuntimeException> refusal) {
        try {
            prepare();
            while (!waiting.isEmpty() && goesOn()) {
                sendNext();
            }
        } catch (RuntimeException e) {
            giveUpWaiting();
            saves.forEach(Save::abandon);
            throw e;
        }
        giveUpWaiting();
        saved.forEach(this::finish);
        if (!total.failures().isEmpty()) {
            throw refusal.apply(total);
        }
        return saved.values().stream().map(store.type::cast).toList();
    }

    private boolean goesOn() {
        return total.items.isEmpty() || !ordered;
    }

    private void prepare() {
        StoredObjects stored = new StoredObjects(store, values);
        for (int index = 0; index < values.size(); index++) {
            Save save = saves.get(index);
            try {
                Object completed = save.prepare(stored.isNew(index), stored.of(index), false);
                if (completed != null) {
                    saved.put(index, completed);
                } else {
                    Outgoing outgoing = save.outgoing();
                    waiting.put(index, new Item(index, outgoing, outgoing.inBatch()));
                }
            } catch (RuntimeException e) {
                fail(index, e);
            }
        }
        if (waiting.values().stream()
                .anyMatch(item -> item.write() != null && item.write().write().isEdit())) {
            store.wire(executor.settings())
                    .requireAnswer("saveAll must know which of its updates found their documents");
        }
    }

    /** An error that is not the item's own ends the batch, as does one that has ended its transaction. */
    private void fail(int index, RuntimeException error) {
        RuntimeException thrown = saves.get(index).failed(error);
        if (BatchOutcome.endsBatch(error)
                || (BatchOutcome.isWriteError(error) && Transactions.isActive(store.session()))) {
            throw thrown;
        }
        total.items.put(index, WriteOutcome.failed(WriteOutcome.Status.REFUSED, thrown));
    }

    /** Sends the items up to one that must go alone, or in an unordered batch all that need not, and then those. */
    private void sendNext() {
        List<Item> part = new ArrayList<>();
        Map<Integer, CheckedWrite> together = new LinkedHashMap<>();
        for (Item item : waiting.values()) {
            part.add(item);
            if (item.write() != null) {
                together.put(item.index(), item.write());
            }
            if (ordered
                    && (part.size() == partSize
                            || (item.write() == null && !item.outgoing().isIdle()))) {
                break;
            }
        }
        BatchOutcome outcome = sendTogether(together, part);
        List<Item> alone = new ArrayList<>();
        int passed = 0;
        for (Item item : part) {
            passed++;
            if (outcome.of(item.index()).isWritten()) {
                done(item, item.outgoing().report(outcome.of(item.index())));
            } else if (alone.add(item) && ordered && item.write() != null) {
                break;
            }
        }
        partSize = passed < part.size() || passed == partSize ? Math.max(LEAST_PART, 2 * passed) : partSize;
        for (Item item : alone) {
            if (goesOn()) {
                sendAlone(item);
            }
        }
    }

    /** Throws after an error that ends the batch, having told each item what is known of it. */
    private BatchOutcome sendTogether(Map<Integer, CheckedWrite> writes, List<Item> part) {
        BatchOutcome outcome = new BatchOutcome();
        executor.runAll(writes, outcome);
        try {
            outcome.throwIfEnded(Transactions.isActive(store.session()));
            return outcome;
        } catch (RuntimeException e) {
            for (Item item : part) {
                waiting.remove(item.index());
                item.outgoing().report(outcome.of(item.index()));
            }
            throw e;
        }
    }

    private void sendAlone(Item item) {
        waiting.remove(item.index());
        try {
            done(item, item.outgoing().send());
        } catch (RuntimeException e) {
            fail(item.index(), e);
        }
    }

    private void done(Item item, Object value) {
        waiting.remove(item.index());
        saved.put(item.index(), value);
        if (item.write() != null && !item.write().write().isEdit()) {
            total.inserted++;
        } else if (!item.outgoing().isIdle()) {
            total.matched++;
            total.modified++;
        }
    }

    private void giveUpWaiting() {
        waiting.values().forEach(item -> item.outgoing().report(WriteOutcome.NOT_SENT));
        waiting.clear();
    }

    private void finish(int index, Object value) {
        try {
            saves.get(index).finish(value);
            total.items.put(index, WriteOutcome.WRITTEN);
        } catch (RuntimeException e) {
            total.items.put(
                    index,
                    WriteOutcome.failed(
                            WriteOutcome.Status.REFUSED, saves.get(index).failed(e)));
        }
    }
}
