package dev.urva.error;

import dev.urva.internal.text.Display;
import org.jspecify.annotations.Nullable;

/** A save of a document that someone else has changed since it was loaded. Load it again and repeat the edit. */
public final class VersionConflictException extends UrvaException {
    private static final long serialVersionUID = 1L;

    /**
     * Makes the exception.
     *
     * @param collection the collection's name
     * @param id the document's id
     */
    public VersionConflictException(String collection, @Nullable Object id) {
        this(collection, id, "was changed after it was loaded; load it again and repeat the edit");
    }

    /**
     * Makes the exception for another kind of conflict.
     *
     * @param collection the collection's name
     * @param id the document's id
     * @param problem what happened to the document, and what to do
     */
    public VersionConflictException(String collection, @Nullable Object id, String problem) {
        super("Document " + Display.of(id) + " in `" + collection + "` " + problem, null);
    }
}
