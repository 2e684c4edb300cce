package dev.urva.internal.plan;

import dev.urva.error.LimitExceededException;
import org.jspecify.annotations.Nullable;

/** The bounds that keep hostile input cheap to refuse. */
public final class Limits {
    /** MongoDB's documented limit; the server itself lets somewhat more through. */
    public static final int DEPTH = 100;

    /** The most elements that the server pads an array with. */
    public static final int INDEX = 1_500_000;

    public static final int ERRORS = 1000;

    public static final int DOCUMENT_BYTES = 16 << 20;

    private Limits() {}

    /** Checks the level of an object or array, where the document itself is level 1. */
    public static void checkDepth(int level) {
        if (level > DEPTH) {
            throw new LimitExceededException(
                    "Nesting is past the limit of " + DEPTH + " levels, or the value contains itself", null);
        }
    }

    public static LimitExceededException documentTooLarge(@Nullable Throwable cause) {
        return new LimitExceededException("The document is past MongoDB's limit of 16 MB", cause);
    }
}
