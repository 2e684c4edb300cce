package dev.urva.mongo.internal.store;

import static java.util.Objects.requireNonNull;

import com.mongodb.MongoException;
import com.mongodb.MongoOperationTimeoutException;
import com.mongodb.ReadConcern;
import com.mongodb.ReadPreference;
import com.mongodb.WriteConcern;
import com.mongodb.client.AggregateIterable;
import com.mongodb.client.ChangeStreamIterable;
import com.mongodb.client.ClientSession;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoIterable;
import com.mongodb.client.cursor.TimeoutMode;
import com.mongodb.client.model.CountOptions;
import com.mongodb.client.model.EstimatedDocumentCountOptions;
import com.mongodb.client.model.changestream.ChangeStreamDocument;
import com.mongodb.client.model.changestream.FullDocument;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.filter.FormerForms;
import dev.urva.mongo.internal.query.DistinctPipeline;
import dev.urva.mongo.internal.scope.ModelScope;
import dev.urva.mongo.internal.session.Transactions;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.write.DocumentKey;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonMinKey;
import org.bson.BsonNull;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/** The driver calls of one operation: in its session, under its time limit and other options. A transaction hears if one fails. */
public record DriverCalls(Store<?> store, Settings settings) {
    public interface Call<R extends @Nullable Object> {
        R on(MongoCollection<RawBsonDocument> collection, @Nullable ClientSession session);
    }

    public @Nullable BsonDocument hint() {
        Bson hint = settings.get(Setting.HINT);
        return hint == null ? null : Clauses.unmarkedKeys(store.codecs.renderKeys(hint));
    }

    public @Nullable BsonDocument sort() {
        Bson sort = settings.get(Setting.SORT);
        return sort == null ? null : store.codecs.renderKnownKeys(sort);
    }

    /** Throws unless the operation's sort puts the matches in their true order. */
    public void requireSortable(BsonDocument filter) {
        BsonDocument sort = sort();
        if (sort != null) {
            requireUnderstood(filter, List.of(), sort.keySet());
        }
    }

    /** Throws if the server would misread some match at one of the paths that it is to read, or to sort by. */
    public void requireUnderstood(BsonDocument filter, Collection<String> read, Collection<String> sortedBy) {
        FormerForms.misread(store.plan, read, sortedBy).forEach((fault, misread) -> {
            BsonDocument sought = Clauses.both(Clauses.both(filter, misread), anyFirstKey(sortedBy));
            if (ownLookup().matches(sought).onlyIds().first() != null) {
                throw new IllegalStateException("Some documents in `" + store.collectionName + "` " + fault);
            }
        });
    }

    /** Returns a condition that all documents meet. The server looks into the compound index of a sort only if its first key has one. */
    private BsonDocument anyFirstKey(Collection<String> sortedBy) {
        String first = sortedBy.size() > 1 ? sortedBy.iterator().next() : null;
        return first == null
                        || !Paths.isSafeKey(first)
                        || store.backend.server().isEmbedded()
                ? new BsonDocument()
                : new BsonDocument(first, new BsonDocument("$gte", new BsonMinKey()));
    }

    /** For a read that the operation makes for its own ends, which takes neither its hint nor its order and range. */
    private DriverCalls ownLookup() {
        return store.driver(settings.keeping(Setting.COLLATION, Setting.TIME_LIMIT, Setting.READ_PREFERENCE));
    }

    /** Whether the server will answer a write. */
    public boolean isAcknowledged() {
        WriteConcern concern =
                Objects.requireNonNullElse(settings.get(Setting.WRITE_CONCERN), store.raw.getWriteConcern());
        return concern.isAcknowledged() || store.isInTransaction();
    }

    /** Refuses {@code w=0}; {@code need} says who must know what. */
    public void requireAnswer(String need) {
        if (!isAcknowledged()) {
            throw new IllegalArgumentException(need + "; use a write concern of w=1 or more");
        }
    }

    public FindCommand find(BsonDocument filter) {
        return new FindCommand(this, store.raw, filter, null);
    }

    /** The documents that a write with these options would find. */
    public FindCommand matches(BsonDocument filter) {
        return new FindCommand(this, latest(), filter, null);
    }

    /** Reads a document as a write would find it, whatever the read preference and read concern. */
    public @Nullable RawBsonDocument current(BsonDocument filter) {
        return store.driver(store.settings()).matches(filter).first();
    }

    /** The same by its key, whatever its subtype. A shard key can change, so all shards are asked before it counts as absent. */
    public @Nullable RawBsonDocument current(DocumentKey key) {
        RawBsonDocument found = current(key.anySubtype());
        return found != null || key.shardKey().isEmpty() ? found : current(ModelScope.byAnyId(List.of(key.id())));
    }

