package dev.urva.error;

import dev.urva.internal.text.Display;
import org.jspecify.annotations.Nullable;

/** The base of Urva's exceptions. Other driver exceptions, and those of hooks, pass through unwrapped. */
public abstract class UrvaException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /**
     * Makes an exception whose message is kept to one line, so that input cannot forge log entries.
     *
     * @param message what went wrong
     * @param cause the underlying failure, if any
     */
    protected UrvaException(String message, @Nullable Throwable cause) {
        super(Display.escapeControls(message), cause);
    }
}
