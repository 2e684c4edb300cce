package dev.urva.error;

import org.jspecify.annotations.Nullable;

/** What is wrong with the value at one path. */
public sealed interface FieldError permits ValidatorError, CastError {
    /** {@return the rule that failed, such as {@code required}, or the type that a cast aimed for} */
    String kind();

    /** {@return the full dotted path, such as {@code items.1.qty}; empty for the document as a whole} */
    String path();

    /** {@return the offending value; {@code "[redacted]"} on a sensitive path} */
    @Nullable
    Object value();

    /** {@return the message for people} */
    String message();

    /** {@return what the validator threw, or why the cast failed} */
    @Nullable
    Throwable reason();
}
