package dev.urva.mongo;

import com.mongodb.client.model.changestream.ChangeStreamDocument;
import com.mongodb.client.model.changestream.OperationType;
import dev.urva.error.StoredValueException;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import java.util.Optional;
import java.util.function.Supplier;
import org.bson.BsonDocument;
import org.jspecify.annotations.Nullable;

/**
 * One change to a collection.
 *
 * @param <T> the type of the documents
 */
public final class Change<T> {
    private final ChangeStreamDocument<?> event;
    private final Supplier<Optional<T>> document;

    Change(ChangeStreamDocument<?> event, Supplier<Optional<T>> document) {
        this.event = event;
        this.document = document;
    }

    /** {@return what happened} */
    public OperationType type() {
        return event.getOperationType();
    }

    /** {@return the document's stored id; null where the change is to the whole collection} */
    public @Nullable Object id() {
        return event.getDocumentKey() == null
                ? null
                : Bsons.plain(event.getDocumentKey().get(Plan.ID));
    }

    /**
     * Returns the document, which after an update is its latest state.
     *
     * @return the document; empty if it has been deleted
     * @throws StoredValueException if it does not fit the model; the stream goes on, and the rest of this change can be read
     */
    public Optional<T> document() {
        return document.get();
    }

    /** {@return the token to resume after this change} */
    public BsonDocument resumeToken() {
        return event.getResumeToken();
    }
}
