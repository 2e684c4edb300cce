package dev.urva.schema;

import static java.util.Objects.requireNonNull;

import dev.urva.annotation.Subtypes;
import dev.urva.error.ValidationResult;
import dev.urva.hook.Event;
import dev.urva.internal.hook.Hooks;
import dev.urva.internal.lifecycle.Lifecycle;
import dev.urva.internal.mapping.Dialect;
import dev.urva.internal.mapping.GroupedPlans;
import dev.urva.internal.mapping.MappingOptions;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.rule.Rule;
import dev.urva.internal.scalar.CustomScalar;
import dev.urva.internal.scalar.JavaScalars;
import dev.urva.internal.scalar.ScalarType;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.bson.codecs.Codec;
import org.jspecify.annotations.Nullable;

/**
 * The schema of a record or class, derived from its fields and annotations and extended in code. Thread-safe.
 *
 * @param <T> the mapped class
 */
public final class ClassSchema<T> {
    private final CompiledSchema schema;
    private final Builder<T> source;

    private ClassSchema(Builder<T> source, CompiledSchema schema) {
        this.source = source;
        this.schema = schema;
    }

    /**
     * Starts the schema of a class.
     *
     * @param <T> the mapped class
     * @param type a record, a plain class, or the base of a sealed or listed hierarchy
     * @return a builder
     */
    public static <T> Builder<T> builder(Class<T> type) {
        return new Builder<>(type);
    }

    /** {@return the mapped class} */
    public Class<T> type() {
        return source.type;
    }

    /** {@return the derived schema, whose paths are the stored names} */
    public Schema schema() {
        return schema;
    }

    /** {@return a builder that has all of this schema, and the rules that are added to its paths later} This one stays as it is. */
    public Builder<T> extend() {
        return source.copy(schema.plan());
    }

    /**
     * Casts loose input, such as a form, into the class, with no database.
     *
     * @param input values by property name, stored name or dotted path
     * @return the object; its rules are checked when it is validated or saved
     * @throws dev.urva.error.ValidationException if the input cannot make an object; it then lists the broken rules too
     */
    public T newDocument(Map<String, ?> input) {
        return source.type.cast(Lifecycle.create(schema.plan(), input));
    }

    /**
     * Checks an object, with no database, hook or async validator.
     *
     * @param value the object
     * @param groups the validation groups or sequences; if none, the constraints that every write keeps
     * @return the outcome
     */
    public ValidationResult validateSync(T value, Class<?>... groups) {
        return Lifecycle.validateSync(groups.length == 0 ? schema.plan() : schema.plan(List.of(groups), false), value);
    }

    /**
     * Extends a derived schema. Not thread-safe.
     *
     * @param <T> the mapped class
     */
    public static final class Builder<T> extends SchemaOptions<Builder<T>> {
        private final Class<T> type;
        private final List<Consumer<MappingOptions>> mappingSteps = new ArrayList<>();
        private final List<Consumer<Schema>> pathRules = new ArrayList<>();

        private Builder(Class<T> type) {
            this.type = requireNonNull(type, "type");
        }

        /** The rules on paths come by way of the extended plan. */
        private Builder<T> copy(@Nullable Plan extended) {
            Builder<T> copy = new Builder<>(type);
            copy.copyOptionsFrom(this, extended);
            copy.mappingSteps.addAll(mappingSteps);
            return copy;
        }

        private Builder<T> map(Consumer<MappingOptions> step) {
            mappingSteps.add(step);
            return this;
        }

        /** {@return the class whose schema this is} */
        public Class<T> type() {
            return type;
        }

        /**
         * Reads the class by another mapper's annotations, and stores it in that mapper's form. Urva's own annotations still hold.
         *
         * @param conventions that mapper's conventions
         * @return this builder
         */
        public Builder<T> conventions(Conventions conventions) {
            Dialect dialect = (Dialect) requireNonNull(conventions, "conventions");
            return map(mapping -> mapping.dialect = dialect);
        }

