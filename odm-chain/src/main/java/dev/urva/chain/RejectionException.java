package dev.urva.chain;

import dev.urva.error.RejectedValueException;

/** Thrown by a custom validator or sanitizer to refuse a value, with a message that is meant for the client. A model's validators may throw it too. */
public class RejectionException extends RejectedValueException {
    private static final long serialVersionUID = 1L;

    /**
     * Makes the rejection.
     *
     * @param message what the client is told
     */
    public RejectionException(String message) {
        super(message);
    }
}
