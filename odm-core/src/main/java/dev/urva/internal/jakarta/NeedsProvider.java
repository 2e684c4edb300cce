package dev.urva.internal.jakarta;

/** Says why Urva cannot compile a declaration that a Jakarta Validation provider may be able to run. */
public final class NeedsProvider extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;

    NeedsProvider(String message) {
        super(message);
    }
}
