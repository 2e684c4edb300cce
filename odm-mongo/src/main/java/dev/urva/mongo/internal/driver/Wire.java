package dev.urva.mongo.internal.driver;

import com.mongodb.MongoCommandException;
import com.mongodb.MongoException;
import com.mongodb.ReadConcern;
import com.mongodb.ReadPreference;
import com.mongodb.WriteConcern;
import com.mongodb.bulk.BulkWriteResult;
import com.mongodb.client.AggregateIterable;
import com.mongodb.client.ClientSession;
import com.mongodb.client.FindIterable;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoCursor;
import com.mongodb.client.model.BulkWriteOptions;
import com.mongodb.client.model.CountOptions;
import com.mongodb.client.model.DeleteOptions;
import com.mongodb.client.model.FindOneAndDeleteOptions;
import com.mongodb.client.model.FindOneAndReplaceOptions;
import com.mongodb.client.model.FindOneAndUpdateOptions;
import com.mongodb.client.model.ReplaceOneModel;
import com.mongodb.client.model.ReplaceOptions;
import com.mongodb.client.model.ReturnDocument;
import com.mongodb.client.model.UpdateManyModel;
import com.mongodb.client.model.UpdateOneModel;
import com.mongodb.client.model.UpdateOptions;
import com.mongodb.client.model.WriteModel;
import com.mongodb.client.result.DeleteResult;
import com.mongodb.client.result.UpdateResult;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.guard.Aim;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonMaximumSizeExceededException;
import org.bson.BsonMinKey;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** The driver calls of one operation, with its session and options applied and its errors translated. */
public final class Wire<T> {
    private final Store<T> store;
    private final Settings settings;
    private final @Nullable BsonDocument hint;

    public Wire(Store<T> store, Settings settings) {
        this.store = store;
        this.settings = settings;
        this.hint = settings.hint == null ? null : store.codecs.render(settings.hint);
    }

    public @Nullable BsonDocument sort() {
        return settings.sort == null ? null : store.codecs.render(settings.sort);
    }

    private <D> MongoCollection<D> reading(MongoCollection<D> collection) {
        if (Transactions.isActive(store.session())) {
            store.indexes.tryAwait();
            return collection.withReadPreference(ReadPreference.primary());
        }
        return settings.readPreference == null ? collection : collection.withReadPreference(settings.readPreference);
    }

    private <R> R writing(
            Function<MongoCollection<RawBsonDocument>, R> alone,
            BiFunction<MongoCollection<RawBsonDocument>, ClientSession, R> inSession) {
        MongoCollection<RawBsonDocument> collection =
                settings.writeConcern == null ? store.raw : store.raw.withWriteConcern(settings.writeConcern);
        if (settings.timeLimit != null) {
            collection = collection.withTimeout(settings.timeLimitMillis(), TimeUnit.MILLISECONDS);
        }
        ClientSession session = store.session();
        try {
            return session == null ? alone.apply(collection) : inSession.apply(collection, session);
        } catch (MongoException | BsonMaximumSizeExceededException e) {
            RuntimeException failure = ServerErrors.translate(store.indexes, e);
            // Were the error swallowed, the commit would be retried for minutes, or store a write that seemed to fail.
            if (e instanceof MongoException) {
                store.backend.transactions().doomOwn(session, failure);
            }
            throw failure;
        }
    }

    public <D> FindIterable<D> find(MongoCollection<D> collection, BsonDocument filter) {
        ClientSession session = store.session();
        MongoCollection<D> from = reading(collection);
        return (session == null ? from.find(filter) : from.find(session, filter))
                .collation(settings.collation)
                .hint(hint)
                .maxTime(settings.timeLimitMillis(), TimeUnit.MILLISECONDS);
    }

    /** Reads a document as a write would find it, whatever the read preference and read concern. */
    public @Nullable RawBsonDocument current(BsonDocument filter) {
        return store.wire(store.settings()).matches(filter).first();
    }

