package dev.urva.mongo;

import dev.urva.mongo.internal.guard.Route;

/** The way that an update takes under {@code enforceSchema()}, and why. */
public final class UpdateRoute {
    /** The ways, from the cheapest on. */
    public enum Way {
        /** Checking the values that the update gives is enough. One command. */
        VALUES,
        /** Conditions in the filter let only a valid outcome through. One command, and a read after a miss. */
        GUARDS,
        /** The outcome is read back and validated in a transaction, which a standalone server does not have. */
        TRANSACTION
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

    /** {@return for people: the paths and rules, or the part of the filter, that decided it} */
    public String reason() {
        return reason;
    }

    @Override
    public String toString() {
        return way + ": " + reason;
    }
}
