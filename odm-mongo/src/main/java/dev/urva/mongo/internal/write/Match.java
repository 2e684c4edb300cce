package dev.urva.mongo.internal.write;

import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.filter.FixedValues;
import org.bson.BsonDocument;
import org.jspecify.annotations.Nullable;

/**
 * Which documents a write is for.
 *
 * @param key the document, if the write is for a known one
 * @param cast the filter in today's names and forms, which the steps reason about
 * @param sent the filter that also finds older forms, which the scope step makes
 * @param preconditions what the stored document must meet, in stored form
 * @param unchanged what the whole stored document must still be, if the write depends on all of it
 */
public record Match(
        @Nullable DocumentKey key,
        BsonDocument cast,
        BsonDocument sent,
        BsonDocument preconditions,
        @Nullable BsonDocument unchanged,
        boolean many,
        boolean upsert) {
    /** Tells an upsert's seed from a stored document: both match null at this field, but only the seed then has it. */
    public static final String INSERTING = "__inserting";

    /** For an insert. */
    public static final Match NONE = of(new BsonDocument(), false, false);

    public static Match of(BsonDocument cast, boolean many, boolean upsert) {
        return new Match(null, cast, cast, new BsonDocument(), null, many, upsert);
    }

    /** For a known document, if it also matches a cast filter. */
    public static Match of(DocumentKey key, BsonDocument cast) {
        return new Match(key, cast, cast, new BsonDocument(), null, false, false);
    }

    public Match withFilters(BsonDocument otherCast, BsonDocument otherSent) {
        return new Match(key, otherCast, otherSent, preconditions, unchanged, many, upsert);
    }

    public Match withPreconditions(BsonDocument conditions, @Nullable BsonDocument whole) {
        return new Match(key, cast, sent, conditions, whole, many, upsert);
    }

    /** Returns the match of the documents, or only the first, that also meet a condition. */
    public Match narrowed(BsonDocument condition, boolean all, boolean inserts) {
        return new Match(key, cast, Clauses.both(sent, condition), preconditions, unchanged, all, inserts);
    }

    /** Returns the document that the server makes of the filter when an upsert finds nothing. */
    public BsonDocument seed() {
        BsonDocument seed = new BsonDocument();
        FixedValues.of(sent).forEach((path, value) -> Bsons.put(seed, path, Bsons.copy(value)));
        return seed;
    }
}
