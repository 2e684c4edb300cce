package dev.urva.mongo;

import dev.urva.mongo.internal.guard.Route;

/** The way that an update takes under {@code enforceSchema()}, and why. */
public final class UpdateRoute {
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

    private final Way way;
    private final String reason;

    UpdateRoute(Route route) {
        this.way = Way.valueOf(route.way().name());
        this.reason = route.reason().get();
    }

    /** {@return the way} */
    public Way way() {
        return way;
    }

    /** {@return for people: the paths, rules or operators that decided it} */
    public String reason() {
        return reason;
    }

    @Override
    public String toString() {
        return way + ": " + reason;
    }
}
