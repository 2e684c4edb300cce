package dev.urva.schema;

import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Hooks;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/**
 * What the builders of {@link Schema} and {@link ClassSchema} have in common.
 *
 * @param <B> the builder's type
 */
public abstract sealed class SchemaOptions<B> permits Schema.Builder, ClassSchema.Builder {
    private final List<Consumer<Blueprint>> settings = new ArrayList<>();
    boolean strictCasting;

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
        return set(spec -> spec.indexes.add(index.spec()));
    }

    /**
     * Says what happens to input for unknown paths.
     *
     * @param mode {@link Strict#DROP} unless set
     * @return this builder
     */
    public final B strict(Strict mode) {
        return set(spec -> spec.unknown = mode.internal());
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

    @SuppressWarnings("unchecked") // B is the builder's own class.
    private B self() {
        return (B) this;
    }

    final B set(Consumer<Blueprint> setting) {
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
    final Consumer<Blueprint> settings() {
        List<Consumer<Blueprint>> all = List.copyOf(settings);
        return spec -> all.forEach(setting -> setting.accept(spec));
    }
}
