package dev.urva.mongo.internal.read;

import static java.util.Objects.requireNonNull;

import dev.urva.error.UrvaException;
import dev.urva.hook.Event;
import dev.urva.hook.Query;
import dev.urva.internal.plan.ErrorSources;
import dev.urva.internal.plan.Hooks;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.driver.Store;
import dev.urva.mongo.internal.query.FilterCaster;
import dev.urva.mongo.internal.query.PathNames;
import dev.urva.mongo.internal.query.UpdateNames;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/** One query as its hooks see it. It copies the caller's clauses only if there are hooks that could change them. */
public final class QueryContext implements Query {
    private final Store<?> store;
    private final Event<Query> event;
    private final boolean takesChanges;
    private BsonDocument filter;
    private BsonDocument update;
    private @Nullable Object result;

    /** {@code update} is null for reads and deletes, and empty for pipelines and replacements. */
    public QueryContext(Store<?> store, Event<Query> event, Bson filter, @Nullable Bson update) {
        this.store = store;
        this.event = event;
        this.takesChanges = update != null;
        this.filter = store.codecs.render(filter);
        this.update = update == null ? new BsonDocument() : store.codecs.render(update);
    }

    /** Runs the operation between its hooks. */
    public <R> R run(Supplier<R> operation) {
        try {
            return hooked(operation);
        } catch (UrvaException e) {
            throw ErrorSources.noted(e, store.basePlan);
        }
    }

    private <R> R hooked(Supplier<R> operation) {
        Hooks hooks = store.plan.spec.hooks;
        if (!hooks.has(event)) {
            return operation.get();
        }
        // A hook that guards a path must see it however the caller has named it.
        filter = Bsons.tree(PathNames.of(store.plan).filter(filter));
        update = Bsons.tree(new UpdateNames(store.plan).stored(update));
        for (String key : List.copyOf(update.keySet())) {
            if (!key.startsWith("$")) {
                Bsons.open(update, "$set").put(key, requireNonNull(update.remove(key)));
            }
        }
        try {
            hooks.pre(event, this);
            R value = operation.get();
            result = value;
            hooks.post(event, this);
            return value;
        } catch (RuntimeException e) {
            throw hooks.failed(event, this, e);
        }
    }

    public BsonDocument castFilter() {
        return store.filters.cast(filter);
    }

    @Override
    public BsonDocument filter() {
        return filter;
    }

    @Override
    public BsonDocument update() {
        return update;
    }

    @Override
    public Query where(Bson condition) {
        filter = FilterCaster.both(filter, Bsons.tree(store.codecs.render(condition)));
        return this;
    }

    @Override
    public Query set(String given, @Nullable Object value) {
        String path = store.plan.storedPath(given);
        if (!takesChanges) {
            throw new IllegalStateException(event + " stores nothing, so a hook cannot set `" + path + "`");
        }
        for (BsonValue operands : update.values()) {
            if (operands.isDocument()) {
                operands.asDocument().remove(path);
            }
        }
        Bsons.open(update, "$set").put(path, store.codecs.renderValue(value));
        return this;
    }

    @Override
    public @Nullable Object get(String given) {
        String path = store.plan.storedPath(given);
        for (Map.Entry<String, BsonValue> set :
                update.getDocument("$set", new BsonDocument()).entrySet()) {
            if (Paths.isWithin(path, set.getKey())) {
                String below = path.substring(set.getKey().length());
                return Bsons.plain(Bsons.at(new BsonDocument("v", set.getValue()), "v" + below));
            }
        }
        return null;
    }

    @Override
    public @Nullable Object result() {
        return result instanceof SharedStream<?> stream ? stream.view() : result;
    }
}
