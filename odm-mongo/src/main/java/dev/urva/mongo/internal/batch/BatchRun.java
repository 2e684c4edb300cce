package dev.urva.mongo.internal.batch;

import static dev.urva.mongo.internal.settings.Setting.PASSED;
import static java.util.Objects.requireNonNull;

import com.mongodb.client.model.InsertOneModel;
import dev.urva.hook.Batch;
import dev.urva.hook.Event;
import dev.urva.internal.hook.Hooks;
import dev.urva.internal.lifecycle.Stamper;
import dev.urva.mongo.internal.check.CheckedWrite;
import dev.urva.mongo.internal.executor.WriteExecutor;
import dev.urva.mongo.internal.read.QueryContext;
import dev.urva.mongo.internal.save.Save;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.update.WriteCaster;
import dev.urva.mongo.internal.write.BatchOutcome;
import dev.urva.mongo.internal.write.WriteOutcome;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
    private final Map<Integer, CheckedWrite> writes;
    private final Map<Integer, Save> newValues;
    private final Map<Integer, QueryContext> queries = new LinkedHashMap<>();
    private final Set<Object> repeated = Collections.newSetFromMap(new IdentityHashMap<>());
    private @Nullable Object result;

    public BatchRun(
            Store<T> store, Settings settings, List<?> items, Function<BatchOutcome, RuntimeException> refusal) {
        this.store = store;
        this.items = Arrays.asList(items.toArray());
        this.refusal = refusal;
        writes = new LinkedHashMap<>(2 * items.size());
        newValues = new LinkedHashMap<>(2 * items.size());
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
        return run(
                Event.INSERT_MANY,
                () -> newValues.values().stream()
                        .map(Save::value)
                        .map(store.type::cast)
                        .toList());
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
                newValues.values().forEach(Save::abandon);
                throw e;
            }
            newValues.values().forEach(Save::finish);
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
                    QueryContext query = queries.get(index);
                    throw query == null ? e : query.failed(e);
                }
                outcome.items.put(index, WriteOutcome.of(e));
            }
        }
        executor.runAll(writes, outcome);
        newValues.forEach(this::report);
        List<RuntimeException> errors = new ArrayList<>();
        queries.forEach(
                (index, query) -> Optional.ofNullable(finish(index, query)).ifPresent(errors::add));
        if (outcome.error != null) {
            errors.add(0, outcome.error);
        } else if (!outcome.failures().isEmpty()) {
            newValues.values().forEach(Save::finish);
            errors.add(0, executor.endTransaction(refusal.apply(outcome)));
        } else if (outcome.concernError != null) {
            errors.add(0, outcome.concernError);
        } else if (!errors.isEmpty()) {
            newValues.values().forEach(Save::abandon);
        }
        if (!errors.isEmpty()) {
            RuntimeException first = errors.get(0);
            errors.stream().filter(other -> other != first).forEach(first::addSuppressed);
            throw first;
        }
    }

    private void prepare(int index) {
        Object given = items.get(index) instanceof InsertOneModel<?> insert ? insert.getDocument() : items.get(index);
        QueryContext query = new BatchQueries(store, executor.settings()).of(given);
        if (query != null) {
            queries.put(index, query);
            writes.put(index, prepare(query));
            return;
        }
        Save save = Save.of(executor, given, stamper);
        try {
            boolean needsWrite = save.prepare(true, null);
            // One note cannot speak for an object that is in the batch twice.
            if (save.isRepeat() && !repeated.add(given)) {
                throw save.conflict();
            }
            if (needsWrite) {
                writes.put(index, requireNonNull(save.inBatch()));
            }
            newValues.put(index, save);
        } catch (RuntimeException e) {
            save.abandon();
            throw e;
        }
    }

    /** The server counts the matches of a command in sum, so an item whose post hooks get a result is sent alone. */
    private CheckedWrite prepare(QueryContext query) {
        query.begin();
        boolean goesAlone = query.hasPostHooks()
                || query.settings()
                        .differs(executor.settings(), Setting.WRITE_CONCERN, Setting.TIME_LIMIT, Setting.GROUPS);
        WriteExecutor own = new WriteExecutor(store, query.settings().with(Setting.SENT_ALONE, goesAlone));
        return own.prepare(new WriteCaster(own.store(), own.settings()).of(query));
    }

    /** Runs an item's post or error hooks, if it was tried. Returns what a post hook threw. */
    private @Nullable RuntimeException finish(int index, QueryContext query) {
        WriteOutcome own = outcome.of(index);
        if (own.error() != null) {
            outcome.items.put(index, WriteOutcome.failed(own.status(), query.failed(own.error())));
        } else if (own.status() != WriteOutcome.Status.REFUSED) {
            try {
                query.finish(query.isDelete() ? own.asDeleteResult() : own.asUpdateResult());
            } catch (RuntimeException e) {
                return query.failed(e);
            }
        }
        return null;
    }

    /** A value that an earlier try has stored counts as inserted. */
    private void report(int index, Save save) {
        if (save.isIdle()) {
            outcome.items.put(index, WriteOutcome.WRITTEN);
            outcome.inserted++;
        } else {
            save.report(outcome.of(index));
        }
    }
}
