package dev.urva.error;

import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.text.Display;
import java.util.Optional;
import org.bson.BsonDocument;
import org.jspecify.annotations.Nullable;

/** A stored value that does not fit the class that it is loaded into. */
public final class StoredValueException extends UrvaException {
    private static final long serialVersionUID = 1L;

    /** The collection's name. */
    private final String collection;

    /** The path of the value. */
    private final String path;

    private final transient @Nullable Object id;
    private final transient @Nullable BsonDocument document;

    /**
     * Makes the exception.
     *
     * @param collection the collection's name
     * @param id the document's id
     * @param error the value that does not fit
     * @param document the document as it was read; null where only one of its values was
     */
    public StoredValueException(
            String collection, @Nullable Object id, FieldError error, @Nullable BsonDocument document) {
        super(
                "Document " + Display.of(id) + " in `" + collection + "` does not fit at path `" + error.path() + "`: "
                        + error.message()
                        + (error.reason() == null ? "" : " (" + error.reason().getMessage() + ")"),
                error.reason());
        this.collection = collection;
        this.id = id;
        this.document = document;
        this.path = error.path();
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

    /** {@return the document as it was read, sensitive values included; empty where only one of its values was read} */
    public Optional<BsonDocument> document() {
        return Optional.ofNullable(document).map(Bsons::tree);
    }
}
