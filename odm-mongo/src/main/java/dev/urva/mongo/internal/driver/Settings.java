package dev.urva.mongo.internal.driver;

import com.mongodb.ReadPreference;
import com.mongodb.WriteConcern;
import com.mongodb.client.model.Collation;
import com.mongodb.client.model.ValidationAction;
import com.mongodb.client.model.ValidationLevel;
import dev.urva.error.StoredValueException;
import dev.urva.internal.lifecycle.Stamper;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.bson.BsonDocument;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/** The options of one call, gathered. */
public final class Settings implements Cloneable {
    /** How much of a write is checked. */
    public enum Level {
        CAST,
        VALIDATORS,
        OUTCOME
    }

    /** An option. */
    public interface Change {
        void applyTo(Settings settings);
    }

    /** A path to populate, with the options for the find of its targets. */
    public record Population(String path, List<Change> options) {}

    public Level level;
    public boolean upsert;
    public boolean multi;
    public boolean returnUpdated;
    public boolean ordered = true;
    public boolean skipValidation;
    public boolean modifiedOnly;
    public boolean raisesVersion;

    /** An object's save raises its version and stamps it even if nothing else has changed. */
    public boolean touches;

    public Stamper.Mode stamps = Stamper.Mode.ALL;
    public boolean dropUndeclared;
    public boolean replaceValidator;
    public int skip;
    public int limit;

    public @Nullable Bson sort;

    public @Nullable Bson projection;

    public @Nullable Bson hint;

    public @Nullable String hintName;

    public @Nullable Collation collation;

    public @Nullable Duration timeLimit;

    public @Nullable ReadPreference readPreference;

    public @Nullable WriteConcern writeConcern;

    public @Nullable BsonDocument resumeAfter;
    public @Nullable BsonDocument startAfter;
    public @Nullable ValidationLevel validationLevel;
    public @Nullable ValidationAction validationAction;

    public List<? extends Bson> arrayFilters = List.of();
    public List<String> selected = List.of();
    public List<Population> populated = List.of();

    /** How many populates have led to this find. */
    public int populateDepth;

    /** Whether the find loads the targets of many documents at once. */
    public boolean isPopulating;

    public List<Bson> conditions = List.of();
    public Map<String, Object> passed = Map.of();
    public @Nullable Boolean allowDiskUse;
    public @Nullable Runnable onInserted;
    public @Nullable List<String> patchable;
    public @Nullable List<Class<?>> groups;
    public @Nullable Consumer<? super StoredValueException> onUnreadable;

    public boolean dryRun;
    public Consumer<Progress> onProgress = progress -> {};
    public Predicate<Progress> stopWhen = progress -> false;
    public Consumer<Progress.Failure> onFailure = failure -> {};

    public Settings(Level level) {
        this.level = level;
    }

    /** Returns the settings of a find that this operation needs in another model, or for its own ends. */
    public Settings forLookup() {
        Settings lookup = new Settings(level);
        lookup.readPreference = readPreference;
        lookup.timeLimit = timeLimit;
        lookup.passed = passed;
        return lookup;
    }

    public Settings copy() {
        try {
            return (Settings) clone();
        } catch (CloneNotSupportedException e) {
            throw new AssertionError(e);
        }
    }

    public boolean enforces() {
        return level == Level.OUTCOME;
    }

    public long timeLimitMillis() {
        return timeLimit == null ? 0 : Math.max(1, timeLimit.toMillis());
    }
}
