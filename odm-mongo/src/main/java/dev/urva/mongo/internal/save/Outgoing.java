package dev.urva.mongo.internal.save;

import dev.urva.mongo.internal.store.Arrival;
import dev.urva.mongo.internal.store.Write;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** The write of one save, which can be sent alone or with others. */
public interface Outgoing {
    /** Sends it alone, with whatever else that takes, and returns the stored value. */
    Object send();

    /** Whether there is nothing to write. */
    default boolean isIdle() {
        return false;
    }

    /** The document to insert; null for an update. */
    default @Nullable RawBsonDocument inserted() {
        return null;
    }

    /** The update, with the conditions that it rests on; null for an insert, and for an update that must go alone. */
    default @Nullable Write update() {
        return null;
    }

    /** Reports that it was stored with others, and returns the stored value. */
    Object written();

    void notWritten(Arrival arrival);
}
