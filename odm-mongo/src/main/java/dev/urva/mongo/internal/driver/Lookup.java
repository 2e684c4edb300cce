package dev.urva.mongo.internal.driver;

import com.mongodb.client.ClientSession;
import com.mongodb.client.FindIterable;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.cursor.TimeoutMode;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.bson.BsonDocument;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** A find that is yet to be sent. Unlike the driver's own, it cannot fail without its transaction knowing. */
public final class Lookup {
    private final Channel channel;
    private final MongoCollection<RawBsonDocument> from;
    private final BsonDocument filter;
    private @Nullable BsonDocument hint;
    private @Nullable String hintName;
    private @Nullable BsonDocument projection;
    private @Nullable BsonDocument sort;
    private int skip;
    private int limit;

    Lookup(Channel channel, MongoCollection<RawBsonDocument> from, BsonDocument filter) {
        this.channel = channel;
        this.from = from;
        this.filter = filter;
    }

    Lookup hint(@Nullable BsonDocument keys, @Nullable String name) {
        hint = keys;
        hintName = name;
        return this;
    }

    public Lookup projection(@Nullable BsonDocument fields) {
        projection = fields;
        return this;
    }

    public Lookup sort(@Nullable BsonDocument order) {
        sort = order;
        return this;
    }

    public Lookup skip(int count) {
        skip = count;
        return this;
    }

    public Lookup limit(int count) {
        limit = count;
        return this;
    }

    public @Nullable RawBsonDocument first() {
        return channel.<@Nullable RawBsonDocument>read(
                from, (collection, session) -> find(collection, session).first());
    }

    /** Reads all matches; {@code expected} is how many to ask for at once. */
    public List<RawBsonDocument> list(int expected) {
        return channel.read(
                from,
                (collection, session) ->
                        find(collection, session).batchSize(expected).into(new ArrayList<>()));
    }

    public Cursor<RawBsonDocument> cursor(int batchSize) {
        return channel.open(from, (collection, session) -> {
            FindIterable<RawBsonDocument> matches = find(collection, session).batchSize(batchSize);
            return channel.timesEachBatch() ? matches.timeoutMode(TimeoutMode.ITERATION) : matches;
        });
    }

    private FindIterable<RawBsonDocument> find(
            MongoCollection<RawBsonDocument> collection, @Nullable ClientSession session) {
        Settings settings = channel.settings();
        return (session == null ? collection.find(filter) : collection.find(session, filter))
                .collation(settings.collation)
                .hint(hint)
                .hintString(hintName)
                .maxTime(settings.timeLimitMillis(), TimeUnit.MILLISECONDS)
                .allowDiskUse(settings.allowDiskUse)
                .projection(projection)
                .sort(sort)
                .skip(skip)
                .limit(limit);
    }
}
