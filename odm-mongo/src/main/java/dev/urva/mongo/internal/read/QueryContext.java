package dev.urva.mongo.internal.read;

import static java.util.Objects.requireNonNull;

import com.mongodb.client.model.Updates;
import com.mongodb.client.result.UpdateResult;
import dev.urva.hook.Event;
import dev.urva.hook.Query;
import dev.urva.hook.QueryOption;
import dev.urva.internal.hook.Hooks;
import dev.urva.internal.path.ErrorSources;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.track.DocImpl;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.filter.MappedValue;
import dev.urva.mongo.internal.names.PathNames;
import dev.urva.mongo.internal.names.UpdateNames;
import dev.urva.mongo.internal.query.UpdateZones;
import dev.urva.mongo.internal.session.Transactions;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.DriverCalls;
import dev.urva.mongo.internal.store.FindCommand;
import dev.urva.mongo.internal.store.Store;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/** One query as its hooks see it. It copies the caller's clauses only if there are hooks that could change them. */
public final class QueryContext implements Query {
    private final Store<?> store;
    private final Event<Query> event;
    private boolean isPipeline;
    private Settings settings;
    private List<BsonDocument> pipeline = List.of();
    private @Nullable Object replacement;
    private BsonDocument filter;
    private BsonDocument update = new BsonDocument();
    private @Nullable Object result;

    public QueryContext(Store<?> store, Event<Query> event, Settings settings, Bson filter) {
        this.store = store;
        this.settings = settings;
        this.event = event;
        this.filter = store.codecs.render(filter);
        // An upsert stores the values that its filter fixes.
        if (settings.get(Setting.UPSERT)) {
            UpdateZones.requireKept(store.codecs, filter);
        }
    }

    /** Gives the query its operators, before it runs. */
    public QueryContext updating(Bson operators) {
        update = store.codecs.render(requireNonNull(operators, "update"));
        UpdateZones.requireKept(store.codecs, operators);
        return this;
    }

    /** Gives an aggregation or an update its stages, before it runs. */
    public QueryContext withStages(List<? extends Bson> stages) {
        isPipeline = true;
        pipeline = store.codecs.renderStages(requireNonNull(stages, "pipeline"));
        if (event != Event.AGGREGATE) {
            stages.forEach(stage -> UpdateZones.requireKept(store.codecs, stage));
        }
        return this;
    }

    /** Makes the query a replace, before it runs. */
    public QueryContext replacing(Object value) {
        replacement = requireNonNull(value, "The document must not be null");
        return this;
    }

    public boolean isPipeline() {
        return isPipeline;
    }

    public boolean isDelete() {
        return event == Event.DELETE_ONE || event == Event.DELETE_MANY;
    }

    /** Whether it writes to every match. */
    public boolean isForMany() {
        return event == Event.UPDATE_MANY || event == Event.DELETE_MANY;
    }

    /** The operation's settings, as the hooks have left them. */
    public Settings settings() {
        return settings;
    }

    /** Runs the operation between its hooks. */
    public <R> R run(Function<QueryContext, R> operation) {
        try {
            begin();
            return finish(operation.apply(this));
        } catch (RuntimeException e) {
            throw failed(e);
        }
    }

    /** Runs the post hooks, and returns the result. */
    public <R> R finish(R value) {
        result = value;
        if (replacement != null && store.baselines.of(store.basePlan, replacement) != null) {
            renewBaseline(replacement);
        } else if (replacement instanceof DocImpl doc && !doc.isNew()) {
            renewBaseline(doc);
        }
        store.plan.spec.hooks.post(event, this);
        return value;
    }

    /** An object's next save must not repeat the edits that a replacement has stored. In a batch, it may be unknown whether that matched. */
    private void renewBaseline(Object object) {
        BsonDocument stored = store.storedFormOf(object);
        if (stored.isEmpty()
                || (result instanceof UpdateResult counts && !counts.wasAcknowledged())
                || store.isInTransaction()) {
            store.baselines.forget(object);
        } else if (settings.get(Setting.UPSERT)
                || (result instanceof UpdateResult counts
                        ? counts.getMatchedCount() > 0
                        : !Optional.empty().equals(result))) {
            store.baselines.switchOf(object, stored).accept(true);
        }
    }

    /** A document cannot do without a baseline, so it gets another only where the replacement is known to be stored. */
    private void renewBaseline(DocImpl doc) {
        boolean isStored = result instanceof UpdateResult counts
                ? counts.wasAcknowledged() && counts.getMatchedCount() > 0
                : result instanceof Optional<?> found && found.isPresent();
        BsonDocument stored = isStored ? Bsons.tree(store.storedFormOf(doc)) : new BsonDocument();
        if (stored.isEmpty() || store.isInCallersTransaction()) {
            return;
        }
        Consumer<Boolean> baseline = doc.plan.binding.baselineSwitch(
                doc, stored.append(Plan.ID, doc.seen().get(Plan.ID)));
        baseline.accept(true);
        store.backend.transactions().onEnd(store.session(), outcome -> {
            if (outcome == Transactions.Outcome.ABORTED) {
                baseline.accept(false);
            }
        });
    }

    /** Runs the error hooks, and returns what to throw. */
    public RuntimeException failed(RuntimeException error) {
        return ErrorSources.noted(store.plan.spec.hooks.failed(event, this, error), store.basePlan);
    }

    public boolean hasPostHooks() {
        return store.plan.spec.hooks.hasPost(event);
    }

