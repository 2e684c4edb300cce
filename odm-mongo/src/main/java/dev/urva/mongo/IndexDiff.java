package dev.urva.mongo;

import java.util.List;

/**
 * How a collection's indexes differ from its schema's. A changed index is in both lists.
 *
 * @param missing the names of the declared indexes that do not exist
 * @param undeclared the names of the existing indexes that are not declared
 */
public record IndexDiff(List<String> missing, List<String> undeclared) {
    @Override
    public String toString() {
        return "missing " + missing() + ", undeclared " + undeclared();
    }
}
