package dev.urva.mongo.internal.store;

import static dev.urva.mongo.internal.settings.Setting.ALLOW_DISK_USE;
import static dev.urva.mongo.internal.settings.Setting.COLLATION;
import static dev.urva.mongo.internal.settings.Setting.HINT;
import static dev.urva.mongo.internal.settings.Setting.HINT_NAME;
import static dev.urva.mongo.internal.settings.Setting.ORDERED;
import static dev.urva.mongo.internal.settings.Setting.RESUME_AFTER;
import static dev.urva.mongo.internal.settings.Setting.SORT;
import static dev.urva.mongo.internal.settings.Setting.START_AFTER;
import static dev.urva.mongo.internal.settings.Setting.UPSERT;
import static dev.urva.mongo.internal.settings.Setting.WRITE_CONCERN;
import static java.util.Objects.requireNonNull;

import com.mongodb.MongoCommandException;
import com.mongodb.ReadConcern;
import com.mongodb.WriteConcern;
import com.mongodb.bulk.BulkWriteResult;
import com.mongodb.client.AggregateIterable;
import com.mongodb.client.ChangeStreamIterable;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.cursor.TimeoutMode;
import com.mongodb.client.model.BulkWriteOptions;
import com.mongodb.client.model.CountOptions;
import com.mongodb.client.model.DeleteManyModel;
import com.mongodb.client.model.DeleteOneModel;
import com.mongodb.client.model.DeleteOptions;
import com.mongodb.client.model.EstimatedDocumentCountOptions;
import com.mongodb.client.model.FindOneAndDeleteOptions;
import com.mongodb.client.model.FindOneAndReplaceOptions;
import com.mongodb.client.model.FindOneAndUpdateOptions;
import com.mongodb.client.model.ReplaceOptions;
import com.mongodb.client.model.ReturnDocument;
import com.mongodb.client.model.UpdateOptions;
import com.mongodb.client.model.WriteModel;
import com.mongodb.client.model.changestream.ChangeStreamDocument;
import com.mongodb.client.model.changestream.FullDocument;
import com.mongodb.client.result.DeleteResult;
import com.mongodb.client.result.UpdateResult;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.filter.FormerForms;
import dev.urva.mongo.internal.guard.FilterTarget;
import dev.urva.mongo.internal.query.DistinctPipeline;
import dev.urva.mongo.internal.session.Transactions;
import dev.urva.mongo.internal.settings.Settings;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.bson.BsonArray;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonMinKey;
import org.bson.BsonNull;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/** The commands of one operation, with its options applied and its errors translated. */
public final class Wire<T> {
    private final Store<T> store;
    private final Settings settings;
    private final DriverCalls calls;
    private final @Nullable BsonDocument hint;

    public Wire(Store<T> store, Settings settings) {
        this.store = store;
        this.settings = settings;
        this.calls = new DriverCalls(store, settings);
        this.hint = settings.get(HINT) == null ? null : store.codecs.renderKeys(settings.get(HINT));
    }

