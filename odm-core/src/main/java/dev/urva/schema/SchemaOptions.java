package dev.urva.schema;

import static java.util.Objects.requireNonNull;

import dev.urva.document.Scope;
import dev.urva.internal.hook.Hooks;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.Plan;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonInt64;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * What the builders of {@link Schema} and {@link ClassSchema} have in common.
 *
 * @param <B> the builder's type
 */
public abstract sealed class SchemaOptions<B> permits Schema.Builder, ClassSchema.Builder {
    private final List<Consumer<Blueprint.Builder>> settings = new ArrayList<>();
    boolean strictCasting;

    /** The plan of the schema that is being extended. */
    private @Nullable Plan origin;

    SchemaOptions() {}

    /**
     * Names the collection, in place of the model's name in lower case and plural.
     *
     * @param name the collection's name
     * @return this builder
     */
    public final B collection(String name) {
        return set(spec -> spec.collection = name);
    }

    /**
     * Declares an index.
     *
     * @param index the index
     * @return this builder
     */
    public final B index(Index index) {
        return set(spec -> spec.indexes.add(index.spec));
    }

    /**
     * Says what happens to input for unknown paths.
     *
     * @param mode {@link Strict#DROP} unless set
     * @return this builder
     */
    public final B strict(Strict mode) {
        return set(spec -> spec.unknown = Blueprint.Unknown.valueOf(mode.name()));
    }

    /** {@return this builder, where a value of another type is a cast error and is not coerced} */
    public final B strictCasting() {
        strictCasting = true;
        return self();
    }

    /**
     * Says whether a save validates. Values that could not be cast stop it either way.
     *
     * @param validate true unless set
     * @return this builder
     */
    public final B validateBeforeSave(boolean validate) {
        return set(spec -> spec.validateBeforeSave = validate);
    }

    /**
     * Limits how long one validation waits for its async validators. Those that are still running then fail.
     *
     * @param limit 10 seconds unless set
     * @return this builder
     */
    public final B asyncTimeLimit(Duration limit) {
        return set(spec -> spec.asyncTimeout = limit);
    }

    /**
     * Names the paths of the collection's shard key, whose stored values then go into the filter of each save.
     *
     * @param paths the paths
     * @return this builder
     */
    public final B shardKey(String... paths) {
        List<String> key = List.of(paths);
        return set(spec -> spec.shardKey = key);
    }

    /**
     * Gives the collection a default collation, which its queries and indexes then have. It is set when the collection is created.
     *
     * @param locale such as {@code en}
     * @param strength 1 to compare base letters alone, 2 with accents, 3 with case too
     * @return this builder
     */
    public final B collation(String locale, int strength) {
        return collectionOption(
                "collation",
                new BsonDocument("locale", new BsonString(locale)).append("strength", new BsonInt32(strength)));
    }

    /**
     * Makes the collection drop its oldest documents when it is full. It is set when the collection is created.
     *
     * @param bytes the most that it holds
     * @param documents the most documents that it holds; 0 for no such limit
     * @return this builder
     */
    public final B capped(long bytes, long documents) {
        if (bytes < 1 || documents < 0) {
            throw new IllegalArgumentException(
                    "A capped collection needs a size of at least 1 byte, and a count of at least 0");
        }
        collectionOption("capped", BsonBoolean.TRUE);
        collectionOption("size", new BsonInt64(bytes));
        return documents == 0 ? self() : collectionOption("max", new BsonInt64(documents));
    }

    /**
     * Makes the collection a time series. It is set when the collection is created.
     *
     * @param timePath the top-level path of each document's time
     * @param metaPath the top-level path that tells the series apart; null for none
     * @param granularity {@code seconds}, {@code minutes} or {@code hours}: about how far apart the times of a series are; null for seconds
     * @param expireAfter the age at which documents are removed; null for never
     * @return this builder
     */
    public final B timeSeries(
            String timePath, @Nullable String metaPath, @Nullable String granularity, @Nullable Duration expireAfter) {
        BsonDocument series = new BsonDocument("timeField", new BsonString(timePath))
                .append("granularity", new BsonString(Objects.requireNonNullElse(granularity, "seconds")));
        if (metaPath != null) {
            series.put("metaField", new BsonString(metaPath));
        }
        collectionOption("timeseries", series);
        return expireAfter == null
                ? self()
                : collectionOption("expireAfterSeconds", new BsonInt64(expireAfter.toSeconds()));
    }

    private B collectionOption(String name, BsonValue value) {
        return set(spec -> spec.collectionOptions.put(name, value));
    }

    /**
     * Declares a computed path that {@code populate} fills with the documents of another model which refer to this one.
     *
     * @param name its name; in a class, that of a {@code List} field which is not stored
     * @param modelName the other model's name
     * @param localPath the path here whose value they hold, such as {@code _id}
     * @param foreignPath the path there that holds it
     * @return this builder
     */
    public final B referrers(String name, String modelName, String localPath, String foreignPath) {
        return backReference(name, new Blueprint.BackReference(modelName, localPath, foreignPath, false));
    }

    /**
     * Declares a computed path that {@code populate} fills with the number of {@link #referrers}, as a {@code Long}.
     *
     * @param name its name; in a class, that of a {@code Long} field which is not stored
     * @param modelName the other model's name
     * @param localPath the path here whose value they hold, such as {@code _id}
     * @param foreignPath the path there that holds it
     * @return this builder
     */
    public final B referrerCount(String name, String modelName, String localPath, String foreignPath) {
        return backReference(name, new Blueprint.BackReference(modelName, localPath, foreignPath, true));
    }

    private B backReference(String name, Blueprint.BackReference reference) {
        return set(spec -> {
            if (spec.backReferences.put(name, reference) != null) {
                throw new IllegalArgumentException("Virtual `" + name + "` is declared twice");
            }
        });
    }

    /** {@return this builder, whose JSON has {@code id} in place of {@code _id}} */
    public final B jsonId() {
        return set(spec -> spec.jsonUsesId = true);
    }

    /**
     * Changes the JSON of each document or subdocument of this schema. Transforms run in their order, those of inner documents first.
     *
     * @param transform gets the document, and the copy of its values that is about to be written, which it may change
     * @return this builder
     */
    public final B jsonTransform(BiConsumer<Scope, Map<String, @Nullable Object>> transform) {
        requireNonNull(transform, "transform");
        return set(spec -> spec.jsonTransforms.add(transform));
    }

    final void copyOptionsFrom(SchemaOptions<?> other, @Nullable Plan extended) {
        settings.addAll(other.settings);
        strictCasting = other.strictCasting;
        origin = extended;
    }

    /** Makes a new plan get the rules that are added in code to the one that it extends. */
    final Plan following(Plan plan) {
        if (origin != null) {
            Nodes.lead(origin, plan);
        }
        return plan;
    }

    @SuppressWarnings("unchecked") // B is the builder's own class.
    private B self() {
        return (B) this;
    }

    final B set(Consumer<Blueprint.Builder> setting) {
        settings.add(setting);
        return self();
    }

    final B hooks(UnaryOperator<Hooks> addition) {
        return set(spec -> spec.hooks = addition.apply(spec.hooks));
    }

    final boolean hasSettings() {
        return !settings.isEmpty();
    }

    /** What has been set so far, which later calls do not change. */
    final Consumer<Blueprint.Builder> settings() {
        List<Consumer<Blueprint.Builder>> all = List.copyOf(settings);
        return spec -> all.forEach(setting -> setting.accept(spec));
    }
}
