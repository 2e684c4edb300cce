package dev.urva.mongo.internal.batch;

import static dev.urva.mongo.internal.settings.Setting.PASSED;
import static java.util.Objects.requireNonNull;

import com.mongodb.client.model.InsertOneModel;
import dev.urva.error.VersionConflictException;
import dev.urva.hook.Batch;
import dev.urva.hook.Event;
import dev.urva.internal.hook.Hooks;
import dev.urva.internal.lifecycle.Stamper;
import dev.urva.internal.plan.Plan;
import dev.urva.mongo.internal.check.CheckedWrite;
import dev.urva.mongo.internal.executor.WriteExecutor;
import dev.urva.mongo.internal.save.Outgoing;
import dev.urva.mongo.internal.save.Save;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.BatchOutcome;
import dev.urva.mongo.internal.write.Write;
import dev.urva.mongo.internal.write.WriteOutcome;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One {@code insertMany} or {@code bulkWrite}: every item is checked first, and each failure is kept under its index. */
public final class BatchRun<T> implements Batch {
    private final Store<T> store;
    private final WriteExecutor executor;
    private final Stamper stamper;
    private final List<Object> items;
    private final Function<BatchOutcome, RuntimeException> refusal;
    private final BatchOutcome outcome = new BatchOutcome();
    private final Map<Integer, CheckedWrite> writes = new LinkedHashMap<>();
    private final List<NewValue> newValues = new ArrayList<>();
    private final Set<Object> repeated = Collections.newSetFromMap(new IdentityHashMap<>());
    private final List<T> inserted = new ArrayList<>();
    private @Nullable Object result;

    /** A value with its insert, or else as an earlier try has stored it. */
    private record NewValue(
            int index,
            Save save,
            @Nullable Outgoing insert,
            @Nullable Object storedAlready) {}

    public BatchRun(
            Store<T> store, Settings settings, List<?> items, Function<BatchOutcome, RuntimeException> refusal) {
        this.store = store;
        this.items = Arrays.asList(items.toArray());
        this.refusal = refusal;
        executor = new WriteExecutor(store, settings);
        stamper = store.stamper(settings);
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
        return executor.settings().get(PASSED).get(name);
    }

    public List<T> insertMany() {
        return run(Event.INSERT_MANY, () -> Collections.unmodifiableList(inserted));
    }

    public <R> R bulkWrite(Function<BatchOutcome, R> report) {
        return run(Event.BULK_WRITE, () -> report.apply(outcome));
    }

    private <R> R run(Event<Batch> event, Supplier<R> report) {
        Hooks hooks = store.plan.spec.hooks;
        try {
            hooks.pre(event, this);
            write();
            R value = report.get();
            result = value;
            try {
                hooks.post(event, this);
            } catch (RuntimeException e) {
                // The caller never gets the stored values, so the batch can be tried again.
                newValues.forEach(each -> each.save().abandon());
                throw e;
            }
            finish();
            return value;
        } catch (RuntimeException e) {
            throw hooks.failed(event, this, e);
        }
    }

    private void write() {
        for (int index = 0; index < items.size(); index++) {
            try {
                prepare(index);
            } catch (RuntimeException e) {
                if (BatchOutcome.endsBatch(e)) {
                    throw e;
                }
                outcome.items.put(index, WriteOutcome.of(e));
            }
        }
        executor.runAll(writes, outcome);
        newValues.forEach(this::report);
        if (outcome.error != null) {
            throw outcome.error;
        }
        if (!outcome.failures().isEmpty()) {
            finish();
            throw executor.endTransaction(refusal.apply(outcome));
        }
        if (outcome.concernError != null) {
            throw outcome.concernError;
        }
    }

    private void prepare(int index) {
        Object given = items.get(index) instanceof InsertOneModel<?> insert ? insert.getDocument() : items.get(index);
        List<Write> cast = new WriteModels(executor.store(), executor.settings()).cast(given);
        if (!cast.isEmpty()) {
            writes.put(index, executor.prepare(cast));
            return;
        }
        Save save = Save.ofBatchInsert(executor, given, stamper);
        try {
            Object storedAlready = save.prepare(true, null, false);
            // One note cannot speak for an object that is in the batch twice.
            if (save.isRepeat() && !repeated.add(given)) {
                throw new VersionConflictException(store.collectionName, store.basePlan.valueOf(given, Plan.ID));
            }
            Outgoing insert = storedAlready == null ? save.outgoing() : null;
            if (insert != null) {
                writes.put(index, requireNonNull(insert.inBatch()));
            }
            newValues.add(new NewValue(index, save, insert, storedAlready));
        } catch (RuntimeException e) {
            save.abandon();
            throw e;
        }
    }

    private void report(NewValue value) {
        if (value.insert() == null) {
            outcome.items.put(value.index(), WriteOutcome.WRITTEN);
            outcome.inserted++;
        }
        inserted.add(store.type.cast(
                value.insert() == null ? value.storedAlready() : value.insert().report(outcome.of(value.index()))));
    }

    private void finish() {
        for (int i = 0; i < newValues.size(); i++) {
            newValues.get(i).save().finish(inserted.get(i));
        }
    }
}