        /**
         * Stores a type as another, wherever it occurs in the class.
         *
         * @param <J> the type in the class
         * @param <S> the stored type
         * @param javaType the type in the class
         * @param storedType a single-valued type that Urva knows, such as {@code String} or {@code Long}
         * @param toStored never gets null
         * @param fromStored never gets null; an exception becomes a cast error
         * @return this builder
         */
        public <J, S> Builder<T> converter(
                Class<J> javaType,
                Class<S> storedType,
                Function<? super J, ? extends S> toStored,
                Function<? super S, ? extends J> fromStored) {
            ScalarType form = JavaScalars.converted(javaType, storedType, toStored, fromStored);
            return map(mapping -> mapping.scalars.put(javaType, form));
        }

        /**
         * Stores a type through a driver codec, wherever it occurs in the class. Its contents are opaque to rules and paths.
         *
         * @param codec the codec
         * @return this builder
         */
        public Builder<T> codec(Codec<?> codec) {
            ScalarType form = CustomScalar.by(codec);
            return map(mapping -> mapping.scalars.put(codec.getEncoderClass(), form));
        }

        /**
         * Lists the subtypes of a class or interface that is not sealed, as {@link Subtypes} does. Only these are ever stored or made.
         *
         * @param <B> the base
         * @param base the model's class, or one inside it
         * @param listed its subtypes
         * @return this builder
         */
        @SafeVarargs
        public final <B> Builder<T> subtypes(Class<B> base, Class<? extends B>... listed) {
            List<Class<?>> more = Stream.<Class<?>>of(listed).toList();
            return map(mapping -> mapping.subtypes
                    .computeIfAbsent(base, unused -> new ArrayList<>())
                    .addAll(more));
        }

        /**
         * Names the validation groups of every write, unless its call names others.
         *
         * @param groups the groups or sequences; Jakarta's {@code Default} unless set
         * @return this builder
         */
        public Builder<T> groups(Class<?>... groups) {
            return insertGroups(groups).updateGroups(groups);
        }

        /**
         * Names the validation groups of inserts.
         *
         * @param groups the groups or sequences; Jakarta's {@code Default} unless set
         * @return this builder
         */
        public Builder<T> insertGroups(Class<?>... groups) {
            List<Class<?>> named = List.of(groups);
            return map(mapping -> mapping.insertGroups = named);
        }

        /**
         * Names the validation groups of later saves, updates and replacements.
         *
         * @param groups the groups or sequences; Jakarta's {@code Default} unless set
         * @return this builder
         */
        public Builder<T> updateGroups(Class<?>... groups) {
            List<Class<?>> named = List.of(groups);
            return map(mapping -> mapping.updateGroups = named);
        }

        /**
         * Adds rules to a path.
         *
         * @param <V> the type of the path's values
         * @param path a dotted path
         * @param valueType the class of its values, boxed
         * @param rules adds them
         * @return this builder
         */
        public <V> Builder<T> path(String path, Class<V> valueType, Consumer<SchemaPath<V>> rules) {
            pathRules.add(schema -> rules.accept(schema.path(path, valueType)));
            return this;
        }

        /**
         * Adds a rule on the object as a whole. On updates, only {@code enforceSchema()} can check it.
         *
         * @param path where its error is reported
         * @param check the rule
         * @param message the message's template
         * @return this builder
         */
        public Builder<T> validate(String path, Predicate<? super T> check, String message) {
            Rule rule = Rules.<T>custom(check).withTemplate(message).reportedAt(path);
            return set(spec -> spec.rules.add(rule));
        }

        /**
         * Adds a hook that runs before an event in an object's life.
         *
         * @param event the event
         * @param hook returns the object to go on with, which for a record is a changed copy
         * @return this builder
         */
        public Builder<T> pre(Event.Lifecycle event, UnaryOperator<T> hook) {
            return hooks(all -> all.withChange(event, hook));
        }

        /**
         * Adds a hook that runs before an event on each object of a class inside the model's own.
         *
         * @param <E> the class
         * @param event the event
         * @param embedded the class, or a supertype
         * @param hook returns the object to go on with, which must be of the same class
         * @return this builder
         */
        public <E> Builder<T> pre(Event.Lifecycle event, Class<E> embedded, UnaryOperator<E> hook) {
            Map.Entry<Class<?>, Hooks> inside = Map.entry(embedded, Hooks.NONE.withChange(event, hook));
            return map(mapping -> mapping.hooksInside.add(inside));
        }

