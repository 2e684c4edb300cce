package dev.urva.mongo;

import dev.urva.mongo.internal.guard.Route;

/**
 * The way that an update takes under {@code enforceSchema()}, and why.
 *
 * @param way the way
 * @param reason for people: the paths, rules or operators that decided it
 */
public record UpdateRoute(Way way, String reason) {
    /** The ways, from the cheapest on. */
    public enum Way {
        /** Checking the values that the update gives is enough. One command. */
        VALUES,
        /**
         * A guard makes the command fail unless the outcome is valid. One command, and a preview if it fails. In a
         * transaction or on the embedded server, a preview takes its place.
         */
        GUARDS,
        /** The server shows the outcome, which is validated, and written if the document is still unchanged. Two commands. */
        PREVIEW
    }

    UpdateRoute(Route route) {
        this(Way.valueOf(route.way().name()), route.reason().get());
    }

    @Override
    public String toString() {
        return way + ": " + reason;
    }
}