    public @Nullable BsonDocument sort() {
        return settings.get(SORT) == null ? null : store.codecs.renderKeys(settings.get(SORT));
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
            if (new FindCommand(calls, calls.latest(), Clauses.both(filter, misread))
                            .projection(new BsonDocument(Plan.ID, BsonBoolean.TRUE))
                            .first()
                    != null) {
                throw new IllegalStateException("Some documents in `" + store.collectionName + "` " + fault);
            }
        });
    }

    public FilterTarget target(BsonDocument filter, boolean many) {
        return new FilterTarget(
                filter, settings.get(COLLATION), many, settings.get(UPSERT), isAcknowledged(), store.indexes);
    }

    /** Whether the server will answer a write. */
    public boolean isAcknowledged() {
        WriteConcern concern =
                settings.get(WRITE_CONCERN) != null ? settings.get(WRITE_CONCERN) : store.raw.getWriteConcern();
        return concern.isAcknowledged() || Transactions.isActive(store.session());
    }

    /** Refuses {@code w=0}; {@code need} says who must know what. */
    public void requireAnswer(String need) {
        if (!isAcknowledged()) {
            throw new IllegalArgumentException(need + "; use a write concern of w=1 or more");
        }
    }

    public FindCommand find(BsonDocument filter) {
        return new FindCommand(calls, store.raw, filter).hint(hint, settings.get(HINT_NAME));
    }

    /** The documents that a write with these options would find. */
    public FindCommand matches(BsonDocument filter) {
        return new FindCommand(calls, calls.latest(), filter).hint(hint, settings.get(HINT_NAME));
    }

    /** Reads a document as a write would find it, whatever the read preference and read concern. */
    public @Nullable RawBsonDocument current(BsonDocument filter) {
        return store.wire(store.settings()).matches(filter).first();
    }

    /** The same by id, on one shard. A shard key can change, so all are asked before the document counts as absent. */
    public @Nullable RawBsonDocument current(BsonDocument byId, BsonDocument shardKey) {
        RawBsonDocument found = current(Clauses.both(byId, shardKey));
        return found != null || shardKey.isEmpty() ? found : current(byId);
    }

    /** The same for several ids, and those that the operation's collation takes for them. */
    public List<RawBsonDocument> currentAll(Collection<BsonValue> ids, BsonDocument shardKeys) {
        BsonDocument byIds = new BsonDocument(Plan.ID, new BsonDocument("$in", new BsonArray(List.copyOf(ids))));
        // Where one id can stand for several, their number does not show that all were found.
        boolean narrows = !shardKeys.isEmpty()
                && (settings.get(COLLATION) == null || ids.stream().noneMatch(Bsons::holdsText));
        List<RawBsonDocument> found = new FindCommand(
                        calls, calls.latest(), narrows ? Clauses.both(byIds, shardKeys) : byIds)
                .list(ids.size() + 1);
        return narrows && found.size() < ids.size() ? currentAll(ids, new BsonDocument()) : found;
    }

    public long count(BsonDocument filter) {
        CountOptions options = new CountOptions()
                .collation(settings.get(COLLATION))
                .hint(hint)
                .maxTime(settings.timeLimitMillis(), TimeUnit.MILLISECONDS);
        return calls.read(
                store.raw,
                (c, s) -> s == null ? c.countDocuments(filter, options) : c.countDocuments(s, filter, options));
    }

    /** The server has no estimate of a part of a collection, nor inside a session. */
    public long estimateCount(BsonDocument filter) {
        if (!filter.isEmpty() || hint != null || store.session() != null) {
            return count(filter);
        }
        EstimatedDocumentCountOptions options =
                new EstimatedDocumentCountOptions().maxTime(settings.timeLimitMillis(), TimeUnit.MILLISECONDS);
        return calls.read(store.raw, (c, s) -> c.estimatedDocumentCount(options));
    }

    public List<BsonValue> distinct(String path, BsonDocument filter) {
        if (store.backend.server().isStrict()) {
            return aggregate(DistinctPipeline.of(path, filter))
                    .map(group -> requireNonNull(group.get(Plan.ID)))
                    .toList();
        }
        return calls.read(
                store.raw,
                (c, s) -> (s == null
                                ? c.distinct(path, filter, BsonValue.class)
                                : c.distinct(s, path, filter, BsonValue.class))
                        .collation(settings.get(COLLATION))
                        .hint(hint)
                        .maxTime(settings.timeLimitMillis(), TimeUnit.MILLISECONDS)
                        .map(value -> Objects.requireNonNullElse(value, BsonNull.VALUE))
                        .into(new ArrayList<BsonValue>()));
    }

    public Cursor<RawBsonDocument> aggregate(List<BsonDocument> pipeline) {
        return aggregation(store.raw, pipeline);
    }

    /** Runs a pipeline on the documents as a write would find them. */
    public Cursor<RawBsonDocument> aggregateLatest(List<BsonDocument> pipeline) {
        return aggregation(calls.latest(), pipeline);
    }

    private Cursor<RawBsonDocument> aggregation(MongoCollection<RawBsonDocument> from, List<BsonDocument> pipeline) {
        boolean writes = pipeline.stream().anyMatch(stage -> stage.containsKey("$out") || stage.containsKey("$merge"));
        return calls.open(from, (c, s) -> {
            AggregateIterable<RawBsonDocument> results = (s == null ? c.aggregate(pipeline) : c.aggregate(s, pipeline))
                    .collation(settings.get(COLLATION))
                    .hint(hint)
                    .hintString(settings.get(HINT_NAME))
                    .allowDiskUse(settings.get(ALLOW_DISK_USE))
                    .batchSize(Cursor.BATCH_SIZE)
                    .maxTime(settings.timeLimitMillis(), TimeUnit.MILLISECONDS);
            return calls.timesEachBatch() && !writes ? results.timeoutMode(TimeoutMode.ITERATION) : results;
        });
    }

    /** Returns what stages make of a document that is not stored; null if they fail on it. It joins no transaction, which a failure would end. */
    public @Nullable BsonDocument evaluate(BsonDocument document, BsonArray stages) {
        // A facet gives one result even of no input.
        List<BsonDocument> pipeline = new ArrayList<>(List.of(
                new BsonDocument("$match", new BsonDocument(Plan.ID, new BsonMinKey())),
                new BsonDocument(
                        "$facet", new BsonDocument("none", Bsons.array(new BsonDocument("$limit", new BsonInt32(1))))),
                new BsonDocument("$replaceWith", Bsons.literal(document))));
        stages.forEach(stage -> pipeline.add(stage.asDocument()));
        try {
            return calls.latest()
                    .aggregate(pipeline, BsonDocument.class)
                    .collation(settings.get(COLLATION))
                    .first();
        } catch (MongoCommandException failsOnIt) {
            return null;
        }
    }

    /** A change stream waits for as long as it takes, and the server allows it only its own read concern. */
    public Cursor<ChangeStreamDocument<RawBsonDocument>> watch(List<Bson> stages) {
        ChangeStreamIterable<RawBsonDocument> changes = store.raw
                .withTimeout(0, TimeUnit.MILLISECONDS)
                .withReadConcern(ReadConcern.DEFAULT)
                .watch(stages, RawBsonDocument.class)
                .fullDocument(FullDocument.UPDATE_LOOKUP);
        if (settings.get(RESUME_AFTER) != null) {
            changes = changes.resumeAfter(settings.get(RESUME_AFTER));
        }
        if (settings.get(START_AFTER) != null) {
            changes = changes.startAfter(settings.get(START_AFTER));
        }
        return new Cursor<>(changes.cursor(), outsideAnyTransaction -> {});
    }

    public void insert(RawBsonDocument document) {
        calls.write((c, s) -> s == null ? c.insertOne(document) : c.insertOne(s, document));
    }

    public UpdateResult update(Write write) {
        BsonDocument filter = write.filter();
        if (write.isReplacement()) {
            RawBsonDocument document = write.replacement();
            ReplaceOptions options = options().replace(write);
            return calls.write((c, s) ->
                    s == null ? c.replaceOne(filter, document, options) : c.replaceOne(s, filter, document, options));
        }
        UpdateOptions options = options().update(write);
        if (write.change() instanceof BsonDocument update) {
            return write.many()
                    ? calls.write((c, s) -> s == null
                            ? c.updateMany(filter, update, options)
                            : c.updateMany(s, filter, update, options))
                    : calls.write((c, s) ->
                            s == null ? c.updateOne(filter, update, options) : c.updateOne(s, filter, update, options));
        }
        List<BsonDocument> stages = write.pipeline();
        return write.many()
                ? calls.write((c, s) ->
                        s == null ? c.updateMany(filter, stages, options) : c.updateMany(s, filter, stages, options))
                : calls.write((c, s) ->
                        s == null ? c.updateOne(filter, stages, options) : c.updateOne(s, filter, stages, options));
    }

    public @Nullable RawBsonDocument findAndModify(
            Write write, boolean returnUpdated, @Nullable BsonDocument projection) {
        BsonDocument filter = write.filter();
        ReturnDocument image = returnUpdated ? ReturnDocument.AFTER : ReturnDocument.BEFORE;
        if (write.isReplacement()) {
            RawBsonDocument document = write.replacement();
            FindOneAndReplaceOptions options = options().findAndReplace(write, image, projection);
            return imageOf((c, s) -> s == null
                    ? c.findOneAndReplace(filter, document, options)
                    : c.findOneAndReplace(s, filter, document, options));
        }
        FindOneAndUpdateOptions options = options().findAndUpdate(write, image, projection);
        if (write.change() instanceof BsonDocument update) {
            return imageOf((c, s) -> s == null
                    ? c.findOneAndUpdate(filter, update, options)
                    : c.findOneAndUpdate(s, filter, update, options));
        }
        List<BsonDocument> stages = write.pipeline();
        return imageOf((c, s) -> s == null
                ? c.findOneAndUpdate(filter, stages, options)
                : c.findOneAndUpdate(s, filter, stages, options));
    }

    public @Nullable RawBsonDocument findAndDelete(BsonDocument filter, @Nullable BsonDocument projection) {
        FindOneAndDeleteOptions options = options().findAndDelete(projection);
        return imageOf(
                (c, s) -> s == null ? c.findOneAndDelete(filter, options) : c.findOneAndDelete(s, filter, options));
    }

    private @Nullable RawBsonDocument imageOf(DriverCalls.Call<@Nullable RawBsonDocument> call) {
        return calls.<@Nullable RawBsonDocument>write(call);
    }

    public DeleteResult delete(BsonDocument filter, boolean many) {
        DeleteOptions options = options().delete();
        return many
                ? calls.write((c, s) -> s == null ? c.deleteMany(filter, options) : c.deleteMany(s, filter, options))
                : calls.write((c, s) -> s == null ? c.deleteOne(filter, options) : c.deleteOne(s, filter, options));
    }

    public BulkWriteResult bulk(List<WriteModel<RawBsonDocument>> models) {
        BulkWriteOptions options = new BulkWriteOptions().ordered(settings.get(ORDERED));
        return calls.write((c, s) -> s == null ? c.bulkWrite(models, options) : c.bulkWrite(s, models, options));
    }

    public WriteModel<RawBsonDocument> modelOf(Write write) {
        return options().modelOf(write);
    }

    public WriteModel<RawBsonDocument> deletionOf(BsonDocument filter, boolean many) {
        return many
                ? new DeleteManyModel<>(filter, options().delete())
                : new DeleteOneModel<>(filter, options().delete());
    }

    private WriteOptions options() {
        return new WriteOptions(settings, hint, sort());
    }
}
