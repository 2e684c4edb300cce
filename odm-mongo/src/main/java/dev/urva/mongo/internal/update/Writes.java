package dev.urva.mongo.internal.update;

import com.mongodb.client.result.UpdateResult;
import dev.urva.error.UniqueViolationException;
import dev.urva.hook.Event;
import dev.urva.hook.Query;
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
import java.util.function.Consumer;
import org.bson.RawBsonDocument;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/** The updates and replacements of a model. A {@code change} gives the query its operators, stages or replacement. */
public record Writes<T>(Store<T> store, Settings settings) {
    private QueryContext query(Event<Query> event, Bson filter, Consumer<QueryContext> change) {
        QueryContext query = new QueryContext(store, event, settings, filter);
        change.accept(query);
        return query;
    }

    private List<Write> cast(QueryContext query, Settings with, boolean many) {
        WriteCaster caster = new WriteCaster(store.forWrites(with), with);
        Object replacement = query.replacement();
        if (replacement != null) {
            return List.of(caster.replacement(query.filter(), replacement, query.update()));
        }
        return query.isPipeline()
                ? List.of(caster.pipeline(query.filter(), query.pipeline(), query.update(), many))
                : caster.update(query.filter(), query.update(), many);
    }

    /** {@code send} gets an executor with the settings that the hooks have left. */
    private <R> R run(
            Event<Query> event,
            Bson filter,
            Consumer<QueryContext> change,
            BiFunction<WriteExecutor, List<Write>, R> send) {
        QueryContext query = query(event, filter, change);
        return query.run(() -> {
            WriteExecutor executor = new WriteExecutor(store, query.settings());
            return executor.endingTransactionIfInvalid(
                    () -> send.apply(executor, cast(query, query.settings(), event == Event.UPDATE_MANY)));
        });
    }

    /** Works out the way of a write, without its hooks. */
    public Route route(Bson filter, Consumer<QueryContext> change) {
        Settings enforcing = settings.with(Setting.LEVEL, Settings.Level.OUTCOME);
        return new WriteExecutor(store, enforcing)
                .prepare(cast(query(Event.UPDATE_ONE, filter, change), enforcing, settings.get(Setting.MULTI)))
                .route();
    }

    public UpdateResult update(Event<Query> event, Bson filter, Consumer<QueryContext> change) {
        return run(
                event,
                filter,
                change,
                (executor, writes) -> executor.run(executor.prepare(writes)).asUpdateResult());
    }

    public Optional<T> findAndModify(Event<Query> event, Bson filter, Consumer<QueryContext> change) {
        return run(event, filter, change, (executor, writes) -> {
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
