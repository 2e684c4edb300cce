package dev.urva.error;

import dev.urva.internal.scalar.CastException;
import java.net.MalformedURLException;
import java.net.URISyntaxException;
import java.text.ParseException;
import java.time.DateTimeException;
import java.time.format.DateTimeParseException;
import java.util.NoSuchElementException;
import java.util.stream.Stream;
import org.bson.BSONException;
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

    /** {@return the message for people} It may hold the text of any exception, so give a client {@link #clientMessage()}. */
    String message();

    /** {@return what the validator threw, or why the cast failed} */
    @Nullable
    Throwable reason();

    /** {@return the message, without the text of any exception but a {@link RejectedValueException}} */
    default String clientMessage() {
        Throwable reason = reason();
        if (reason instanceof RejectedValueException && reason.getMessage() != null) {
            return reason.getMessage();
        }
        // The message of a cast quotes its reason only where a constructor has refused.
        boolean quotes = reason != null
                && !(reason instanceof CastException)
                && (this instanceof ValidatorError || value() == null);
        return quotes ? "Invalid value" : message();
    }

    /** {@return whether the value could not be judged, as after a timeout, or a driver, I/O or programming error} That is no fault of a client's. */
    default boolean isFailure() {
        Throwable cause = reason();
        for (int depth = 0; cause != null && depth < 100; depth++, cause = cause.getCause()) {
            if (cause instanceof ValidationException invalid) {
                return invalid.failure().isPresent();
            }
            if (cause instanceof RejectedValueException || cause instanceof DateTimeParseException) {
                return false;
            }
            if (!(cause instanceof IllegalArgumentException || (this instanceof CastError && isFromParsing(cause)))) {
                return true;
            }
        }
        return false;
    }

    /** Constructors and converters also meet bad input with these, as by {@code requireNonNull}. */
    private static boolean isFromParsing(Throwable thrown) {
        return Stream.of(
                        NullPointerException.class,
                        ArithmeticException.class,
                        ClassCastException.class,
                        IndexOutOfBoundsException.class,
                        NoSuchElementException.class,
                        DateTimeException.class,
                        ParseException.class,
                        URISyntaxException.class,
                        MalformedURLException.class,
                        BSONException.class)
                .anyMatch(type -> type.isInstance(thrown));
    }
}
