package dev.urva.mongo.internal.update;

import static java.util.Objects.requireNonNull;

import com.mongodb.client.result.DeleteResult;
import com.mongodb.client.result.UpdateResult;
import dev.urva.error.UniqueViolationException;
import dev.urva.hook.Event;
import dev.urva.internal.hook.Hooks;
import dev.urva.internal.lifecycle.Children;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.track.DocImpl;
import dev.urva.mongo.internal.check.CheckedWrite;
import dev.urva.mongo.internal.executor.WriteExecutor;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.guard.Route;
import dev.urva.mongo.internal.read.Loader;
import dev.urva.mongo.internal.read.QueryContext;
import dev.urva.mongo.internal.send.Retries;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.stamp.Versions;
import dev.urva.mongo.internal.store.DriverCalls;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.DocumentKey;
import dev.urva.mongo.internal.write.Match;
import dev.urva.mongo.internal.write.Write;
import dev.urva.mongo.internal.write.WriteOutcome;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.bson.BsonDocument;
import org.bson.BsonInt64;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** Runs the updates, replacements and deletes of a model between their hooks. */
public record Writes<T>(Store<T> store) {
    /** {@code send} gets an executor with the settings that the hooks have left. */
    private <R> R run(QueryContext given, BiFunction<WriteExecutor, List<Write>, R> send) {
        return given.run(query -> {
            WriteExecutor executor = new WriteExecutor(store, query.settings());
            return executor.endingTransactionIfInvalid(
                    () -> send.apply(executor, new WriteCaster(executor.store(), query.settings()).of(query)));
        });
    }

    /** Works out the way of a write, without its hooks. */
    public Route route(QueryContext query) {
        Settings enforcing = query.settings().with(Setting.LEVEL, Settings.Level.OUTCOME);
        WriteExecutor executor = new WriteExecutor(store, enforcing);
        return executor.prepare(new WriteCaster(executor.store(), enforcing).of(query))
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
                    .map(each -> each.returning(hooked.get(Setting.RETURN_UPDATED), loader.projection))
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
        store.driver(executor.settings()).requireAnswer("onInserted must know what the write did");
        boolean returnsUpdated = executor.settings().get(Setting.RETURN_UPDATED);
        RawBsonDocument found = executor.run(returnsUpdated ? write.withoutUpsert() : write)
                .orThrow()
                .document();
        if (found != null) {
            return found;
        }
        WriteOutcome inserted = returnsUpdated ? executor.run(write.onlyInserting()) : WriteOutcome.WRITTEN;
        // Another upsert may have come between. In a transaction, the error has ended it.
        if (inserted.error() instanceof UniqueViolationException && !store.isInTransaction()) {
            found = executor.run(write.withoutUpsert()).orThrow().document();
        }
        if (found == null) {
            found = inserted.orThrow().document();
            onInserted.run();
        }
        return found;
    }

    public DeleteResult delete(QueryContext given) {
        return given.run(query -> {
            WriteExecutor executor = new WriteExecutor(store, query.settings());
            return executor.run(executor.prepare(new WriteCaster(store, query.settings()).of(query)))
                    .asDeleteResult();
        });
    }

    /** Deletes the stored document of a value, if it also meets a condition, between the value's own hooks. */
    public DeleteResult delete(T given, Settings settings, BsonDocument condition, Consumer<DeleteResult> check) {
        store.requireKnown(given);
        Plan plan = store.basePlan.planOf(given);
        Object id = plan.valueOf(given, Plan.ID);
        if (id == null) {
            throw new IllegalArgumentException("A document needs its _id to be deleted");
        }
        BsonDocument read = given instanceof DocImpl doc && !doc.isNew() ? doc.seen() : null;
        if (read != null && !plan.binding.isAsStored(given, plan.slotOf(Plan.ID))) {
            throw new IllegalArgumentException("A stored document needs its _id, unchanged, to be deleted");
        }
        BsonDocument byId = store.scope.byId(id);
        List<BsonValue> forms = read == null ? store.formsOfId(id) : List.of(requireNonNull(read.get(Plan.ID)));
        // Once its own document is gone, one whose id has another type is someone else.
        List<BsonValue> ids = store.baselines.wasDeleted(store.basePlan, given) ? forms.subList(0, 1) : forms;
        Hooks hooks = plan.spec.hooks;
        Children children = new Children(Event.DELETE);
        try {
            Object value = children.pre(store.basePlan, hooks.pre(Event.DELETE, given));
            DeleteResult result = new QueryContext(store, Event.DELETE_ONE, settings, Clauses.both(byId, condition))
                    .run(query -> deleteStored(given, ids, query.settings(), query.filterWithout(byId))
                            .asDeleteResult());
            if (!result.wasAcknowledged() || result.getDeletedCount() > 0) {
                // The caller knows that it is gone, so a save is meant to store it anew.
                store.baselines.noteDeleted(store.basePlan, given);
            }
            check.accept(result);
            children.post();
            hooks.post(Event.DELETE, value);
            return result;
        } catch (RuntimeException e) {
            throw hooks.failed(Event.DELETE, given, children.failed(e));
        }
    }

