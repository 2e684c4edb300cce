package dev.urva.mongo.internal.write;

import org.bson.BsonDocument;
import org.jspecify.annotations.Nullable;

/**
 * What the document that a replacement matches must hold, or the write is refused.
 *
 * @param version null if the value names none
 * @param immutables the values that it gives for top-level immutable paths
 */
public record Expected(@Nullable Long version, BsonDocument immutables) {
    public static final Expected NOTHING = new Expected(null, new BsonDocument());

    public boolean isEmpty() {
        return version == null && immutables.isEmpty();
    }
}
