package dev.urva.mongo.internal.renew;

import org.bson.BsonValue;
import org.bson.RawBsonDocument;

/** A stored document, and what is to take its place if it is still just that. */
record Rewrite(RawBsonDocument before, RawBsonDocument after, BsonValue id) {
    int bytes() {
        return before.getByteLength() + after.getByteLength();
    }
}
