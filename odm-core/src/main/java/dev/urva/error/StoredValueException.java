package dev.urva.error;

import dev.urva.internal.text.Display;
import org.jspecify.annotations.Nullable;

/** A stored value that does not fit the class that it is loaded into. */
public final class StoredValueException extends UrvaException {
    private static final long serialVersionUID = 1L;

    /** The collection's name. */
    private final String collection;

    /** The path of the value. */
    private final String path;

    private final transient @Nullable Object id;

    /**
     * Makes the exception.
     *
     * @param collection the collection's name
     * @param id the document's id
     * @param error the value that does not fit
     */
    public StoredValueException(String collection, @Nullable Object id, FieldError error) {
        super(
                "Document " + Display.of(id) + " in `" + collection + "` does not fit at path `" + error.path() + "`: "
                        + error.message() + cause(error.reason()),
                error.reason());
        this.collection = collection;
        this.id = id;
        this.path = error.path();
    }

    private static String cause(@Nullable Throwable reason) {
        return reason == null ? "" : " (" + reason.getMessage() + ")";
    }

    /** {@return the collection's name} */
    public String collection() {
        return collection;
    }

    /** {@return the document's id} */
    public @Nullable Object id() {
        return id;
    }

    /** {@return the full dotted path of the value} */
    public String path() {
        return path;
    }
}
