package dev.urva.mongo.internal.update;

import com.mongodb.client.result.UpdateResult;
import dev.urva.error.UniqueViolationException;
import dev.urva.mongo.internal.check.CheckedWrite;
import dev.urva.mongo.internal.executor.WriteExecutor;
import dev.urva.mongo.internal.guard.Route;
import dev.urva.mongo.internal.read.Loader;
import dev.urva.mongo.internal.read.QueryContext;
import dev.urva.mongo.internal.session.Transactions;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.Write;
import dev.urva.mongo.internal.write.WriteOutcome;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** The updates and replacements of a model. Each query has its operators, stages or replacement. */
public record Writes<T>(Store<T> store) {
    private List<Write> cast(QueryContext query, Settings settings) {
        WriteCaster caster = new WriteCaster(store.forWrites(settings), settings);
        Object replacement = query.replacement();
        if (replacement != null) {
            return List.of(caster.replacement(query.filter(), replacement, query.update()));
        }
        return query.isPipeline()
                ? List.of(caster.pipeline(query.filter(), query.pipeline(), query.update(), query.isForMany()))
                : caster.update(query.filter(), query.update(), query.isForMany());
    }

    /** {@code send} gets an executor with the settings that the hooks have left. */
    private <R> R run(QueryContext given, BiFunction<WriteExecutor, List<Write>, R> send) {
        return given.run(query -> {
            WriteExecutor executor = new WriteExecutor(store, query.settings());
            return executor.endingTransactionIfInvalid(() -> send.apply(executor, cast(query, query.settings())));
        });
    }

    /** Works out the way of a write, without its hooks. */
    public Route route(QueryContext query) {
        Settings enforcing = query.settings().with(Setting.LEVEL, Settings.Level.OUTCOME);
        return new WriteExecutor(store, enforcing)
                .prepare(cast(query, enforcing))
                .route();
    }

    public UpdateResult update(QueryContext query) {
        return run(
                query,
                (executor, writes) -> executor.run(executor.prepare(writes)).asUpdateResult());
    }

    public Optional<T> findAndModify(QueryContext query) {
        return run(query, (executor, writes) -> {
            Settings hooked = executor.settings();
            Loader<T> loader = Loader.beforeWrite(store, hooked);
            CheckedWrite write = executor.prepare(writes.stream()
                    .map(each -> each.returning(hooked.get(Setting.RETURN_UPDATED), loader.projection()))
                    .toList());
            Runnable onInserted = hooked.get(Setting.ON_INSERTED);
            return loader.load(
                    onInserted == null || !hooked.get(Setting.UPSERT)
                            ? executor.run(write).orThrow().document()
                            : upsertTelling(executor, write, onInserted));
        });
    }

    /** The driver shows an insert only by the lack of an earlier image, so for the later one the two cases are sent apart. */
    private @Nullable RawBsonDocument upsertTelling(WriteExecutor executor, CheckedWrite write, Runnable onInserted) {
        store.wire(executor.settings()).requireAnswer("onInserted must know what the write did");
        boolean returnsUpdated = executor.settings().get(Setting.RETURN_UPDATED);
        RawBsonDocument found = executor.run(returnsUpdated ? write.withoutUpsert() : write)
                .orThrow()
                .document();
        if (found != null) {
            return found;
        }
        WriteOutcome inserted = returnsUpdated ? executor.run(write.onlyInserting()) : WriteOutcome.WRITTEN;
        // Another upsert may have come between. In a transaction, the error has ended it.
        if (inserted.error() instanceof UniqueViolationException && !Transactions.isActive(store.session())) {
            found = executor.run(write.withoutUpsert()).orThrow().document();
        }
        if (found == null) {
            found = inserted.orThrow().document();
            onInserted.run();
        }
        return found;
    }
}
