package dev.urva.document;

import org.bson.BsonDocument;

/**
 * A validator's {@code self} during an update. {@link #get(String)} gives the value that the update sets, never the stored
 * one; for a validator of a subdocument, paths are relative to that subdocument.
 */
public interface QueryView extends Scope {
    /** {@return a copy of the filter, after casting} */
    BsonDocument filter();

    /** {@return a copy of the update, after casting} */
    BsonDocument update();
}
