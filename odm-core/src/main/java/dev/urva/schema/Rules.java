package dev.urva.schema;

import static java.util.Objects.requireNonNull;

import dev.urva.document.QueryView;
import dev.urva.document.Scope;
import dev.urva.internal.rule.Checks;
import dev.urva.internal.rule.MessageTemplate;
import dev.urva.internal.rule.Rule;
import dev.urva.internal.rule.TypeRules;
import dev.urva.internal.text.Display;
import java.util.concurrent.CompletionStage;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The rules that every kind of path can have. {@code required} runs first and the others in order; the first failure is the
 * path's error. Only {@code required} runs on an absent value.
 *
 * <p>A message is a template that may use {@code {PATH}}, {@code {VALUE}}, {@code {KIND}} and what its rule adds.
 *
 * @param <V> the type of the path's values
 * @param <S> the type that calls are chained on
 */
public abstract sealed class Rules<V, S> permits PathType, SchemaPath {

    /**
     * What a message function is told about a failure.
     *
     * @param kind the rule that failed, or the type that a cast aimed for
     * @param path the full dotted path
     * @param value the offending value; {@code "[redacted]"} on a sensitive path
     */
    public record Violation(
            String kind, String path, @Nullable Object value) {}

    Rules() {}

    abstract TypeRules typeRules();

    /** Adds a rule that the user made by calling {@code method}. */
    abstract S add(String method, Rule rule);

    /** Changes the rule that was added last. */
    abstract S amend(UnaryOperator<Rule> change);

    /** {@return this path, refusing absence, null and empty text} */
    public final S required() {
        return add("required", Rule.required(typeRules(), null));
    }

    /**
     * Refuses absence, null and empty text.
     *
     * @param message the message's template
     * @return this path, with the rule
     */
    public final S required(String message) {
        return add("required", Rule.required(typeRules(), null).withTemplate(message));
    }

    /**
     * Requires a value whenever a condition holds.
     *
     * @param condition asked with the document or subdocument on a save, a {@link QueryView} on an update
     * @return this path, with the rule
     */
    public final S requiredWhen(Predicate<Scope> condition) {
        return add("requiredWhen", Rule.required(typeRules(), requireNonNull(condition, "condition")));
    }

    /** {@return this path, refusing null but allowing absence} */
    public final S notNull() {
        Rule.Wording wording = MessageTemplate.of("Path `{PATH}` must not be null.");
        return add("notNull", Rule.of("notNull", new Checks.NotNull(), wording));
    }

    /**
     * Adds a validator. An exception counts as a failure, and its message becomes the error's.
     *
     * @param check gets the value after casting, which may be null
     * @return this path, with the rule
     */
    public final S validate(Predicate<? super V> check) {
        return add("validate", custom(check));
    }

    /**
     * Adds a validator with a message.
     *
     * @param check gets the value after casting, which may be null
     * @param message the message's template
     * @return this path, with the rule
     */
    public final S validate(Predicate<? super V> check, String message) {
        return add("validate", custom(check).withTemplate(message));
    }

    /**
     * Adds a validator that reads other paths. An exception counts as a failure, and its message becomes the error's.
     *
     * @param check gets the value after casting, which may be null, and the document or subdocument; on an update, a {@link QueryView}
     * @return this path, with the rule
     */
    public final S validate(BiPredicate<? super V, Scope> check) {
        return add("validate", scoped(check));
    }

    /**
     * Adds a validator that reads other paths, with a message.
     *
     * @param check as in {@link #validate(BiPredicate)}
     * @param message the message's template
     * @return this path, with the rule
     */
    public final S validate(BiPredicate<? super V, Scope> check, String message) {
        return add("validate", scoped(check).withTemplate(message));
    }

    /**
     * Adds a validator that answers later. All of a document's run side by side, under the schema's time limit, once their
     * path's other rules have passed. A stage that gives false, or fails, is an error. {@code validateSync} skips them.
     *
     * @param check starts the check, and must not block
     * @return this path, with the rule
     */
    public final S validateAsync(Function<? super V, CompletionStage<Boolean>> check) {
        requireNonNull(check, "check");
        return add("validateAsync", Rule.async((value, self) -> check.apply(Rules.<V>typed(value)), false));
    }

    /**
     * Adds a validator that answers later and reads other paths. Read {@code self} before going to another thread.
     *
     * @param check starts the check, and must not block
     * @return this path, with the rule
     */
    public final S validateAsync(BiFunction<? super V, Scope, CompletionStage<Boolean>> check) {
        requireNonNull(check, "check");
        return add("validateAsync", Rule.async((value, self) -> check.apply(Rules.<V>typed(value), self), true));
    }

    /**
     * Sets the message of the rule just added.
     *
     * @param template the message's template
     * @return this path
     */
    public final S message(String template) {
        return amend(rule -> rule.withTemplate(template));
    }

    /**
     * Sets the message of the rule just added.
     *
     * @param message makes the message; what it returns is not treated as a template
     * @return this path
     */
    public final S message(Function<Violation, String> message) {
        return amend(rule -> rule.withWording(wording(message)));
    }

    /**
     * Sets the kind of the rule just added. That of a validator is otherwise {@code user defined}.
     *
     * @param kind what its errors give as their kind
     * @return this path
     */
    public final S kind(String kind) {
        return amend(rule -> rule.withKind(requireNonNull(kind, "kind")));
    }

    static <V> Rule custom(Predicate<? super V> check) {
        requireNonNull(check, "check");
        return Rule.custom((value, self) -> check.test(Rules.<V>typed(value)), false);
    }

    private Rule scoped(BiPredicate<? super V, Scope> check) {
        requireNonNull(check, "check");
        return Rule.custom((value, self) -> check.test(Rules.<V>typed(value), self), true);
    }

    // The node has cast the value to V, and validators are documented to take null.
    @SuppressWarnings({"unchecked", "NullAway", "TypeParameterUnusedInFormals"})
    static <V> V typed(@Nullable Object value) {
        return (V) value;
    }

    static Rule.Wording wording(Function<Violation, String> message) {
        requireNonNull(message, "message");
        return (kind, path, value, hidden) ->
                message.apply(new Violation(kind, path, hidden ? Display.REDACTED : value));
    }

    static IllegalArgumentException nestedHasNoRules(String method) {
        return new IllegalArgumentException(
                "Cannot call '" + method
                        + "' on a nested path, which only groups its fields; declare it as subdocument(schema) to give it rules");
    }

    static Rule requireLast(@Nullable Rule last) {
        if (last == null) {
            throw new IllegalStateException(
                    "message(..) and kind(..) apply to the rule before them, and there is none");
        }
        return last;
    }
}
