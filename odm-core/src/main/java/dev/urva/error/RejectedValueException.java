package dev.urva.error;

/**
 * Thrown by a validator, a constructor, a converter or a setter to refuse a value, with a message that is meant for the client. The
 * text of no other exception is put in a problem document. The {@code RejectionException} of request chains is one.
 */
public class RejectedValueException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /**
     * Makes the rejection.
     *
     * @param message what the client is told
     */
    public RejectedValueException(String message) {
        super(message);
    }
}
