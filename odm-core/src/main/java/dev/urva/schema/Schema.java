package dev.urva.schema;

import static java.util.Objects.requireNonNull;

import dev.urva.document.Doc;
import dev.urva.hook.Event;
import dev.urva.internal.hook.Hooks;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Plan;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The paths, rules, hooks and indexes of a kind of document, compiled once. Thread-safe. */
public sealed interface Schema permits CompiledSchema {
    /** {@return a builder for a new schema} */
    static Builder builder() {
        return new Builder();
    }

    /**
     * Finds a path, to add rules to it.
     *
     * @param path a dotted path; {@code tags.$} is each element of {@code tags}
     * @return the path
     * @throws IllegalArgumentException if the schema lacks it
     */
    SchemaPath<Object> path(String path);

    /**
     * Finds a path, to add rules that are typed.
     *
     * @param <V> the type of the path's values
     * @param path a dotted path
     * @param valueType the class of its values, boxed
     * @return the path
     * @throws IllegalArgumentException if the schema lacks it, or it holds another type
     */
    <V> SchemaPath<V> path(String path, Class<V> valueType);

    /**
     * Casts input into a new document, with no database. Values that cannot be cast are reported when it is validated.
     *
     * @param input values by name or dotted path
     * @return the document
     */
    Doc newDocument(Map<String, ?> input);

    /**
     * {@return the class of each path's values, in the schema's order, with those of subtypes last} A nested path is listed by its
     * fields, and a subdocument, array or map as one path.
     */
    Map<String, Class<?>> paths();

    /**
     * Starts a schema that has all of this one, and the rules that are added to this one's paths later. This one stays as it is.
     *
     * @return a builder
     * @throws IllegalStateException for the schema of a class; use {@link ClassSchema#extend()}
     */
    Builder extend();

    /** {@return the rules that the server can check, with a list of those that it cannot} */
    JsonSchema toJsonSchema();

    /** Declares a schema. Not thread-safe. */
    final class Builder extends SchemaOptions<Builder> {
        private final DeclaredPaths draft = new DeclaredPaths();

        private Builder() {}

        Builder copy(@Nullable Plan extended) {
            Builder copy = new Builder();
            copy.copyOptionsFrom(this, extended);
            copy.draft.copyFrom(draft);
            return copy;
        }

        /**
         * Declares a path. Declaring {@code _id} replaces the generated ObjectId.
         *
         * @param name its name; with dots, a path inside a nested one
         * @param type from {@link Types}
         * @return this builder
         */
        public Builder path(String name, PathType<?, ?> type) {
            draft.addPath(name, type.spec);
            return this;
        }

        /**
         * Declares a path that is computed and never stored.
         *
         * @param name its name
         * @param getter computes it
         * @return this builder
         */
        public Builder virtual(String name, Function<Doc, ?> getter) {
            draft.virtuals.put(name, new Blueprint.Virtual(getter::apply, null));
            return this;
        }

        /**
         * Declares a computed path that can also be set.
         *
         * @param name its name
         * @param getter computes it
         * @param setter sets the stored paths behind it
         * @return this builder
         */
        public Builder virtual(String name, Function<Doc, ?> getter, BiConsumer<Doc, @Nullable Object> setter) {
            draft.virtuals.put(name, new Blueprint.Virtual(getter::apply, setter));
            return this;
        }

        /**
         * Adds a hook that runs before an event. An exception stops the operation.
         *
         * @param <C> what the hook receives
         * @param event the event
         * @param hook the hook
         * @return this builder
         */
        public <C> Builder pre(Event<C> event, Consumer<? super C> hook) {
            return hooks(all -> all.with(event, Hooks.When.PRE, hook));
        }

        /**
         * Adds a hook that runs after an event has succeeded.
         *
         * @param <C> what the hook receives
         * @param event the event
         * @param hook the hook
         * @return this builder
         */
        public <C> Builder post(Event<C> event, Consumer<? super C> hook) {
            return hooks(all -> all.with(event, Hooks.When.POST, hook));
        }

        /**
         * Adds a hook that runs when an event fails. The error goes on, unless the hook throws another.
         *
         * @param <C> what the hook receives
         * @param event the event
         * @param hook the hook
         * @return this builder
         */
        public <C> Builder onError(Event<C> event, BiConsumer<? super C, RuntimeException> hook) {
            return hooks(all -> all.with(event, Hooks.When.ERROR, hook));
        }

        /**
         * Applies a reusable piece of schema.
         *
         * @param plugin declares paths, hooks or options
         * @return this builder
         */
        public Builder plugin(Consumer<Builder> plugin) {
            plugin.accept(this);
            return this;
        }

        /**
         * Declares a subtype, which has this schema's paths and hooks and then its own. Its name is stored in {@code __t}.
         *
         * @param name the subtype's name
         * @param schema what it adds
         * @return this builder
         */
        public Builder discriminator(String name, Schema schema) {
            draft.variants.put(name, ((CompiledSchema) schema).plan());
            return this;
        }

        /**
         * Stores the subtype's name under another key than {@code __t}.
         *
         * @param key the key
         * @return this builder
         */
        public Builder discriminatorKey(String key) {
            return set(spec -> spec.discriminatorKey = key);
        }

        /** {@return this builder, for subdocuments that have no {@code _id}} */
        public Builder withoutId() {
            draft.hasId = false;
            return this;
        }

        /** {@return this builder, for documents that have no {@code __v}} */
        public Builder withoutVersionKey() {
            return set(spec -> spec.versionKey = null);
        }

        /**
         * Stores the version under another key than {@code __v}.
         *
         * @param key a plain name
         * @return this builder
         */
        public Builder versionKey(String key) {
            requireNonNull(key, "key");
            return set(spec -> spec.versionKey = key);
        }

        /** {@return this builder, with {@code createdAt} and {@code updatedAt} kept on every kind of write} */
        public Builder timestamps() {
            return set(spec -> {
                if (spec.createdAt == null && spec.updatedAt == null) {
                    spec.createdAt = "createdAt";
                    spec.updatedAt = "updatedAt";
                }
            });
        }

        /**
         * Keeps timestamps under other names, or only one of them.
         *
         * @param createdAt a plain name for the time of creation; null for none
         * @param updatedAt a plain name for the time of the last change; null for none
         * @return this builder
         */
        public Builder timestamps(@Nullable String createdAt, @Nullable String updatedAt) {
            return set(spec -> spec.createdAt = createdAt).set(spec -> spec.updatedAt = updatedAt);
        }

        /** {@return this builder, where every save and update raises {@code __v} and the save of a stale document fails} */
        public Builder optimisticConcurrency() {
            return set(spec -> spec.optimisticConcurrency = true);
        }

        /** {@return this builder, where the save of a loaded document checks only the paths that changed} */
        public Builder validateModifiedOnly() {
            return set(spec -> spec.validateModifiedOnly = true);
        }

        /** {@return the compiled schema} */
        public Schema build() {
            Plan plan = following(draft.compile(settings(), strictCasting));
            Builder source = copy(null);
            return new CompiledSchema(plan, null, () -> source.copy(plan));
        }

        Plan compileNested(PathSpec.Context context) {
            if (hasSettings()) {
                throw new IllegalArgumentException(
                        "A nested path has only paths; use subdocument(schema) for hooks, indexes and options");
            }
            return draft.compileNested(context);
        }
    }
}
