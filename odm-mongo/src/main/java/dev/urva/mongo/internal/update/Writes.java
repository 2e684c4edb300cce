package dev.urva.mongo.internal.update;

import static dev.urva.mongo.internal.settings.Setting.LEVEL;
import static dev.urva.mongo.internal.settings.Setting.MULTI;
import static dev.urva.mongo.internal.settings.Setting.ON_INSERTED;
import static dev.urva.mongo.internal.settings.Setting.RETURN_UPDATED;
import static java.util.Objects.requireNonNull;

import com.mongodb.client.result.UpdateResult;
import dev.urva.error.UniqueViolationException;
import dev.urva.hook.Event;
import dev.urva.hook.Query;
import dev.urva.mongo.internal.enforce.Enforcement;
import dev.urva.mongo.internal.guard.Route;
import dev.urva.mongo.internal.read.Loader;
import dev.urva.mongo.internal.read.QueryContext;
import dev.urva.mongo.internal.session.Transactions;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.IndexGate;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.store.Write;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.bson.BsonDocument;
import org.bson.RawBsonDocument;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/** The updates, replacements and deletes of a model. */
public record Writes<T>(Store<T> store, Settings settings) {
    /** What is to be written: operators, and either stages or a replacement if there are none. */
    public record Request(
            Bson operators,
            @Nullable List<? extends Bson> stages,
            @Nullable Object value) {
        public static Request update(Bson update) {
            return new Request(requireNonNull(update, "update"), null, null);
        }

        public static Request pipeline(List<? extends Bson> stages) {
            return new Request(new BsonDocument(), requireNonNull(stages, "pipeline"), null);
        }

        public static Request replacement(Object value) {
            return new Request(new BsonDocument(), null, requireNonNull(value, "The document must not be null"));
        }
    }

    private QueryContext query(Event<Query> event, Bson filter, Request request) {
        QueryContext query = new QueryContext(store, event, settings, filter, request.operators());
        if (request.stages() != null) {
            query.setPipeline(request.stages());
        }
        if (request.value() != null) {
            query.setReplacement(request.value());
        }
        return query;
    }

    private static Write plan(WritePlanner planner, QueryContext query, Request request, boolean many) {
        Object replacement = query.replacement();
        if (replacement != null) {
            return planner.replacement(query.filter(), replacement, query.update());
        }
        return request.stages() != null
                ? planner.checkingGroups().pipeline(query.filter(), query.pipeline(), query.update(), many)
                : planner.checkingGroups().update(query.filter(), query.update(), many);
    }

    /** {@code sender} gets the store and settings that the hooks have left, before anything is written. */
    private <R> R run(
            Event<Query> event, Bson filter, Request request, Function<Enforcement<T>, Function<Write, R>> sender) {
        QueryContext query = query(event, filter, request);
        return query.run(() -> {
            Enforcement<T> enforcement = new Enforcement<>(store.forWrites(query.settings()), query.settings());
            Function<Write, R> send = sender.apply(enforcement);
            return enforcement.guarded(() -> {
                Write write = plan(
                        new WritePlanner(enforcement.store(), query.settings()),
                        query,
                        request,
                        event == Event.UPDATE_MANY);
                new IndexGate(store).await();
                return send.apply(write);
            });
        });
    }

    /** Works out the way of a write, without its hooks. */
    public Route route(Bson filter, Request request) {
        return plan(
                        new WritePlanner(store, settings.with(LEVEL, Settings.Level.OUTCOME)),
                        query(Event.UPDATE_ONE, filter, request),
                        request,
                        settings.get(MULTI))
                .route();
    }

    public UpdateResult update(Event<Query> event, Bson filter, Request request) {
        return run(event, filter, request, enforcement -> enforcement::update);
    }

    public Optional<T> findAndModify(Event<Query> event, Bson filter, Request request) {
        return run(event, filter, request, enforcement -> {
            Loader<T> loader = Loader.beforeWrite(enforcement.store(), enforcement.settings());
            Runnable onInserted = enforcement.settings().get(ON_INSERTED);
            return write -> loader.load(
                    onInserted == null || !write.upsert()
                            ? enforcement.findAndModify(write, loader.projection())
                            : upsertTelling(enforcement, write, loader.projection(), onInserted));
        });
    }

    /** The driver shows an insert only by the lack of an earlier image, so for the later one the two cases are sent apart. */
    private @Nullable RawBsonDocument upsertTelling(
            Enforcement<T> enforcement, Write write, @Nullable BsonDocument projection, Runnable onInserted) {
        enforcement.wire().requireAnswer("onInserted must know what the write did");
        boolean returnsUpdated = enforcement.settings().get(RETURN_UPDATED);
        RawBsonDocument found = enforcement.findAndModify(returnsUpdated ? write.withoutUpsert() : write, projection);
        if (found != null) {
            return found;
        }
        RawBsonDocument inserted;
        try {
            inserted = returnsUpdated ? enforcement.findAndModify(write.onlyInserting(), projection) : null;
        } catch (UniqueViolationException e) {
            // Another upsert may have come between. In a transaction, the error has ended it.
            found = Transactions.isActive(store.session())
                    ? null
                    : enforcement.findAndModify(write.withoutUpsert(), projection);
            if (found == null) {
                throw e;
            }
            return found;
        }
        onInserted.run();
        return inserted;
    }
}