    /** Tries the key and version that the value most likely has. After a miss, it looks for the document as a save does. */
    private WriteOutcome deleteStored(Object value, List<BsonValue> ids, Settings hooked, BsonDocument conditions) {
        Plan plan = store.basePlan.planOf(value);
        Long version = Versions.expectedByDelete(store, value);
        DocumentKey likely = new DocumentKey(ids.get(0), store.shardKeyOf(List.of(value)), new BsonDocument());
        boolean mayMiss = ids.size() > 1 || !likely.shardKey().isEmpty() || version != null;
        DriverCalls driver = store.driver(hooked);
        BsonDocument asHeld =
                version == null ? new BsonDocument() : new BsonDocument(plan.spec.versionKey, new BsonInt64(version));
        WriteOutcome outcome =
                mayMiss && !driver.isAcknowledged() ? WriteOutcome.MISSED : delete(hooked, likely, conditions, asHeld);
        Retries retries = new Retries(store);
        while (mayMiss && outcome.status() == WriteOutcome.Status.MISSED) {
            RawBsonDocument stored = driver.current(ids, likely.shardKey(), store.scope.cast(conditions));
            if (stored == null) {
                break;
            }
            if (version != null && !Versions.isIn(plan, version, stored)) {
                throw retries.conflictOn(ids.get(0));
            }
            retries.afterMiss(ids.get(0));
            outcome = delete(
                    hooked,
                    store.scope.keyOf(stored),
                    conditions,
                    version == null ? asHeld : Versions.asIn(plan, stored));
        }
        return outcome;
    }

    private WriteOutcome delete(Settings hooked, DocumentKey key, BsonDocument filter, BsonDocument version) {
        Write write = new WriteCaster(store, hooked).delete(filter, false);
        Match match = Match.of(key, write.match().cast()).withPreconditions(version, null);
        WriteExecutor executor = new WriteExecutor(store, hooked);
        return executor.run(executor.prepare(write.with(match)));
    }

    public Optional<T> findAndDelete(QueryContext given) {
        return given.run(query -> loadAndDelete(query.filter(), query.settings()));
    }

    /** What may fail to load is loaded first, so that it is not lost. */
    private Optional<T> loadAndDelete(BsonDocument filter, Settings hooked) {
        Loader<T> loader = Loader.beforeWrite(store, hooked);
        WriteExecutor executor = new WriteExecutor(store, hooked);
        CheckedWrite delete = executor.prepare(
                new WriteCaster(store, hooked).delete(filter, false).returning(false, loader.projection));
        DriverCalls driver = store.driver(hooked);
        if (!loader.mayFail() || !driver.isAcknowledged()) {
            return loader.load(executor.run(delete).orThrow().document());
        }
        Retries retries = new Retries(store);
        while (true) {
            RawBsonDocument first = driver.matches(delete.write().filter())
                    .projection(loader.projection)
                    .first();
            Optional<T> loaded = loader.load(first);
            if (first == null) {
                return loaded;
            }
            DocumentKey key = store.scope.keyOf(first);
            RawBsonDocument deleted =
                    executor.run(delete.onlyIf(key.anySubtype())).orThrow().document();
            if (deleted != null) {
                return Bsons.areEqual(deleted, first) ? loaded : loader.load(deleted);
            }
            retries.afterMiss(key.id());
        }
    }
}
