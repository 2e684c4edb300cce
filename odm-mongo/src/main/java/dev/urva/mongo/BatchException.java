package dev.urva.mongo;

import dev.urva.error.UrvaException;
import dev.urva.error.ValidationException;
import dev.urva.mongo.internal.write.BatchOutcome;
import java.util.Collections;
import java.util.SortedMap;

/**
 * A batch in which some items failed. An item is among the failures, was written, or was never tried. If the write concern was not
 * met either, the driver's exception for that is among {@link #getSuppressed()}.
 */
public final class BatchException extends UrvaException {
    private static final long serialVersionUID = 1L;

    private final transient SortedMap<Integer, RuntimeException> failures;
    private final transient BatchResult result;

    BatchException(int size, SortedMap<Integer, RuntimeException> failures, BatchOutcome outcome) {
        super(
                failures.size() + " of " + size + " items failed and "
                        + outcome.carriedOut().size()
                        + " were written" + (outcome.unmetConcern == null ? "" : ", without meeting the write concern")
                        + "; item " + failures.firstKey() + ": "
                        + first(failures).getMessage(),
                first(failures));
        this.failures = Collections.unmodifiableSortedMap(failures);
        this.result = new BatchResult(outcome);
        if (outcome.unmetConcern != null) {
            addSuppressed(outcome.unmetConcern);
        }
    }

    private static RuntimeException first(SortedMap<Integer, RuntimeException> failures) {
        return failures.values().iterator().next();
    }

    /** {@return by index, what each failed item would have thrown alone, such as a {@link ValidationException}} */
    public SortedMap<Integer, RuntimeException> failures() {
        return failures;
    }

    /** {@return what was written all the same} */
    public BatchResult result() {
        return result;
    }
}
