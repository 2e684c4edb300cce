package dev.urva.mongo.internal.update;

import static java.util.Objects.requireNonNull;

import com.mongodb.client.result.DeleteResult;
import com.mongodb.client.result.UpdateResult;
import dev.urva.hook.Event;
import dev.urva.hook.Query;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.driver.IndexGate;
import dev.urva.mongo.internal.driver.Settings;
import dev.urva.mongo.internal.driver.Store;
import dev.urva.mongo.internal.driver.Wire;
import dev.urva.mongo.internal.driver.Write;
import dev.urva.mongo.internal.enforce.Enforcement;
import dev.urva.mongo.internal.guard.Route;
import dev.urva.mongo.internal.query.FilterCaster;
import dev.urva.mongo.internal.read.Loader;
import dev.urva.mongo.internal.read.QueryContext;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.bson.BsonDocument;
import org.bson.RawBsonDocument;
import org.bson.conversions.Bson;

/** The updates, replacements and deletes of a model. */
public record Writes<T>(Store<T> store, Settings settings) {
    /** What is to be written, given the query as its hooks left it. */
    public interface Intent {
        Write plan(WritePlanner planner, Query query, boolean many);
    }

    /** An intent, with the update operators that its hooks start from. */
    public record Request(Bson operators, Intent intent) {
        public static Request update(Bson update) {
            return new Request(
                    requireNonNull(update, "update"),
                    (planner, query, many) -> planner.checkingGroups().update(query.filter(), query.update(), many));
        }

        public static Request pipeline(List<? extends Bson> stages) {
            return new Request(
                    new BsonDocument(),
                    (planner, query, many) ->
                            planner.checkingGroups().pipeline(query.filter(), stages, query.update(), many));
        }

        public static Request replacement(Object value) {
            return new Request(
                    new BsonDocument(),
                    (planner, query, many) -> planner.replacement(query.filter(), value, query.update()));
        }
    }

    private <R> R run(Event<Query> event, Bson filter, Request request, Function<Write, R> send) {
        QueryContext query = new QueryContext(store, event, filter, request.operators());
        return query.run(() -> new Enforcement<>(store, settings).guarded(() -> {
            Write write = request.intent().plan(new WritePlanner(store, settings), query, event == Event.UPDATE_MANY);
            new IndexGate(store).await();
            return send.apply(write);
        }));
    }

    /** Works out the way of a write, without its hooks. */
    public Route route(Bson filter, Request request) {
        settings.level = Settings.Level.OUTCOME;
        QueryContext query = new QueryContext(store, Event.UPDATE_ONE, filter, request.operators());
        return request.intent()
                .plan(new WritePlanner(store, settings), query, settings.multi)
                .route();
    }

    public UpdateResult update(Event<Query> event, Bson filter, Request request) {
        return run(event, filter, request, new Enforcement<>(store, settings)::update);
    }

    public Optional<T> findAndModify(Event<Query> event, Bson filter, Request request) {
        Loader<T> loader = Loader.beforeWrite(store, settings);
        Enforcement<T> enforcement = new Enforcement<>(store, settings);
        return run(event, filter, request, write -> loader.load(enforcement.findAndModify(write, loader.projection())));
    }

    public DeleteResult delete(Event<Query> event, Bson filter) {
        QueryContext query = new QueryContext(store, event, filter, null);
        return query.run(() -> store.wire(settings).delete(query.castFilter(), event == Event.DELETE_MANY));
    }

    public Optional<T> findAndDelete(Bson filter) {
        if (settings.upsert) {
            throw new IllegalArgumentException("findOneAndDelete does not take upsert()");
        }
        Loader<T> loader = Loader.beforeWrite(store, settings);
        QueryContext query = new QueryContext(store, Event.FIND_ONE_AND_DELETE, filter, null);
        return query.run(() -> findAndDelete(query.castFilter(), loader, store.wire(settings)));
    }

    /** What may fail to load is loaded first. A miss means that someone else has taken or changed it, so some caller always gets on. */
    private Optional<T> findAndDelete(BsonDocument filter, Loader<T> loader, Wire<T> wire) {
        wire.requireSortable(filter);
        if (!loader.mayFail() || !wire.isAcknowledged()) {
            return loader.load(wire.findAndDelete(filter, loader.projection()));
        }
        while (true) {
            RawBsonDocument first = wire.matches(filter)
                    .projection(loader.projection())
                    .sort(wire.sort())
                    .first();
            Optional<T> loaded = loader.load(first);
            if (first == null) {
                return loaded;
            }
            BsonDocument identity =
                    store.shardKey.of(first).append(Plan.ID, FilterCaster.exactly(requireNonNull(first.get(Plan.ID))));
            RawBsonDocument deleted = wire.findAndDelete(FilterCaster.both(filter, identity), loader.projection());
            if (deleted != null) {
                return Bsons.areEqual(deleted, first) ? loaded : loader.load(deleted);
            }
        }
    }
}
