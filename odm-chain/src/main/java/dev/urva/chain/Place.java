package dev.urva.chain;

import java.util.List;

/** Where a value lies in a request. */
record Place(Location location, List<String> segments) {
    /** Returns the place that the first segments lead to. */
    Place upTo(int count) {
        return new Place(location, segments.subList(0, count));
    }
}
