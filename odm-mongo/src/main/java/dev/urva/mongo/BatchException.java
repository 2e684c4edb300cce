package dev.urva.mongo;

import dev.urva.error.UrvaException;
import dev.urva.error.ValidationException;
import dev.urva.mongo.internal.batch.Tally;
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

    BatchException(int size, SortedMap<Integer, RuntimeException> failures, Tally tally) {
        super(
                failures.size() + " of " + size + " items failed and " + tally.written.cardinality()
                        + " were written" + (tally.unmetConcern == null ? "" : ", without meeting the write concern")
                        + "; item " + failures.firstKey() + ": "
                        + first(failures).getMessage(),
                first(failures));
        this.failures = Collections.unmodifiableSortedMap(failures);
        this.result = new BatchResult(tally);
        if (tally.unmetConcern != null) {
            addSuppressed(tally.unmetConcern);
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