    /** The same by the forms that its id may be stored in, of which an earlier one wins. It must meet a filter, and be the model's. */
    public @Nullable RawBsonDocument current(List<BsonValue> ids, BsonDocument shardKey, BsonDocument filter) {
        BsonDocument onShard = Clauses.both(Clauses.both(ModelScope.byAnyId(ids), shardKey), filter);
        List<RawBsonDocument> found =
                store.driver(store.settings()).matches(onShard).list(ids.size() + 1);
        return found.isEmpty() && !shardKey.isEmpty()
                ? current(ids, new BsonDocument(), filter)
                : found.stream()
                        .filter(store.scope::includes)
                        .max(Comparator.comparing(stored -> ids.get(0).equals(stored.get(Plan.ID))))
                        .orElse(null);
    }

    /** The same for several ids, and those that the operation's collation takes for them. With fewer than expected, all shards are asked. */
    public List<RawBsonDocument> currentAll(Collection<BsonValue> ids, int expected, BsonDocument shardKeys) {
        BsonDocument byIds = Clauses.in(Plan.ID, ids);
        // Where one id can stand for several, their number does not show that all were found.
        boolean narrows = !shardKeys.isEmpty()
                && (settings.get(Setting.COLLATION) == null || ids.stream().noneMatch(Bsons::holdsText));
        List<RawBsonDocument> found = ownLookup()
                .matches(narrows ? Clauses.both(byIds, shardKeys) : byIds)
                .list(ids.size() + 1);
        return narrows && found.size() < expected ? currentAll(ids, expected, new BsonDocument()) : found;
    }

    public long count(BsonDocument filter) {
        CountOptions options = new CountOptions()
                .collation(settings.get(Setting.COLLATION))
                .hint(hint())
                .maxTime(settings.timeLimitMillis(), TimeUnit.MILLISECONDS);
        return read(
                store.raw,
                (c, s) -> s == null ? c.countDocuments(filter, options) : c.countDocuments(s, filter, options));
    }

    /** The server has no estimate of a part of a collection, nor inside a session. */
    public long estimateCount(BsonDocument filter) {
        if (!filter.isEmpty() || hint() != null || store.session() != null) {
            return count(filter);
        }
        EstimatedDocumentCountOptions options =
                new EstimatedDocumentCountOptions().maxTime(settings.timeLimitMillis(), TimeUnit.MILLISECONDS);
        return read(store.raw, (c, s) -> c.estimatedDocumentCount(options));
    }

    public List<BsonValue> distinct(String path, BsonDocument filter) {
        if (store.backend.server().isStrict()) {
            return aggregate(DistinctPipeline.of(path, filter))
                    .map(group -> requireNonNull(group.get(Plan.ID)))
                    .toList();
        }
        return read(
                store.raw,
                (c, s) -> (s == null
                                ? c.distinct(path, filter, BsonValue.class)
                                : c.distinct(s, path, filter, BsonValue.class))
                        .collation(settings.get(Setting.COLLATION))
                        .hint(hint())
                        .maxTime(settings.timeLimitMillis(), TimeUnit.MILLISECONDS)
                        .map(value -> Objects.requireNonNullElse(value, BsonNull.VALUE))
                        .into(new ArrayList<BsonValue>()));
    }

    public Cursor<RawBsonDocument> aggregate(List<BsonDocument> pipeline) {
        return aggregation(store.raw, pipeline, Cursor.BATCH_SIZE);
    }

    /** Runs a pipeline on the documents as a write would find them. */
    public Cursor<RawBsonDocument> aggregateLatest(List<BsonDocument> pipeline) {
        return aggregation(latest(), pipeline, 0);
    }

    /** A batch size of zero leaves that to the server. */
    private Cursor<RawBsonDocument> aggregation(
            MongoCollection<RawBsonDocument> from, List<BsonDocument> pipeline, int batchSize) {
        boolean writes = pipeline.stream().anyMatch(stage -> stage.containsKey("$out") || stage.containsKey("$merge"));
        return open(from, (c, s) -> {
            AggregateIterable<RawBsonDocument> results = (s == null ? c.aggregate(pipeline) : c.aggregate(s, pipeline))
                    .collation(settings.get(Setting.COLLATION))
                    .hint(hint())
                    .hintString(settings.get(Setting.HINT_NAME))
                    .allowDiskUse(settings.get(Setting.ALLOW_DISK_USE))
                    .maxTime(settings.timeLimitMillis(), TimeUnit.MILLISECONDS);
            if (batchSize > 0) {
                results.batchSize(batchSize);
            }
            return timesEachBatch() && !writes ? results.timeoutMode(TimeoutMode.ITERATION) : results;
        });
    }

