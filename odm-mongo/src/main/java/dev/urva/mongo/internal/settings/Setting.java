package dev.urva.mongo.internal.settings;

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

/**
 * Names one value in the {@link Settings} of a call, which is null unless it is set or has a default.
 *
 * @param <V> the value's type
 */
@SuppressWarnings("ClassInitializationDeadlock") // Only this class makes instances of its subclasses.
public sealed class Setting<V> {
    public static final WithDefault<Settings.Level> LEVEL = new WithDefault<>(Settings.Level.CAST);

    /** The highest level that an option of the call has named, below which it cannot be lowered. */
    public static final WithDefault<Settings.Level> LEAST_LEVEL = new WithDefault<>(Settings.Level.CAST);

    public static final Setting<List<Class<?>>> GROUPS = new Setting<>();
    public static final WithDefault<Boolean> SKIP_VALIDATION = new WithDefault<>(false);
    public static final WithDefault<Boolean> MODIFIED_ONLY = new WithDefault<>(false);
    public static final WithDefault<Stamper.Mode> STAMPS = new WithDefault<>(Stamper.Mode.ALL);

    /** The values of the paths that pre-save hooks rewrite are in their stored form. */
    public static final WithDefault<Boolean> REWRITTEN = new WithDefault<>(false);

    /** An item of a batch shares no command with others. */
    public static final WithDefault<Boolean> SENT_ALONE = new WithDefault<>(false);

    /** A save that changes something raises the version, even where the schema would not. */
    public static final WithDefault<Boolean> RAISES_VERSION = new WithDefault<>(false);

    /** An object's save raises its version and stamps it even if nothing else has changed. */
    public static final WithDefault<Boolean> STAMPS_UNCHANGED = new WithDefault<>(false);

    public static final Setting<List<String>> PATCHABLE = new Setting<>();
    public static final WithDefault<Boolean> UPSERT = new WithDefault<>(false);
    public static final WithDefault<Boolean> MULTI = new WithDefault<>(false);
    public static final WithDefault<List<? extends Bson>> ARRAY_FILTERS = new WithDefault<>(List.of());
    public static final WithDefault<Boolean> RETURN_UPDATED = new WithDefault<>(false);
    public static final Setting<Runnable> ON_INSERTED = new Setting<>();
    public static final WithDefault<Boolean> ORDERED = new WithDefault<>(true);
    public static final Setting<WriteConcern> WRITE_CONCERN = new Setting<>();

    public static final WithDefault<List<Bson>> CONDITIONS = new WithDefault<>(List.of());
    public static final Setting<Bson> SORT = new Setting<>();
    public static final WithDefault<Integer> SKIP = new WithDefault<>(0);
    public static final WithDefault<Integer> LIMIT = new WithDefault<>(0);
    public static final Setting<Bson> HINT = new Setting<>();
    public static final Setting<String> HINT_NAME = new Setting<>();
    public static final Setting<Collation> COLLATION = new Setting<>();
    public static final Setting<Duration> TIME_LIMIT = new Setting<>();
    public static final Setting<ReadPreference> READ_PREFERENCE = new Setting<>();
    public static final Setting<Boolean> ALLOW_DISK_USE = new Setting<>();
    public static final WithDefault<Map<String, Object>> PASSED = new WithDefault<>(Map.of());

    public static final Setting<Bson> PROJECTION = new Setting<>();
    public static final WithDefault<List<String>> SELECTED = new WithDefault<>(List.of());
    public static final WithDefault<List<Settings.Population>> POPULATED = new WithDefault<>(List.of());
    public static final Setting<Consumer<? super StoredValueException>> ON_UNREADABLE = new Setting<>();

    /** How many populates have led to this find. */
    public static final WithDefault<Integer> POPULATE_DEPTH = new WithDefault<>(0);

    /** Whether the find loads the targets of many documents at once. */
    public static final WithDefault<Boolean> IS_POPULATING = new WithDefault<>(false);

    public static final Setting<BsonDocument> RESUME_AFTER = new Setting<>();
    public static final Setting<BsonDocument> START_AFTER = new Setting<>();
    public static final WithDefault<Boolean> DROP_UNDECLARED = new WithDefault<>(false);
    public static final WithDefault<Boolean> REPLACE_VALIDATOR = new WithDefault<>(false);
    public static final Setting<ValidationLevel> VALIDATION_LEVEL = new Setting<>();
    public static final Setting<ValidationAction> VALIDATION_ACTION = new Setting<>();

    public static final WithDefault<Boolean> DRY_RUN = new WithDefault<>(false);
    public static final WithDefault<Consumer<MigrationProgress>> ON_PROGRESS = new WithDefault<>(progress -> {});
    public static final WithDefault<Predicate<MigrationProgress>> STOP_WHEN = new WithDefault<>(progress -> false);
    public static final WithDefault<Consumer<MigrationProgress.Failure>> ON_FAILURE = new WithDefault<>(failure -> {});

    private Setting() {}

    /** A setting that always has a value. */
    public static final class WithDefault<V> extends Setting<V> {
        final V unlessSet;

        private WithDefault(V unlessSet) {
            this.unlessSet = unlessSet;
        }
    }
}