    /** The same for a stream, which hooks may read too. It is closed if one of them throws. */
    <R> Stream<R> stream(Function<QueryContext, Stream<R>> operation) {
        if (!store.plan.spec.hooks.has(event)) {
            return run(operation);
        }
        try {
            return run(query -> new SharedStream<>(operation.apply(query))).forCaller();
        } catch (RuntimeException | Error e) {
            if (result instanceof SharedStream<?> opened) {
                opened.forCaller().close();
            }
            throw e;
        }
    }

    DriverCalls driver() {
        return store.driver(settings);
    }

    /** Returns the find for the query as the hooks have left it. */
    FindCommand find(@Nullable BsonDocument projection) {
        BsonDocument cast = castFilter();
        DriverCalls driver = driver();
        driver.requireSortable(cast);
        return driver.find(cast).projection(projection);
    }

    /** Runs the pre hooks. */
    public void begin() {
        addConditions(0);
        Hooks hooks = store.plan.spec.hooks;
        if (!hooks.has(event)) {
            return;
        }
        // A hook that guards a path must see it however the caller has named it.
        filter = MappedValue.copyOf(PathNames.of(store.plan).filter(filter));
        update = MappedValue.copyOf(new UpdateNames(store.plan).stored(update));
        for (String key : List.copyOf(update.keySet())) {
            if (!key.startsWith("$")) {
                Bsons.open(update, "$set").put(key, requireNonNull(update.remove(key)));
            }
        }
        if (isPipeline) {
            pipeline.replaceAll(MappedValue::copyOf);
        }
        Settings given = settings;

        hooks.pre(event, this);
        settle(Setting.SORT, given);
        settle(Setting.PROJECTION, given);
        settings = settings.raised(given.get(Setting.LEVEL));
        HookOptions.requireObeyed(event, given, settings);
        addConditions(given.get(Setting.CONDITIONS).size());
    }

    private void addConditions(int from) {
        List<Bson> conditions = settings.get(Setting.CONDITIONS);
        conditions.subList(from, conditions.size()).forEach(this::where);
    }

    /** Puts the caller's own clause back if hooks have only looked at it, and none if they have emptied it. */
    private void settle(Setting<Bson> clause, Settings given) {
        if (settings.get(clause) instanceof Editable fields) {
            BsonDocument asGiven = editable(given.get(clause));
            boolean isUnchanged = List.copyOf(fields.entrySet()).equals(List.copyOf(asGiven.entrySet()));
            settings = settings.with(clause, isUnchanged ? given.get(clause) : fields.isEmpty() ? null : fields);
        }
    }

    @Override
    public BsonDocument sort() {
        BsonDocument sort = editable(settings.get(Setting.SORT));
        settings = settings.with(Setting.SORT, sort);
        return sort;
    }

    @Override
    public BsonDocument projection() {
        BsonDocument projection = editable(settings.get(Setting.PROJECTION));
        settings = settings.with(Setting.PROJECTION, projection);
        return projection;
    }

    /** A clause that hooks may change, unlike the caller's. */
    private static final class Editable extends BsonDocument {
        private static final long serialVersionUID = 1L;
    }

    private BsonDocument editable(@Nullable Bson clause) {
        if (clause instanceof Editable own) {
            return own;
        }
        Editable copy = new Editable();
        if (clause != null) {
            copy.putAll(Bsons.tree(store.codecs.renderKeys(clause)));
        }
        return copy;
    }

    @Override
    public List<BsonDocument> pipeline() {
        return pipeline;
    }

    @Override
    public @Nullable Object replacement() {
        return replacement;
    }

    @Override
    public Query replaceWith(Object value) {
        if (replacement == null) {
            throw new IllegalStateException(event + " has no replacement for a hook to set");
        }
        replacement = requireNonNull(value, "value");
        return this;
    }

    @Override
    public Map<String, Object> options() {
        return HookOptions.of(event, settings);
    }

    @Override
    public Query with(QueryOption... options) {
        settings = settings.with(List.of(options));
        return this;
    }

    @Override
    public @Nullable Object passed(String name) {
        return settings.get(Setting.PASSED).get(name);
    }

    /** Returns the filter without the clause that the operation gave it, unless a hook has changed that. */
    public BsonDocument filterWithout(BsonDocument clause) {
        return without(filter, clause);
    }

    private static BsonDocument without(BsonDocument filter, BsonDocument clause) {
        BsonDocument rest = MappedValue.copyOf(filter);
        clause.forEach(rest::remove);
        if (rest.get("$and") instanceof BsonArray parts) {
            rest.put("$and", Bsons.map(parts, part -> without(part.asDocument(), clause)));
        }
        return rest;
    }

    public BsonDocument castFilter() {
        return store.scope.cast(filter);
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
        filter = Clauses.both(filter, MappedValue.copyOf(store.codecs.render(condition)));
        return this;
    }

    @Override
    public Query set(String given, @Nullable Object value) {
        String path = store.plan.storedPath(given);
        if (!HookOptions.stores(event)) {
            throw new IllegalStateException(event + " stores nothing, so a hook cannot set `" + path + "`");
        }
        for (BsonValue operands : update.values()) {
            if (operands.isDocument()) {
                operands.asDocument().remove(path);
            }
        }
        Bsons.open(update, "$set").put(path, store.codecs.renderValue(value));
        UpdateZones.requireKept(store.codecs, Updates.set(path, value));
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
