package dev.urva.hook;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** An {@code insertMany} or {@code bulkWrite} on its way to the server. Only Urva implements this interface. */
public interface Batch {
    /** {@return the documents, or the driver's write models; a pre hook may replace them with {@code set}} */
    List<Object> items();

    /** {@return in a post hook, what the operation returns; before that, null} */
    @Nullable
    Object result();

    /**
     * Reads a value that the caller passed along.
     *
     * @param name as in the option {@code passing}
     * @return the value, or null if there is none
     */
    @Nullable
    Object passed(String name);
}
