package dev.urva.mongo;

import dev.urva.mongo.internal.index.IndexKeeper;
import java.util.List;

/** How a collection's indexes differ from its schema's. A changed index is in both lists. */
public final class IndexDiff {
    private final List<String> missing;
    private final List<String> undeclared;

    IndexDiff(IndexKeeper.Difference difference) {
        this.missing = difference.missing();
        this.undeclared = difference.undeclared();
    }

    /** {@return the names of the declared indexes that do not exist} */
    public List<String> missing() {
        return missing;
    }

    /** {@return the names of the existing indexes that are not declared} */
    public List<String> undeclared() {
        return undeclared;
    }

    @Override
    public String toString() {
        return "missing " + missing + ", undeclared " + undeclared;
    }
}
