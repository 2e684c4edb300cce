package dev.urva.schema;

import org.jspecify.annotations.Nullable;

/** What a message function is told about a failure. Only Urva implements this interface. */
public interface Violation {
    /** {@return the rule that failed, or the type that a cast aimed for} */
    String kind();

    /** {@return the full dotted path} */
    String path();

    /** {@return the offending value; {@code "[redacted]"} on a sensitive path} */
    @Nullable
    Object value();
}
