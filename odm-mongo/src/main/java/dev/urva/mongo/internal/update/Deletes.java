package dev.urva.mongo.internal.update;

import static dev.urva.mongo.internal.settings.Setting.UPSERT;
import static java.util.Objects.requireNonNull;

import com.mongodb.client.result.DeleteResult;
import dev.urva.document.Doc;
import dev.urva.hook.Event;
import dev.urva.hook.Query;
import dev.urva.internal.hook.Hooks;
import dev.urva.internal.lifecycle.Children;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.read.Loader;
import dev.urva.mongo.internal.read.QueryContext;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.store.Wire;
import java.util.Optional;
import java.util.function.Consumer;
import org.bson.BsonDocument;
import org.bson.RawBsonDocument;
import org.bson.conversions.Bson;

/** The deletes of a model. */
public record Deletes<T>(Store<T> store, Settings settings) {
    public DeleteResult delete(Event<Query> event, Bson filter) {
        QueryContext query = new QueryContext(store, event, settings, filter, null);
        return query.run(() -> store.wire(query.settings()).delete(query.castFilter(), event == Event.DELETE_MANY));
    }

    /** Deletes the stored document of a value, if it also meets a condition, between the value's own hooks. */
    public DeleteResult delete(T given, BsonDocument condition, Consumer<DeleteResult> check) {
        store.requireKnown(given);
        Plan plan = store.basePlan.planOf(given);
        Object id = plan.valueOf(given, Plan.ID);
        if (id == null) {
            throw new IllegalArgumentException("A document needs its _id to be deleted");
        }
        if (given instanceof Doc doc && !doc.isNew() && doc.isModified(Plan.ID)) {
            throw new IllegalArgumentException("A stored document needs its _id, unchanged, to be deleted");
        }
        BsonDocument identity = store.scope.byId(id);
        Hooks hooks = plan.spec.hooks;
        Children children = new Children(Event.DELETE);
        try {
            Object value = children.pre(store.basePlan, hooks.pre(Event.DELETE, given));
            DeleteResult result = delete(Event.DELETE_ONE, Clauses.both(identity, condition));
            check.accept(result);
            children.post();
            hooks.post(Event.DELETE, value);
            return result;
        } catch (RuntimeException e) {
            throw hooks.failed(Event.DELETE, given, children.failed(e));
        }
    }

    public Optional<T> findAndDelete(Bson filter) {
        if (settings.get(UPSERT)) {
            throw new IllegalArgumentException("findOneAndDelete does not take upsert()");
        }
        QueryContext query = new QueryContext(store, Event.FIND_ONE_AND_DELETE, settings, filter, null);
        return query.run(() -> findAndDelete(
                query.castFilter(), Loader.beforeWrite(store, query.settings()), store.wire(query.settings())));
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
                    store.shardKey.of(first).append(Plan.ID, Clauses.exactly(requireNonNull(first.get(Plan.ID))));
            RawBsonDocument deleted = wire.findAndDelete(Clauses.both(filter, identity), loader.projection());
            if (deleted != null) {
                return Bsons.areEqual(deleted, first) ? loaded : loader.load(deleted);
            }
        }
    }
}
