package dev.urva.error;

import org.jspecify.annotations.Nullable;

/** Input past one of Urva's or the server's limits. The message names the limit. Nothing was written. */
public final class LimitExceededException extends UrvaException {
    private static final long serialVersionUID = 1L;

    /**
     * Makes the exception.
     *
     * @param message the limit, and what went past it
     * @param cause the driver's exception, if any
     */
    public LimitExceededException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
