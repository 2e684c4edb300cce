package dev.urva.mongo.internal.send;

import static java.util.Objects.requireNonNull;

import com.mongodb.client.ClientSession;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.DeleteManyModel;
import com.mongodb.client.model.DeleteOneModel;
import com.mongodb.client.model.DeleteOptions;
import com.mongodb.client.model.FindOneAndDeleteOptions;
import com.mongodb.client.model.FindOneAndReplaceOptions;
import com.mongodb.client.model.FindOneAndUpdateOptions;
import com.mongodb.client.model.InsertOneModel;
import com.mongodb.client.model.ReplaceOneModel;
import com.mongodb.client.model.ReplaceOptions;
import com.mongodb.client.model.ReturnDocument;
import com.mongodb.client.model.UpdateManyModel;
import com.mongodb.client.model.UpdateOneModel;
import com.mongodb.client.model.UpdateOptions;
import com.mongodb.client.model.WriteModel;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.DriverCalls;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.Match;
import dev.urva.mongo.internal.write.Operation;
import dev.urva.mongo.internal.write.Write;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** One write in the driver's terms. */
final class DriverRequests {
    private final Write write;
    private final Settings settings;
    final BsonDocument filter;
    private final BsonValue body;
    private final @Nullable BsonDocument hint;
    private final @Nullable BsonDocument sort;

    DriverRequests(Store<?> store, Write write) {
        this.write = write;
        settings = write.settings();
        BsonDocument unchanged = write.match().unchanged();
        filter = unchanged == null ? write.filter() : Clauses.both(write.filter(), isStill(store, unchanged));
        body = write.operation().body();
        DriverCalls driver = store.driver(settings);
        hint = driver.hint();
        sort = driver.sort();
    }

    /** A {@code $jsonSchema} is the cheapest for the server, and compares text exactly under any collation. */
    private static BsonDocument isStill(Store<?> store, BsonDocument stored) {
        return store.backend.server().isEmbedded()
                ? Clauses.holds(new BsonString("$$ROOT"), stored)
                : new BsonDocument("$jsonSchema", new BsonDocument("enum", Bsons.array(stored)));
    }

    /** The write of a known document can be made to fail on a miss. */
    static WriteModel<RawBsonDocument> modelOf(Store<?> store, Write write, boolean mayFail) {
        if (write.operation() instanceof Operation.Insert insert) {
            return new InsertOneModel<>(insert.body());
        }
        DriverRequests request = new DriverRequests(store, write);
        return mayFail && write.match().key() != null ? request.modelThatFailsOnMiss() : request.model();
    }

    private WriteModel<RawBsonDocument> model() {
        if (write.operation() instanceof Operation.Delete) {
            DeleteOptions options = new DeleteOptions()
                    .collation(settings.get(Setting.COLLATION))
                    .hint(hint)
                    .hintString(settings.get(Setting.HINT_NAME));
            return write.many() ? new DeleteManyModel<>(filter, options) : new DeleteOneModel<>(filter, options);
        }
        if (write.operation() instanceof Operation.Replace && body instanceof BsonDocument document) {
            return new ReplaceOneModel<>(
                    filter,
                    Bsons.raw(document),
                    new ReplaceOptions()
                            .upsert(write.upsert())
                            .sort(sort)
                            .collation(settings.get(Setting.COLLATION))
                            .hint(hint)
                            .hintString(settings.get(Setting.HINT_NAME)));
        }
        UpdateOptions options = new UpdateOptions()
                .upsert(write.upsert())
                .sort(sort)
                .collation(settings.get(Setting.COLLATION))
                .hint(hint)
                .hintString(settings.get(Setting.HINT_NAME))
                .arrayFilters(arrayFilters());
        if (body instanceof BsonDocument update) {
            return write.many()
                    ? new UpdateManyModel<>(filter, update, options)
                    : new UpdateOneModel<>(filter, update, options);
        }
        return write.many()
                ? new UpdateManyModel<>(filter, write.pipeline(), options)
                : new UpdateOneModel<>(filter, write.pipeline(), options);
    }

