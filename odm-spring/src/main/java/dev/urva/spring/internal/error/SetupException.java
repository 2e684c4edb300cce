package dev.urva.spring.internal.error;

/** Why the application cannot start. */
public final class SetupException extends IllegalStateException {
    private static final long serialVersionUID = 1L;

    public SetupException(String problem) {
        super(problem);
    }

    public SetupException(String problem, RuntimeException cause) {
        super(problem + ": " + cause.getMessage(), cause);
    }
}
