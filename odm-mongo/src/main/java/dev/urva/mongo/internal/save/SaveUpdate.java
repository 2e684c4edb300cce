package dev.urva.mongo.internal.save;

import dev.urva.internal.change.LoadExtent;
import dev.urva.internal.change.Revision;
import dev.urva.internal.codec.Renewal;
import org.bson.BsonDocument;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/**
 * An update that is ready to send.
 *
 * @param value what the save returns if it is stored
 * @param edits the revision as it would be on a document in today's form
 * @param pinsVersion whether another stored version is a conflict
 * @param seen the value's baseline after this update; null if it keeps none
 */
record SaveUpdate(
        Object value,
        Revision revision,
        Revision edits,
        boolean pinsVersion,
        @Nullable BsonDocument seen) {
    SaveUpdate(Object value, Revision revision, boolean pinsVersion, @Nullable BsonDocument seen) {
        this(value, revision, revision, pinsVersion, seen);
    }

    boolean isEmpty() {
        return revision.steps().isEmpty();
    }

    /** Returns the update that brings a stored document into today's form, and makes some edits to that. */
    SaveUpdate renewing(BsonDocument stored, Revision carried) {
        return new SaveUpdate(value, carried.from(stored), carried, pinsVersion, seen != null ? seen : edits.base());
    }

    /** The same steps for a write that pins the whole stored document, and with it the version. */
    @SuppressWarnings("ReferenceEquality") // They are one unless the document is renewed.
    SaveUpdate on(RawBsonDocument stored) {
        Revision whole = revision == edits
                ? new Revision(edits.plan(), stored, LoadExtent.WHOLE, edits.steps())
                : new Revision(edits.plan(), Renewal.of(edits.plan(), stored), LoadExtent.WHOLE, edits.steps())
                        .from(stored);
        return new SaveUpdate(value, whole, false, seen);
    }

    static IllegalStateException idChanged() {
        return new IllegalStateException("A stored document needs its _id, unchanged, to be saved");
    }
}
