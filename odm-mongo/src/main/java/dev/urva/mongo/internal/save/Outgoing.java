package dev.urva.mongo.internal.save;

import dev.urva.mongo.internal.check.CheckedWrite;
import dev.urva.mongo.internal.write.WriteOutcome;
import org.jspecify.annotations.Nullable;

/** The write of one save, which can be sent alone or with others. */
public interface Outgoing {
    /** Sends it alone, with whatever else that takes, and returns the stored value. */
    Object send();

    /** Whether there is nothing to write. */
    boolean isIdle();

    /** The write as it can share a command with others; null if it must go alone. */
    @Nullable
    CheckedWrite inBatch();

    /** Tells the value what became of it in a batch, and returns the value as it is if it was stored. */
    Object report(WriteOutcome outcome);
}
