package dev.urva.mongo;

import dev.urva.mongo.internal.index.IndexKeeper;
import java.util.List;

/** How a collection's indexes differ from its schema's. A changed index is in both lists. */
public final class IndexDiff {
    private final IndexKeeper.Difference difference;

    IndexDiff(IndexKeeper.Difference difference) {
        this.difference = difference;
    }

    /** {@return the names of the declared indexes that do not exist} */
    public List<String> missing() {
        return difference.missing();
    }

    /** {@return the names of the existing indexes that are not declared} */
    public List<String> undeclared() {
        return difference.undeclared();
    }

    @Override
    public String toString() {
        return "missing " + missing() + ", undeclared " + undeclared();
    }
}
