package dev.urva.error;

import dev.urva.internal.text.Display;
import org.jspecify.annotations.Nullable;

/** A write to a document that someone else has changed since it was loaded, or kept changing while an update was checked. Repeat the edit. */
public final class VersionConflictException extends UrvaException {
    private static final long serialVersionUID = 1L;

    /**
     * Makes the exception.
     *
     * @param collection the collection's name
     * @param id the document's id
     */
    public VersionConflictException(String collection, @Nullable Object id) {
        super(
                "Document " + Display.of(id) + " in `" + collection
                        + "` was changed after it was loaded or checked; load it again and repeat the edit, or the update",
                null);
    }
}
