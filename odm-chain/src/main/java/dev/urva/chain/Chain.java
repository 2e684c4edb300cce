package dev.urva.chain;

import static java.util.Objects.requireNonNull;

import dev.urva.chain.Definition.Message;
import dev.urva.chain.internal.Casing;
import dev.urva.chain.internal.Copyable;
import dev.urva.chain.internal.JsValues;
import dev.urva.chain.internal.NoMailboxException;
import dev.urva.chain.internal.field.ShapeMismatch;
import dev.urva.chain.internal.field.Values;
import dev.urva.chain.standard.EmptyOptions;
import dev.urva.chain.standard.Standard;
import dev.urva.chain.standard.StandardValidators;
import dev.urva.chain.standard.TextSanitizers;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Validators, sanitizers and modifiers for some fields of a request, run in the order that they were added.
 *
 * <p>A chain is mutable, and each method returns the same chain; extend a shared one through {@link #copy()}, and protect it
 * with {@link #frozen()}. Any number of threads may run a chain, but only one may change it.
 */
public final class Chain extends RequestCheck implements StandardValidators<Chain>, TextSanitizers<Chain> {
    private final boolean frozen;
    private volatile Definition definition;

    Chain(Definition definition, boolean frozen) {
        this.definition = definition;
        this.frozen = frozen;
    }

    /** {@return an independent chain with the same calls, which can be changed even if this one is frozen} */
    public Chain copy() {
        return new Chain(definition, false);
    }

    /** {@return a copy that throws {@link IllegalStateException} on any change} */
    public Chain frozen() {
        return new Chain(definition, true);
    }

    @Override
    public Chain satisfies(Predicate<String> test) {
        requireNonNull(test, "test");
        return validator(negated -> new Step.StandardValidator(test, negated, null));
    }

    @Override
    public Chain transform(UnaryOperator<String> change) {
        requireNonNull(change, "change");
        return add(new Step.StandardSanitizer(value -> {
            try {
                return change.apply(JsValues.toScaledText(value));
            } catch (NoMailboxException e) {
                return false;
            }
        }));
    }

    /**
     * Refuses empty text.
     *
     * @return this chain
     */
    public Chain notEmpty() {
        return notEmpty(EmptyOptions.defaults());
    }

    /**
     * Refuses empty text.
     *
     * @param options how
     * @return this chain
     */
    public Chain notEmpty(EmptyOptions options) {
        return not().isEmpty(options);
    }

    /**
     * Requires the field to be there.
     *
     * @return this chain
     */
    public Chain exists() {
        return exists(Absence.MISSING);
    }

    /**
     * Requires the field to be given.
     *
     * @param absence which values do not count
     * @return this chain
     */
    public Chain exists(Absence absence) {
        return custom((value, field) -> !absence.covers(field.value));
    }

    /**
     * Requires the value itself to be text.
     *
     * @return this chain
     */
    public Chain isString() {
        return custom((value, field) -> value instanceof String);
    }

    /**
     * Requires the value itself to be a boolean, not text.
     *
     * @return this chain
     */
    public Chain isStrictBoolean() {
        return custom((value, field) -> value instanceof Boolean);
    }

    /**
     * Requires an array.
     *
     * @return this chain
     */
    public Chain isArray() {
        return isArray(0, Integer.MAX_VALUE);
    }

    /**
     * Requires an array of some size.
     *
     * @param min the least size
     * @param max the greatest size
     * @return this chain
     */
    public Chain isArray(int min, int max) {
        return expecting(Definition.Shape.ARRAY)
                .custom((value, field) -> value instanceof List<?> items && items.size() >= min && items.size() <= max);
    }

    /**
     * Requires an object, which an array or null is not.
     *
     * @return this chain
     */
    public Chain isObject() {
        return expecting(Definition.Shape.OBJECT).custom((value, field) -> value instanceof Map);
    }

    /**
     * Adds a validator.
     *
     * @param test gets the whole value; a {@link RejectionException} fails it and gives the message. For other exceptions, see {@link ChainResult#failure()}
     * @return this chain
     */
    public Chain custom(BiPredicate<@Nullable Object, FieldContext> test) {
        return validator(negated -> new Step.CustomValidator(Call.testing(test), negated, null));
    }

    /**
     * Adds a validator that answers later; those of several fields run side by side.
     *
     * @param test fails the field only by an exception, never by its stage's value
     * @return this chain
     */
    public Chain customAsync(BiFunction<@Nullable Object, FieldContext, ? extends CompletionStage<?>> test) {
        return validator(negated -> new Step.CustomValidator(Call.async(test), negated, null));
    }

    /**
     * Reads the whole number that the text starts with; NaN if there is none.
     *
     * @return this chain
     */
    public Chain toInt() {
        return toInt(10);
    }

    /**
     * Reads the whole number that the text starts with; NaN if there is none.
     *
     * @param radix 2 to 36
     * @return this chain
     */
    public Chain toInt(int radix) {
        return convert(text -> Standard.toInt(text, radix));
    }

    /**
     * Reads a number; NaN if the text is none.
     *
     * @return this chain
     */
    public Chain toFloat() {
        return convert(Standard::toFloat);
    }

    /**
     * Reads all but 0, false and empty text as true.
     *
     * @return this chain
     */
    public Chain toBoolean() {
        return toBoolean(false);
    }

    /**
     * Reads a boolean.
     *
     * @param strict whether only 1 and true are true
     * @return this chain
     */
    public Chain toBoolean(boolean strict) {
        return convert(text -> Standard.toBoolean(text, strict));
    }

    /**
     * Reads an {@code Instant}; null if the text is none.
     *
     * @return this chain
     */
    public Chain toDate() {
        return convert(text -> Standard.toDate(text).orElse(null));
    }

    /**
     * Wraps a single value in an array; a missing one becomes an empty array.
     *
     * @return this chain
     */
    public Chain toArray() {
        return change(next -> next.expect(Definition.Shape.ITEMS))
                .customSanitizer((value, field) -> value instanceof List
                        ? value
                        : field.isMissing() ? List.of() : Collections.singletonList(value));
    }

    /**
     * Lower-cases text, and leaves other values alone.
     *
     * @return this chain
     */
    public Chain toLowerCase() {
        return onText(Casing::lower);
    }

    /**
     * Upper-cases text, and leaves other values alone.
     *
     * @return this chain
     */
    public Chain toUpperCase() {
        return onText(Casing::upper);
    }

    /**
     * Replaces a missing value, null, NaN and empty text.
     *
     * @param replacement copied for each request
     * @return this chain
     */
    public Chain defaultValue(@Nullable Object replacement) {
        return customSanitizer(
                (value, field) -> value == null || value.equals("") || JsValues.isNaN(value) ? replacement : value);
    }

    /**
     * Replaces some values.
     *
     * @param values the single values to replace
     * @param replacement copied for each request
     * @return this chain
     */
    public Chain replace(Collection<?> values, @Nullable Object replacement) {
        return customSanitizer((value, field) ->
                values.stream().anyMatch(listed -> JsValues.isSame(listed, field.value)) ? replacement : field.value);
    }

    /**
     * Adds a sanitizer.
     *
     * @param change gets the whole value; a {@link RejectionException} fails the field. Any other exception is thrown to the caller, unless the field has failed already
     * @return this chain
     */
    public Chain customSanitizer(BiFunction<@Nullable Object, FieldContext, ? extends @Nullable Object> change) {
        return add(new Step.CustomSanitizer(Call.of(change)));
    }

    /**
     * Adds a sanitizer that answers later.
     *
     * @param change its stage gives the new value
     * @return this chain
     */
    public Chain customSanitizerAsync(BiFunction<@Nullable Object, FieldContext, ? extends CompletionStage<?>> change) {
        return add(new Step.CustomSanitizer(Call.async(change)));
    }

    /**
     * Passes over a missing field, wherever this stands in the chain.
     *
     * @return this chain
     */
    public Chain optional() {
        return optional(Absence.MISSING);
    }

    /**
     * Passes over a field that is not given, wherever this stands in the chain.
     *
     * @param absence which values count as not given
     * @return this chain
     */
    public Chain optional(Absence absence) {
        return change(next -> next.optional = requireNonNull(absence, "absence"));
    }

    /**
     * Takes {@link #optional()} back, as on the copy of a shared chain.
     *
     * @return this chain
     */
    public Chain required() {
        return change(next -> next.optional = null);
    }

    /**
     * Refuses arrays and objects, wherever this stands in the chain. Without it, an empty array passes every standard validator.
     *
     * @return this chain
     */
    public Chain single() {
        return change(next -> next.single = true);
    }

    /**
     * Negates the next validator.
     *
     * @return this chain
     */
    public Chain not() {
        return change(next -> next.negatesNext = true);
    }

    /**
     * Stops the chain here if it has found an error.
     *
     * @return this chain
     */
    public Chain bail() {
        return add(new Step.Bail());
    }

    /**
     * Stops the chain here if it has found an error; any error of this chain then skips all later chains.
     *
     * @return this chain
     */
    public Chain bailRequest() {
        return bail().change(next -> next.bailsRequest = true);
    }

    /**
     * Goes on only for the fields where a condition holds.
     *
     * @param condition an exception counts as false, and may be a {@link ChainResult#failure()}
     * @return this chain
     */
    public Chain when(BiPredicate<@Nullable Object, FieldContext> condition) {
        return add(new Step.Condition(Call.testing(condition)));
    }

    /**
     * Goes on only if another check passes.
     *
     * @param condition it never writes to the request
     * @return this chain
     */
    public Chain when(RequestCheck condition) {
        return add(new Step.OtherCheck(requireNonNull(condition, "condition")));
    }

    /**
     * Goes on only for the fields where a condition, answered later, holds.
     *
     * @param condition holds unless its stage fails
     * @return this chain
     */
    public Chain whenAsync(BiFunction<@Nullable Object, FieldContext, ? extends CompletionStage<?>> condition) {
        return add(new Step.Condition(Call.async(condition)));
    }

    /**
     * Sets the message of the validator before it.
     *
     * @param message usually text
     * @return this chain
     */
    public Chain withMessage(Object message) {
        return describeLastValidator(Message.fixed(message));
    }

    /**
     * Sets the message of the validator before it.
     *
     * @param message makes it from the failing value
     * @return this chain
     */
    public Chain withMessage(BiFunction<@Nullable Object, FieldContext, ?> message) {
        return describeLastValidator(message::apply);
    }

    /**
     * Sets the message of the validators that have none.
     *
     * @param message in place of "Invalid value"
     * @return this chain
     */
    public Chain defaultMessage(Object message) {
        return change(next -> next.message = Message.fixed(message));
    }

    /**
     * Sets the message of the validators that have none.
     *
     * @param message makes it from the failing value
     * @return this chain
     */
    public Chain defaultMessage(BiFunction<@Nullable Object, FieldContext, ?> message) {
        return change(next -> next.message = message::apply);
    }

    /**
     * Keeps the field's value out of this chain's errors, and with it any thrown message that may quote it.
     *
     * @return this chain
     */
    public Chain hide() {
        return change(next -> next.hide(Values.MISSING));
    }

    /**
     * Keeps the field's value out of this chain's errors.
     *
     * @param placeholder what they show instead
     * @return this chain
     */
    public Chain hide(String placeholder) {
        return change(next -> next.hide(placeholder));
    }

    /**
     * Limits how long each async call is waited for; a field with no answer by then fails.
     *
     * @param limit 10 seconds unless set
     * @return this chain
     */
    public Chain asyncTimeLimit(Duration limit) {
        return change(next -> next.timeLimit = requireNonNull(limit, "limit"));
    }

    @Override
    List<Run> apply(Request request, boolean dry) {
        return List.of(Run.of(request, definition, dry));
    }

    @Override
    public boolean reads(Location location) {
        return definition.locations.contains(location)
                || definition.steps.stream().anyMatch(step -> step.mayRead(location));
    }

    private Chain validator(Function<Boolean, Step.Validation> create) {
        return change(next -> {
            next.add(create.apply(next.negatesNext));
            next.negatesNext = false;
        });
    }

    private Chain expecting(Definition.Shape shape) {
        return definition.negatesNext ? this : change(next -> next.expect(shape));
    }

    private Chain convert(Function<String, @Nullable Object> conversion) {
        return add(new Step.StandardSanitizer(value -> conversion.apply(JsValues.toText(value))));
    }

    private Chain onText(UnaryOperator<String> change) {
        return customSanitizer((value, field) -> {
            if (field.mismatch == null && Values.isContainer(value)) {
                field.mismatch = ShapeMismatch.JUDGED_AS_TEXT;
            }
            return value instanceof String text ? change.apply(text) : field.value;
        });
    }

    private Chain add(Step step) {
        return change(next -> next.add(step));
    }

    private Chain describeLastValidator(Message message) {
        return change(next -> {
            List<Step> steps = new ArrayList<>(next.steps);
            int last = IntStream.range(0, steps.size())
                    .filter(i -> steps.get(i) instanceof Step.Validation)
                    .max()
                    .orElseThrow(
                            () -> new IllegalStateException(
                                    "withMessage applies to the validator before it, and there is none; for the whole chain, use defaultMessage"));
            steps.set(last, ((Step.Validation) steps.get(last)).with(message));
            next.steps = List.copyOf(steps);
        });
    }

    private Chain change(Consumer<Definition> edit) {
        if (frozen) {
            throw new IllegalStateException("This chain is frozen; call copy() and change the copy");
        }
        Definition current = definition;
        definition = Copyable.changed(current, edit);
        return this;
    }
}
