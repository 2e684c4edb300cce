package dev.urva.mongo.internal.filter;

import dev.urva.internal.plan.Paths;

/**
 * A point on the way to a path in a filter.
 *
 * @param behind today's path up to here
 * @param spelled how the filter says that; empty for the document, and for the element that a condition is on
 * @param ahead the rest of the path
 */
record Place(String behind, String spelled, String ahead) {
    String path() {
        return Paths.join(behind, ahead);
    }

    String key() {
        return Paths.join(spelled, ahead);
    }

    String next() {
        return Paths.split(ahead)[0];
    }

    Place after(String spelling) {
        return new Place(
                Paths.join(behind, next()),
                Paths.join(spelled, spelling),
                ahead.substring(Math.min(ahead.length(), next().length() + 1)));
    }

    /** Returns the way from here to another path. */
    Place to(String rest) {
        return new Place(behind, spelled, rest);
    }

    /** Returns the way from here to a later point. */
    Place upTo(Place later) {
        return to(ahead.substring(0, Math.max(0, ahead.length() - later.ahead.length() - 1)));
    }

    /** Returns the same way from inside an element of the array that is behind. */
    Place inElement() {
        return new Place(behind + ".$", "", ahead);
    }
}
