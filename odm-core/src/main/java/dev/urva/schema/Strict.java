package dev.urva.schema;

import dev.urva.error.StrictModeException;

/** What happens to input for a path that the schema lacks. Fields that are stored already are always kept. */
public enum Strict {
    /** It is left out. The default for a {@link Schema}; a record or class refuses it unless this is chosen. */
    DROP,
    /** It is stored as a Mixed value. */
    KEEP,
    /** It is refused with a {@link StrictModeException}, as are changes to immutable paths. */
    THROW
}