    /**
     * Returns what stages make of a document that is not stored. It joins no transaction, which a failure would end.
     *
     * @param near has the key of the shard that is to do the work
     */
    public List<BsonDocument> evaluate(BsonDocument near, BsonDocument document, List<BsonDocument> stages) {
        BsonDocument nothing = store.scope
                .keyOf(Bsons.tree(near).append(Plan.ID, new BsonMinKey()))
                .anySubtype();
        // A facet gives one result even of no input.
        List<BsonDocument> pipeline = new ArrayList<>(List.of(
                new BsonDocument("$match", nothing),
                new BsonDocument(
                        "$facet", new BsonDocument("none", Bsons.array(new BsonDocument("$limit", new BsonInt32(1))))),
                new BsonDocument("$replaceRoot", new BsonDocument("newRoot", Bsons.literal(document)))));
        pipeline.addAll(stages);
        return latest().aggregate(pipeline, BsonDocument.class)
                .collation(settings.get(Setting.COLLATION))
                .into(new ArrayList<>());
    }

    /** A change stream waits for as long as it takes, and the server allows it only its own read concern. */
    public Cursor<ChangeStreamDocument<RawBsonDocument>> watch(List<Bson> stages) {
        ChangeStreamIterable<RawBsonDocument> changes = store.raw
                .withTimeout(0, TimeUnit.MILLISECONDS)
                .withReadConcern(ReadConcern.DEFAULT)
                .watch(stages, RawBsonDocument.class)
                .fullDocument(FullDocument.UPDATE_LOOKUP);
        if (settings.get(Setting.RESUME_AFTER) != null) {
            changes = changes.resumeAfter(settings.get(Setting.RESUME_AFTER));
        }
        if (settings.get(Setting.START_AFTER) != null) {
            changes = changes.startAfter(settings.get(Setting.START_AFTER));
        }
        return new Cursor<>(changes.cursor(), outsideAnyTransaction -> {});
    }

    /** The collection as a write finds it, whatever the read preference and read concern. */
    private MongoCollection<RawBsonDocument> latest() {
        return store.raw.withReadPreference(ReadPreference.primary()).withReadConcern(ReadConcern.LOCAL);
    }

    /** With the client's {@code timeoutMS}, the driver ignores a call's {@code maxTime}. */
    private boolean hasClientTimeout() {
        return store.raw.getTimeout(TimeUnit.MILLISECONDS) != null;
    }

    /** Whether a cursor needs telling that a timeout is for each batch, and not for its reader's work as well. */
    boolean timesEachBatch() {
        return hasClientTimeout() && !store.isInTransaction();
    }

    <R extends @Nullable Object> R read(MongoCollection<RawBsonDocument> from, Call<R> call) {
        ClientSession session = store.session();
        try {
            if (Transactions.isActive(session)) {
                Transactions.requireReadable(requireNonNull(session));
                store.indexes.prepare(session);
                MongoCollection<RawBsonDocument> primary = from.withReadPreference(ReadPreference.primary());
                return hasClientTimeout() ? clocked(primary, session, call) : call.on(primary, session);
            }
            MongoCollection<RawBsonDocument> chosen = settings.get(Setting.READ_PREFERENCE) == null
                    ? from
                    : from.withReadPreference(settings.get(Setting.READ_PREFERENCE));
            return call.on(hasClientTimeout() ? limited(chosen) : chosen, session);
        } catch (MongoException e) {
            store.backend.transactions().doomOwn(session, e);
            throw e;
        }
    }

    <S> Cursor<S> open(MongoCollection<RawBsonDocument> from, Call<MongoIterable<S>> call) {
        ClientSession session = store.session();
        return new Cursor<>(
                read(from, (collection, in) -> call.on(collection, in).cursor()),
                error -> store.backend.transactions().doomOwn(session, error));
    }

    /** Makes a call that writes. Its errors are the caller's to translate, and to tell the transaction of. */
    public <R> R write(Call<R> call) {
        WriteConcern concern = settings.get(Setting.WRITE_CONCERN);
        MongoCollection<RawBsonDocument> collection = concern == null ? store.raw : store.raw.withWriteConcern(concern);
        ClientSession session = store.session();
        if (!Transactions.isActive(session)) {
            return call.on(limited(collection), session);
        }
        Transactions.requireAlive(requireNonNull(session));
        store.indexes.prepare(session);
        return clocked(collection, session, call);
    }

    private MongoCollection<RawBsonDocument> limited(MongoCollection<RawBsonDocument> collection) {
        return settings.get(Setting.TIME_LIMIT) == null
                ? collection
                : collection.withTimeout(settings.timeLimitMillis(), TimeUnit.MILLISECONDS);
    }

    /** In a transaction the driver takes no timeout for one call, so one that was too slow is taken back afterwards. */
    private <R extends @Nullable Object> R clocked(
            MongoCollection<RawBsonDocument> collection, @Nullable ClientSession session, Call<R> call) {
        long start = System.nanoTime();
        R result = call.on(collection, session);
        if (settings.get(Setting.TIME_LIMIT) != null
                && TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start) > settings.timeLimitMillis()) {
            MongoException late = new MongoOperationTimeoutException("A command took more than its time limit of "
                    + settings.timeLimitMillis() + " ms, so its transaction cannot commit");
            store.backend.transactions().doom(session, late);
            throw late;
        }
        return result;
    }
}
