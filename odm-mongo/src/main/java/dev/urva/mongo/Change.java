package dev.urva.mongo;

import com.mongodb.client.model.changestream.ChangeStreamDocument;
import com.mongodb.client.model.changestream.OperationType;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import java.util.Optional;
import org.bson.BsonDocument;
import org.jspecify.annotations.Nullable;

/**
 * One change to a collection.
 *
 * @param <T> the type of the documents
 */
public final class Change<T> {
    private final ChangeStreamDocument<?> event;
    private final @Nullable T document;

    Change(ChangeStreamDocument<?> event, @Nullable T document) {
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

    /** {@return the document, which after an update is its latest state; empty if it has been deleted} */
    public Optional<T> document() {
        return Optional.ofNullable(document);
    }

    /** {@return the token to resume after this change} */
    public BsonDocument resumeToken() {
        return event.getResumeToken();
    }
}
