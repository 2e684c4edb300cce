package dev.urva.schema;

import static java.util.Objects.requireNonNull;

import dev.urva.document.Doc;
import dev.urva.document.Scope;
import dev.urva.internal.plan.Declaration;
import dev.urva.internal.rule.Check;
import dev.urva.internal.rule.MessageTemplate;
import dev.urva.internal.rule.Rule;
import dev.urva.internal.rule.TypeRules;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.text.Display;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.bson.BsonBoolean;
import org.jspecify.annotations.Nullable;

/**
 * The declaration of a path: its type, rules and options. Start from {@link Types}. Immutable: each method returns a new
 * declaration, so one can be shared and extended freely.
 *
 * @param <V> the type of the path's values
 * @param <S> the type that calls are chained on
 */
public abstract sealed class PathType<V, S extends PathType<V, S>> extends Rules<V, S>
        permits StringType, NumberType, DateType, ArrayType, PlainType {
    final PathSpec spec;

    private final Function<PathSpec, S> create;

    PathType(PathSpec spec, Function<PathSpec, S> create) {
        this.spec = spec;
        this.create = create;
    }

    @Override
    final TypeRules typeRules() {
        return TypeRules.of(spec.type());
    }

    @Override
    final S add(String method, Rule rule) {
        if (spec.fields() != null) {
            throw nestedHasNoRules(method);
        }
        return create.apply(spec.withRules(Rule.append(spec.declared().rules, rule), rule));
    }

    @Override
    final S amend(UnaryOperator<Rule> change) {
        Rule last = requireLast(spec.last());
        Rule changed = change.apply(last);
        return create.apply(spec.withRules(Rule.replace(spec.declared().rules, last, changed), changed));
    }

    /** Adds a rule whose message may show its limit, under the name {@code placeholder}. */
    final S rule(String kind, Check check, String template, String placeholder, Object limit) {
        return add(kind, Rule.of(kind, check, MessageTemplate.of(template, Map.of(placeholder, Display.of(limit)))));
    }

    final S allow(Object... values) {
        Set<Object> cast = new LinkedHashSet<>();
        for (Object value : values) {
            cast.add(requireNonNull(((Basic) spec.type()).cast(value)));
        }
        return add("oneOf", Rule.oneOf(cast));
    }

    final S with(Consumer<Declaration> change) {
        return create.apply(spec.with(change));
    }

    /**
     * Gives an absent path a value: in new documents, in loaded ones, and in upserts. It is cast and validated like any other.
     *
     * @param value the default
     * @return the new declaration
     */
    public final S defaultValue(@Nullable Object value) {
        return defaultFrom(() -> value);
    }

    /**
     * Gives an absent path a value that is made each time.
     *
     * @param supplier makes the default
     * @return the new declaration
     */
    public final S defaultFrom(Supplier<?> supplier) {
        return withDefault(requireNonNull(supplier, "supplier"), null);
    }

    /**
     * Gives an absent path a value that is made from other paths. Such defaults come after all plain ones, in the schema's order.
     *
     * @param maker gets the document or subdocument; in an upsert, the one that would be inserted
     * @return the new declaration
     */
    public final S defaultUsing(Function<Scope, ? extends @Nullable Object> maker) {
        return withDefault(null, requireNonNull(maker, "maker"));
    }

    private S withDefault(@Nullable Supplier<?> plain, @Nullable Function<Scope, ? extends @Nullable Object> scoped) {
        if (scoped != null && spec.fields() != null) {
            throw nestedHasNoRules("defaultUsing");
        }
        return with(declared -> {
            declared.defaultValue = plain;
            declared.scopedDefault = scoped;
        });
    }

    /** {@return the new declaration, with no default, so that an absent array stays absent} */
    public final S noDefault() {
        return withDefault(null, null);
    }

    /**
     * Transforms each single value after it is cast: in documents, updates and filters, but not on load.
     *
     * @param setter never gets null
     * @return the new declaration
     */
    public final S setter(UnaryOperator<V> setter) {
        requireNonNull(setter, "setter");
        requireSingle("A setter needs a single value; put it on the elements or fields");
        return with(declared -> declared.setters = Stream.<UnaryOperator<Object>>concat(
                        declared.setters.stream(), Stream.of(value -> setter.apply(Rules.<V>typed(value))))
                .toList());
    }

    /**
     * Transforms a value by other paths, after the plain setters: in documents and updates, but not in filters. To read a path
     * that was not loaded, or that an update neither sets nor fixes in its filter, is a cast error.
     *
     * @param setter gets the value, which is never null, and the document or subdocument
     * @return the new declaration
     */
    public final S setterUsing(BiFunction<V, Scope, V> setter) {
        requireNonNull(setter, "setter");
        requireSingle("A setter needs a single value; put it on the fields");
        BiFunction<Object, Scope, @Nullable Object> earlier = spec.declared().scopedSetter;
        return with(declared -> declared.scopedSetter = (value, self) -> {
            Object given = earlier == null ? value : earlier.apply(value, self);
            return given == null ? null : setter.apply(Rules.<V>typed(given), self);
        });
    }

    /**
     * Transforms what {@link Doc#get(String)} gives for the path. What is stored, validated and copied stays as it is.
     *
     * @param getter never gets null
     * @return the new declaration
     */
    public final S getter(Function<? super V, ?> getter) {
        requireNonNull(getter, "getter");
        requireSingle("A getter needs a single value; put it on the fields, or use a virtual");
        if (spec.declared().getter != null) {
            throw new IllegalArgumentException("A path has one getter");
        }
        return with(declared -> declared.getter = value -> getter.apply(Rules.<V>typed(value)));
    }

    /**
     * Gives the path another name, which is never stored. It works wherever the path's own does.
     *
     * @param name a plain name beside the path's own
     * @return the new declaration
     */
    public final S alias(String name) {
        return with(declared -> declared.aliases =
                Stream.concat(declared.aliases.stream(), Stream.of(name)).toList());
    }

    /** {@return the new declaration, which is left out of JSON even where it is loaded} */
    public final S omitFromJson() {
        return with(declared -> declared.omittedFromJson = true);
    }

    /**
     * Replaces the message of a failed cast.
     *
     * @param template may use {@code {PATH}}, {@code {KIND}} and {@code {VALUE}}, which is quoted
     * @return the new declaration
     */
    public final S castMessage(String template) {
        return with(declared -> declared.castWording = MessageTemplate.forCast(template));
    }

    /**
     * Replaces the message of a failed cast.
     *
     * @param message makes the message
     * @return the new declaration
     */
    public final S castMessage(Function<Violation, String> message) {
        return with(declared -> declared.castWording = wording(message));
    }

    /** {@return the new declaration, with an ascending index} */
    public final S index() {
        return with(Declaration::indexOptions);
    }

    /** {@return the new declaration, with a unique index} It is no validator: the server refuses the duplicate. */
    public final S unique() {
        return with(declared -> declared.indexOptions().put("unique", BsonBoolean.TRUE));
    }

    /** {@return the new declaration, with an index that leaves out documents which lack the path} */
    public final S sparse() {
        return with(declared -> declared.indexOptions().put("sparse", BsonBoolean.TRUE));
    }

    /** {@return the new declaration, which keeps its value once stored} Changes are dropped, or refused under {@link Strict#THROW}. */
    public final S immutable() {
        return with(declared -> declared.immutable = true);
    }

    /** {@return the new declaration, whose values never appear in a message, error or log} */
    public final S sensitive() {
        return with(declared -> declared.sensitive = true);
    }

    /**
     * Says whether queries load the path without being asked to.
     *
     * @param byDefault false to leave it out
     * @return the new declaration
     */
    public final S select(boolean byDefault) {
        return with(declared -> declared.hidden = !byDefault);
    }

    /**
     * {@return the new declaration, whose rules describe the input and not the stored form} Use it where a pre-save hook hashes
     * a password: on the stored form only {@code required} is checked.
     */
    public final S rewrittenOnSave() {
        return with(declared -> declared.rewrittenOnSave = true);
    }

    /**
     * Lists the names that the path was stored under before. They load, filters match them, and the next save or migration writes
     * today's name. Where a document has several, today's counts, and then the first one listed.
     *
     * @param names plain names beside the path's own, the latest first
     * @return the new declaration
     */
    public final S formerNames(String... names) {
        return with(declared -> declared.formerNames = List.of(names));
    }

    /**
     * Makes the path hold the id of a document in another model, which {@code populate} can load.
     *
     * @param modelName that model's name
     * @return the new declaration
     */
    public final S ref(String modelName) {
        return referring(requireNonNull(modelName, "modelName"));
    }

    /**
     * Makes the path hold the id of a document in a model that another path names. Limit that one with {@code oneOf}.
     *
     * @param sibling the name of a path beside this one, or beside its array
     * @return the new declaration
     */
    public final S refPath(String sibling) {
        return referring(new Declaration.NamedBy(requireNonNull(sibling, "sibling")));
    }

    private S referring(Object model) {
        requireSingle("A reference is a single id; for many, write array(objectId().ref(..))");
        return with(declared -> declared.reference = model);
    }

    private void requireSingle(String refusal) {
        if (!(spec.type() instanceof Basic)) {
            throw new IllegalArgumentException(refusal);
        }
    }
}
