package dev.urva.chain;

import dev.urva.error.ValidationException;
import java.time.format.DateTimeParseException;
import java.util.Set;

/** What an exception from a user's function means. */
enum Thrown {
    /** The value is refused, in words for the client. */
    REJECTION,

    /** A parser or a model has refused the value, in words that were not written for the client. */
    BAD_VALUE,

    /** The function could not tell. */
    FAILURE;

    private static final Set<Class<?>> PLAIN =
            Set.of(RuntimeException.class, IllegalStateException.class, Exception.class);

    /** {@code author} is the class of the function. Libraries throw the plain exceptions too, so those count only from its own package. */
    static Thrown of(Throwable error, Class<?> author) {
        if (error instanceof RejectionException) {
            return REJECTION;
        }
        boolean isPlain = PLAIN.contains(error.getClass()) || error instanceof IllegalArgumentException;
        if (isPlain && error.getCause() == null && packageOf(error).equals(author.getPackageName())) {
            return REJECTION;
        }
        for (Throwable cause = error; cause != null; cause = cause.getCause()) {
            if (cause instanceof ValidationException || cause instanceof DateTimeParseException) {
                return BAD_VALUE;
            }
            if (!(cause instanceof IllegalArgumentException)) {
                return FAILURE;
            }
        }
        return BAD_VALUE;
    }

    private static String packageOf(Throwable error) {
        StackTraceElement[] frames = error.getStackTrace();
        String origin = frames.length == 0 ? "?." : frames[0].getClassName();
        return origin.substring(0, Math.max(0, origin.lastIndexOf('.')));
    }
}
