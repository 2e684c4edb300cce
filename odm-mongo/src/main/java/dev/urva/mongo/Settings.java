package dev.urva.mongo;

import com.mongodb.ReadPreference;
import com.mongodb.WriteConcern;
import com.mongodb.client.model.Collation;
import java.time.Duration;
import java.util.List;
import org.bson.BsonDocument;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/** The options of one call, gathered. */
final class Settings {
    /** How much of a write is checked. */
    enum Level {
        CAST,
        VALIDATORS,
        OUTCOME
    }

    Level level;
    boolean upsert;
    boolean multi;
    boolean returnUpdated;
    boolean ordered = true;
    boolean skipValidation;
    boolean modifiedOnly;
    boolean dropUndeclared;
    int skip;
    int limit;

    @Nullable
    Bson sort;

    @Nullable
    Bson projection;

    @Nullable
    Bson hint;

    @Nullable
    String hintName;

    @Nullable
    Collation collation;

    @Nullable
    Duration timeLimit;

    @Nullable
    ReadPreference readPreference;

    @Nullable
    WriteConcern writeConcern;

    @Nullable
    BsonDocument resumeAfter;

    List<? extends Bson> arrayFilters = List.of();
    List<String> selected = List.of();
    List<String> populated = List.of();

    Settings(Level level, Option... options) {
        this.level = level;
        for (Option option : options) {
            ((Setting) option).change().accept(this);
        }
    }

    boolean enforces() {
        return level == Level.OUTCOME;
    }

    long timeLimitMillis() {
        return timeLimit == null ? 0 : Math.max(1, timeLimit.toMillis());
    }
}
