package dev.urva.chain;

/** Thrown by a custom validator or sanitizer to refuse a value, with a message that is meant for the client. */
public class RejectionException extends RuntimeException {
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
