package dev.urva.error;

import org.jspecify.annotations.Nullable;

/**
 * A value of the right type that breaks a rule.
 *
 * @param kind the rule that failed
 * @param path the full dotted path
 * @param value the offending value
 * @param message the message for people
 * @param reason what the validator threw, if it did
 */
public record ValidatorError(
        String kind,
        String path,
        @Nullable Object value,
        String message,
        @Nullable Throwable reason) implements FieldError {}
