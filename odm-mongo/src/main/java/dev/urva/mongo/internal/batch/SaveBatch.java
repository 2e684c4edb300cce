package dev.urva.mongo.internal.batch;

import static dev.urva.mongo.internal.settings.Setting.ORDERED;

import dev.urva.mongo.internal.check.CheckedWrite;
import dev.urva.mongo.internal.executor.WriteExecutor;
import dev.urva.mongo.internal.save.Save;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.BatchOutcome;
import dev.urva.mongo.internal.write.WriteOutcome;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Function;

/**
 * One {@code saveAll}. Each value takes the steps of a save, and their writes go together. One that the server does not take as
 * it is goes again alone, where it is merged with what others have stored, or fails as a save would.
 */
public final class SaveBatch<T> {
    /** After a miss, an ordered batch goes on in parts that grow from this size, as each miss wastes the rest of its part. */
    private static final int LEAST_PART = 100;

    private final Store<T> store;
    private final WriteExecutor executor;
    private final boolean ordered;
    private final List<? extends T> values;
    private final List<Save> saves;
    private final SortedSet<Integer> saved = new TreeSet<>();

    /** Has only failures until the post hooks run. */
    private final BatchOutcome total = new BatchOutcome();

    /** The items that are worked out, and have not been sent. */
    private final Set<Integer> waiting = new LinkedHashSet<>();

    /** The writes of those that can share a command. */
    private final Map<Integer, CheckedWrite> writes = new HashMap<>();

    private int partSize = Integer.MAX_VALUE;

    public SaveBatch(Store<T> store, Settings settings, List<? extends T> values) {
        this.store = store;
        this.values = new ArrayList<>(values);
        executor = new WriteExecutor(store, store.forSave(settings));
        ordered = settings.get(ORDERED);
        saves = this.values.stream()
                .map(value -> Save.of(executor, value, null))
                .toList();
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
        return saves.stream().map(Save::value).map(store.type::cast).toList();
    }

    private boolean goesOn() {
        return total.items.isEmpty() || !ordered;
    }

    private void prepare() {
        StoredObjects stored = new StoredObjects(store, values);
        for (int index = 0; index < values.size(); index++) {
            Save save = saves.get(index);
            try {
                if (save.prepare(stored.isNew(index), stored.of(index))) {
                    writes.computeIfAbsent(index, unused -> save.inBatch());
                    waiting.add(index);
                } else {
                    saved.add(index);
                }
            } catch (RuntimeException e) {
                fail(index, e);
            }
        }
        if (writes.values().stream().anyMatch(each -> each.write().isEdit())) {
            store.driver(executor.settings())
                    .requireAnswer("saveAll must know which of its updates found their documents");
        }
    }

    /** An error that is not the item's own ends the batch, as does one that has ended its transaction. */
    private void fail(int index, RuntimeException error) {
        RuntimeException thrown = saves.get(index).failed(error);
        if (BatchOutcome.endsBatch(error) || (BatchOutcome.isWriteError(error) && store.isInTransaction())) {
            throw thrown;
        }
        total.items.put(index, WriteOutcome.failed(WriteOutcome.Status.REFUSED, thrown));
    }

    /** Sends the items up to one that must go alone, or in an unordered batch all that need not, and then those. */
    private void sendNext() {
        List<Integer> part = new ArrayList<>();
        Map<Integer, CheckedWrite> together = new LinkedHashMap<>();
        for (Integer index : waiting) {
            part.add(index);
            boolean shares = together.computeIfAbsent(index, writes::get) != null;
            if (ordered
                    && (part.size() == partSize || (!shares && !saves.get(index).isIdle()))) {
                break;
            }
        }
        BatchOutcome outcome = sendTogether(together, part);
        List<Integer> alone = new ArrayList<>();
        int passed = 0;
        for (Integer index : part) {
            passed++;
            if (outcome.of(index).isWritten()) {
                report(index, outcome.of(index));
                done(index);
            } else if (alone.add(index) && ordered && together.containsKey(index)) {
                break;
            }
        }
        partSize = passed < part.size() || passed == partSize ? Math.max(LEAST_PART, 2 * passed) : partSize;
        for (Integer index : alone) {
            if (goesOn()) {
                sendAlone(index);
            }
        }
    }

    /** Throws after an error that ends the batch, having told each item what is known of it. */
    private BatchOutcome sendTogether(Map<Integer, CheckedWrite> together, List<Integer> part) {
        BatchOutcome outcome = new BatchOutcome();
        executor.runAll(together, outcome);
        try {
            outcome.throwIfEnded(store.isInTransaction());
            return outcome;
        } catch (RuntimeException e) {
            part.forEach(index -> report(index, outcome.of(index)));
            throw e;
        }
    }

    private void report(int index, WriteOutcome outcome) {
        waiting.remove(index);
        saves.get(index).report(outcome);
    }

    private void sendAlone(int index) {
        waiting.remove(index);
        try {
            saves.get(index).send();
            done(index);
        } catch (RuntimeException e) {
            fail(index, e);
        }
    }

    private void done(int index) {
        saved.add(index);
        CheckedWrite write = writes.get(index);
        if (write != null && !write.write().isEdit()) {
            total.inserted++;
        } else if (!saves.get(index).isIdle()) {
            total.matched++;
            total.modified++;
        }
    }

    private void giveUpWaiting() {
        List.copyOf(waiting).forEach(index -> report(index, WriteOutcome.NOT_SENT));
    }

    private void finish(int index) {
        try {
            saves.get(index).finish();
            total.items.put(index, WriteOutcome.WRITTEN);
        } catch (RuntimeException e) {
            RuntimeException thrown = saves.get(index).failed(e);
            total.items.put(index, WriteOutcome.failed(WriteOutcome.Status.REFUSED, thrown));
        }
    }
}
