package dev.urva.mongo.internal.store;

import com.mongodb.client.ClientSession;
import com.mongodb.client.FindIterable;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.cursor.TimeoutMode;
import dev.urva.internal.plan.Plan;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/**
 * A find that is yet to be sent, with the order, range and other options of its operation. Unlike the driver's own, it cannot fail
 * without its transaction knowing.
 */
public record FindCommand(
        DriverCalls driver,
        MongoCollection<RawBsonDocument> from,
        BsonDocument filter,
        @Nullable BsonDocument projection) {
    public FindCommand projection(@Nullable BsonDocument fields) {
        return new FindCommand(driver, from, filter, fields);
    }

    public FindCommand onlyIds() {
        return projection(new BsonDocument(Plan.ID, new BsonInt32(1)));
    }

    public @Nullable RawBsonDocument first() {
        return driver.<@Nullable RawBsonDocument>read(
                from, (collection, session) -> find(collection, session).first());
    }

    /** Reads all matches; {@code expected} is how many to ask for at once. */
    public List<RawBsonDocument> list(int expected) {
        return driver.read(
                from,
                (collection, session) ->
                        find(collection, session).batchSize(expected).into(new ArrayList<>()));
    }

    public Cursor<RawBsonDocument> cursor(int batchSize) {
        return driver.open(from, (collection, session) -> {
            FindIterable<RawBsonDocument> matches = find(collection, session).batchSize(batchSize);
            return driver.timesEachBatch() ? matches.timeoutMode(TimeoutMode.ITERATION) : matches;
        });
    }

    private FindIterable<RawBsonDocument> find(
            MongoCollection<RawBsonDocument> collection, @Nullable ClientSession session) {
        Settings settings = driver.settings();
        return (session == null ? collection.find(filter) : collection.find(session, filter))
                .collation(settings.get(Setting.COLLATION))
                .hint(driver.hint())
                .hintString(settings.get(Setting.HINT_NAME))
                .maxTime(settings.timeLimitMillis(), TimeUnit.MILLISECONDS)
                .allowDiskUse(settings.get(Setting.ALLOW_DISK_USE))
                .projection(projection)
                .sort(driver.sort())
                .skip(settings.get(Setting.SKIP))
                .limit(settings.get(Setting.LIMIT));
    }
}
