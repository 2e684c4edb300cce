package dev.urva.chain;

import java.util.List;

/** Something that checks requests: a chain, or a combination from {@link Chains}. Any number of threads may run one. */
public abstract sealed class RequestCheck permits Chain, Sequence, OneOf, Exact {
    RequestCheck() {}

    /** Runs on a request; a dry run leaves no trace in it. */
    abstract List<Run> apply(Request request, boolean dry);

    /**
     * Tells whether this check may look at a part of requests.
     *
     * @param location the part
     * @return false if it certainly does not
     */
    public abstract boolean reads(Location location);
}