        /**
         * Adds a hook that runs before an operation.
         *
         * @param <C> what the hook receives
         * @param event the operation
         * @param hook the hook
         * @return this builder
         */
        public <C> Builder<T> pre(Event.Operation<C> event, Consumer<? super C> hook) {
            return hooks(all -> all.with(event, Hooks.When.PRE, hook));
        }

        /**
         * Adds a hook that runs after an event in an object's life.
         *
         * @param event the event
         * @param hook the hook
         * @return this builder
         */
        public Builder<T> post(Event.Lifecycle event, Consumer<? super T> hook) {
            return hooks(all -> all.with(event, Hooks.When.POST, hook));
        }

        /**
         * Adds a hook that runs after an event on each object of a class inside the model's own.
         *
         * @param <E> the class
         * @param event the event
         * @param embedded the class, or a supertype
         * @param hook the hook
         * @return this builder
         */
        public <E> Builder<T> post(Event.Lifecycle event, Class<E> embedded, Consumer<? super E> hook) {
            Map.Entry<Class<?>, Hooks> inside = Map.entry(embedded, Hooks.NONE.with(event, Hooks.When.POST, hook));
            return map(mapping -> mapping.hooksInside.add(inside));
        }

        /**
         * Adds a hook that runs after an operation has succeeded.
         *
         * @param <C> what the hook receives
         * @param event the operation
         * @param hook the hook
         * @return this builder
         */
        public <C> Builder<T> post(Event.Operation<C> event, Consumer<? super C> hook) {
            return hooks(all -> all.with(event, Hooks.When.POST, hook));
        }

        /**
         * Adds a hook that runs when an event in an object's life fails. The error goes on, unless the hook throws another.
         *
         * @param event the event
         * @param hook the hook
         * @return this builder
         */
        public Builder<T> onError(Event.Lifecycle event, BiConsumer<? super T, RuntimeException> hook) {
            return hooks(all -> all.with(event, Hooks.When.ERROR, hook));
        }

        /**
         * Adds a hook that runs when an operation fails. The error goes on, unless the hook throws another.
         *
         * @param <C> what the hook receives
         * @param event the operation
         * @param hook the hook
         * @return this builder
         */
        public <C> Builder<T> onError(Event.Operation<C> event, BiConsumer<? super C, RuntimeException> hook) {
            return hooks(all -> all.with(event, Hooks.When.ERROR, hook));
        }

        /**
         * Sets the clock of {@code @Past}, {@code @Future} and their kin.
         *
         * @param now the system's, in the JVM's zone, unless set; local dates and times are judged in its zone
         * @return this builder
         */
        public Builder<T> clock(Clock now) {
            requireNonNull(now, "now");
            return map(mapping -> mapping.clock = now);
        }

        /**
         * Chooses among the {@code ValidationMessages} bundles.
         *
         * @param language the root locale unless set, whatever the JVM's is
         * @return this builder
         */
        public Builder<T> messageLocale(Locale language) {
            requireNonNull(language, "language");
            return map(mapping -> mapping.locale = language);
        }

        /**
         * Makes the validators of custom constraints, for those that need dependencies.
         *
         * @param factory returns a new instance of the given class; unless set, its no-argument constructor does
         * @return this builder
         */
        public Builder<T> validatorFactory(Function<Class<?>, ?> factory) {
            requireNonNull(factory, "factory");
            return map(mapping -> mapping.validators = factory);
        }

        /**
         * {@return the compiled schema}
         *
         * @throws IllegalArgumentException if a type or constraint cannot be honoured; the message names the field and the fix
         */
        public ClassSchema<T> build() {
            MappingOptions mapping = new MappingOptions();
            mapping.strictCasting = strictCasting;
            mappingSteps.forEach(step -> step.accept(mapping));
            GroupedPlans plans = new GroupedPlans(type, mapping, settings());
            CompiledSchema schema = new CompiledSchema(following(plans.base), plans, null);
            pathRules.forEach(rules -> rules.accept(schema));
            return new ClassSchema<>(copy(null), schema);
        }
    }
}