    /** The documents that a write with these options would find. */
    public FindIterable<RawBsonDocument> matches(BsonDocument filter) {
        return find(latest(), filter).hintString(settings.hintName);
    }

    /** The same through a pipeline. */
    public MongoCursor<RawBsonDocument> aggregateLatest(List<BsonDocument> pipeline) {
        return aggregation(latest(), pipeline)
                .hintString(settings.hintName)
                .batchSize(Cursors.BATCH_SIZE)
                .cursor();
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
            return latest().aggregate(pipeline, BsonDocument.class)
                    .collation(settings.collation)
                    .first();
        } catch (MongoCommandException failsOnIt) {
            return null;
        }
    }

    private MongoCollection<RawBsonDocument> latest() {
        return store.raw.withReadPreference(ReadPreference.primary()).withReadConcern(ReadConcern.LOCAL);
    }

    public Aim aim(BsonDocument filter, boolean many) {
        return new Aim(filter, settings.collation, many, settings.upsert, isAcknowledged(), store.indexes);
    }

    /** Whether the server will answer a write. */
    public boolean isAcknowledged() {
        WriteConcern concern = settings.writeConcern != null ? settings.writeConcern : store.raw.getWriteConcern();
        return concern.isAcknowledged() || Transactions.isActive(store.session());
    }

    public long count(BsonDocument filter) {
        CountOptions options = new CountOptions()
                .collation(settings.collation)
                .hint(hint)
                .maxTime(settings.timeLimitMillis(), TimeUnit.MILLISECONDS);
        ClientSession session = store.session();
        return session == null
                ? reading(store.raw).countDocuments(filter, options)
                : reading(store.raw).countDocuments(session, filter, options);
    }

    public List<BsonValue> distinct(String path, BsonDocument filter) {
        ClientSession session = store.session();
        return (session == null
                        ? reading(store.raw).distinct(path, filter, BsonValue.class)
                        : reading(store.raw).distinct(session, path, filter, BsonValue.class))
                .collation(settings.collation)
                .hint(hint)
                .maxTime(settings.timeLimitMillis(), TimeUnit.MILLISECONDS)
                .into(new ArrayList<>());
    }

    public MongoCursor<RawBsonDocument> aggregate(List<BsonDocument> pipeline) {
        return aggregation(store.raw, pipeline).cursor();
    }

    private AggregateIterable<RawBsonDocument> aggregation(
            MongoCollection<RawBsonDocument> collection, List<BsonDocument> pipeline) {
        ClientSession session = store.session();
        MongoCollection<RawBsonDocument> from = reading(collection);
        return (session == null ? from.aggregate(pipeline) : from.aggregate(session, pipeline))
                .collation(settings.collation)
                .hint(hint)
                .maxTime(settings.timeLimitMillis(), TimeUnit.MILLISECONDS);
    }

    public void insert(RawBsonDocument document) {
        writing(c -> c.insertOne(document), (c, s) -> c.insertOne(s, document));
    }

    public UpdateResult update(Write write) {
        BsonDocument filter = write.filter();
        if (write.isReplacement()) {
            RawBsonDocument document = write.replacement();
            ReplaceOptions options = replaceOptions(write);
            return writing(
                    c -> c.replaceOne(filter, document, options), (c, s) -> c.replaceOne(s, filter, document, options));
        }
        UpdateOptions options = updateOptions(write);
        if (write.change() instanceof BsonDocument update) {
            return write.many()
                    ? writing(
                            c -> c.updateMany(filter, update, options),
                            (c, s) -> c.updateMany(s, filter, update, options))
                    : writing(
                            c -> c.updateOne(filter, update, options),
                            (c, s) -> c.updateOne(s, filter, update, options));
        }
        List<BsonDocument> stages = write.pipeline();
        return write.many()
                ? writing(
                        c -> c.updateMany(filter, stages, options), (c, s) -> c.updateMany(s, filter, stages, options))
                : writing(c -> c.updateOne(filter, stages, options), (c, s) -> c.updateOne(s, filter, stages, options));
    }

    public @Nullable RawBsonDocument findAndModify(
            Write write, boolean returnUpdated, @Nullable BsonDocument projection) {
        BsonDocument filter = write.filter();
        ReturnDocument image = returnUpdated ? ReturnDocument.AFTER : ReturnDocument.BEFORE;
        if (write.isReplacement()) {
            RawBsonDocument document = write.replacement();
            FindOneAndReplaceOptions options = new FindOneAndReplaceOptions()
                    .upsert(write.upsert())
                    .returnDocument(image)
                    .projection(projection)
                    .sort(sort())
                    .collation(settings.collation)
                    .hint(hint);
            return writing(
                    c -> c.findOneAndReplace(filter, document, options),
                    (c, s) -> c.findOneAndReplace(s, filter, document, options));
        }
        FindOneAndUpdateOptions options = new FindOneAndUpdateOptions()
                .upsert(write.upsert())
                .returnDocument(image)
                .projection(projection)
                .sort(sort())
                .collation(settings.collation)
                .hint(hint)
                .arrayFilters(write.arrayFilters().isEmpty() ? null : write.arrayFilters());
        if (write.change() instanceof BsonDocument update) {
            return writing(
                    c -> c.findOneAndUpdate(filter, update, options),
                    (c, s) -> c.findOneAndUpdate(s, filter, update, options));
        }
        return writing(
                c -> c.findOneAndUpdate(filter, write.pipeline(), options),
                (c, s) -> c.findOneAndUpdate(s, filter, write.pipeline(), options));
    }

    public @Nullable RawBsonDocument findAndDelete(BsonDocument filter, @Nullable BsonDocument projection) {
        FindOneAndDeleteOptions options = new FindOneAndDeleteOptions()
                .projection(projection)
                .sort(sort())
                .collation(settings.collation)
                .hint(hint);
        return writing(c -> c.findOneAndDelete(filter, options), (c, s) -> c.findOneAndDelete(s, filter, options));
    }

    public DeleteResult delete(BsonDocument filter, boolean many) {
        DeleteOptions options = deleteOptions();
        return many
                ? writing(c -> c.deleteMany(filter, options), (c, s) -> c.deleteMany(s, filter, options))
                : writing(c -> c.deleteOne(filter, options), (c, s) -> c.deleteOne(s, filter, options));
    }

    public BulkWriteResult bulk(List<WriteModel<RawBsonDocument>> models) {
        BulkWriteOptions options = new BulkWriteOptions().ordered(settings.ordered);
        return writing(c -> c.bulkWrite(models, options), (c, s) -> c.bulkWrite(s, models, options));
    }

    public WriteModel<RawBsonDocument> modelOf(Write write) {
        BsonDocument filter = write.filter();
        if (write.isReplacement()) {
            return new ReplaceOneModel<>(
                    filter, write.replacement(), replaceOptions(write).sort(sort()));
        }
        UpdateOptions options = updateOptions(write).sort(sort());
        if (write.change() instanceof BsonDocument update) {
            return write.many()
                    ? new UpdateManyModel<>(filter, update, options)
                    : new UpdateOneModel<>(filter, update, options);
        }
        return write.many()
                ? new UpdateManyModel<>(filter, write.pipeline(), options)
                : new UpdateOneModel<>(filter, write.pipeline(), options);
    }

    public DeleteOptions deleteOptions() {
        return new DeleteOptions().collation(settings.collation).hint(hint).hintString(settings.hintName);
    }

    private UpdateOptions updateOptions(Write write) {
        return new UpdateOptions()
                .upsert(write.upsert())
                .collation(settings.collation)
                .hint(hint)
                .hintString(settings.hintName)
                .arrayFilters(write.arrayFilters().isEmpty() ? null : write.arrayFilters());
    }

    private ReplaceOptions replaceOptions(Write write) {
        return new ReplaceOptions()
                .upsert(write.upsert())
                .collation(settings.collation)
                .hint(hint)
                .hintString(settings.hintName);
    }
}
