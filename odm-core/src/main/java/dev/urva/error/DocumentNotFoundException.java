package dev.urva.error;

import dev.urva.internal.text.Display;
import org.jspecify.annotations.Nullable;

/** A save of a document that has been deleted since it was loaded. */
public final class DocumentNotFoundException extends UrvaException {
    private static final long serialVersionUID = 1L;

    /**
     * Makes the exception.
     *
     * @param collection the collection's name
     * @param id the document's id
     */
    public DocumentNotFoundException(String collection, @Nullable Object id) {
        super(
                "Document " + Display.of(id) + " is no longer in `" + collection + "`; to store it anew, use insert",
                null);
    }
}
