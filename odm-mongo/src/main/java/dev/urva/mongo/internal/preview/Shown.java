package dev.urva.mongo.internal.preview;

import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * What a write would make of one document.
 *
 * @param before the stored document, or an upsert's seed
 * @param after null if the server would refuse the write, as when a number is added to null
 * @param body what to send for exactly this outcome: operators with a position for {@code $}, or stages
 */
public record Shown(BsonDocument before, @Nullable BsonDocument after, BsonValue body) {}