    /** Returns the write as an upsert whose insert fails. With operators, that is for having an array as its id. */
    private WriteModel<RawBsonDocument> modelThatFailsOnMiss() {
        BsonDocument noValidId = new BsonDocument(Plan.ID, new BsonArray());
        UpdateOptions options = new UpdateOptions()
                .upsert(true)
                .collation(settings.get(Setting.COLLATION))
                .arrayFilters(arrayFilters());
        if (!(write.operation() instanceof Operation.Replace) && body instanceof BsonDocument operators) {
            return new UpdateOneModel<>(filter, operators.clone().append("$setOnInsert", noValidId), options);
        }
        // Any other document than an upsert's seed lacks this field, and so matches. On the seed, the conversion fails.
        BsonDocument marked = Clauses.both(filter, new BsonDocument(Match.INSERTING, BsonNull.VALUE));
        BsonValue inserts = Bsons.call("$eq", new BsonString("$" + Match.INSERTING), BsonNull.VALUE);
        List<BsonDocument> stages = new ArrayList<>(List.of(new BsonDocument(
                "$replaceWith",
                Bsons.call(
                        "$cond",
                        inserts,
                        new BsonDocument("$toInt", new BsonDocument("$type", new BsonString("$_id"))),
                        new BsonString("$$ROOT")))));
        stages.addAll(
                body.isArray() ? write.pipeline() : List.of(new BsonDocument("$replaceWith", Bsons.literal(body))));
        return new UpdateOneModel<>(marked, stages, options);
    }

    @Nullable
    RawBsonDocument findAndModify(MongoCollection<RawBsonDocument> from, @Nullable ClientSession session) {
        BsonDocument projection = requireNonNull(write.projection()).isEmpty() ? null : write.projection();
        ReturnDocument image = settings.get(Setting.RETURN_UPDATED) ? ReturnDocument.AFTER : ReturnDocument.BEFORE;
        if (write.operation() instanceof Operation.Delete) {
            FindOneAndDeleteOptions options = new FindOneAndDeleteOptions()
                    .projection(projection)
                    .sort(sort)
                    .collation(settings.get(Setting.COLLATION))
                    .hint(hint)
                    .hintString(settings.get(Setting.HINT_NAME))
                    .maxTime(settings.timeLimitMillis(), TimeUnit.MILLISECONDS);
            return session == null
                    ? from.findOneAndDelete(filter, options)
                    : from.findOneAndDelete(session, filter, options);
        }
        if (write.operation() instanceof Operation.Replace && body instanceof BsonDocument document) {
            FindOneAndReplaceOptions options = new FindOneAndReplaceOptions()
                    .upsert(write.upsert())
                    .returnDocument(image)
                    .projection(projection)
                    .sort(sort)
                    .collation(settings.get(Setting.COLLATION))
                    .hint(hint)
                    .hintString(settings.get(Setting.HINT_NAME))
                    .maxTime(settings.timeLimitMillis(), TimeUnit.MILLISECONDS);
            return session == null
                    ? from.findOneAndReplace(filter, Bsons.raw(document), options)
                    : from.findOneAndReplace(session, filter, Bsons.raw(document), options);
        }
        FindOneAndUpdateOptions options = new FindOneAndUpdateOptions()
                .upsert(write.upsert())
                .returnDocument(image)
                .projection(projection)
                .sort(sort)
                .collation(settings.get(Setting.COLLATION))
                .hint(hint)
                .hintString(settings.get(Setting.HINT_NAME))
                .maxTime(settings.timeLimitMillis(), TimeUnit.MILLISECONDS)
                .arrayFilters(arrayFilters());
        if (body instanceof BsonDocument update) {
            return session == null
                    ? from.findOneAndUpdate(filter, update, options)
                    : from.findOneAndUpdate(session, filter, update, options);
        }
        return session == null
                ? from.findOneAndUpdate(filter, write.pipeline(), options)
                : from.findOneAndUpdate(session, filter, write.pipeline(), options);
    }

    private @Nullable List<BsonDocument> arrayFilters() {
        return write.operation() instanceof Operation.Update update
                        && !update.arrayFilters().isEmpty()
                ? update.arrayFilters()
                : null;
    }
}
