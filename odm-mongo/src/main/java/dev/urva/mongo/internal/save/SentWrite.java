package dev.urva.mongo.internal.save;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.change.Revision;
import dev.urva.internal.plan.Plan;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;

/** A write as it went to the server. */
sealed interface SentWrite {
    /** The document as the write leaves it. */
    BsonDocument outcome();

    /** The document's id, in stored form. */
    default BsonValue id() {
        return requireNonNull(outcome().get(Plan.ID));
    }

    /** How far an insert can claim a document that is later found under its id. */
    enum Claim {
        /** The id was made for this write, so nobody else has it. */
        OWN_ID,
        /** The id was free just before, so an equal document is as good as this one. */
        FREE_ID,
        NONE
    }

    record Insert(RawBsonDocument outcome, Claim claim) implements SentWrite {}

    /** {@code isFenced} says that it cannot be applied once a repeat of it has been. */
    record Update(Revision revision, boolean isFenced) implements SentWrite {
        @Override
        public BsonDocument outcome() {
            return revision.outcome();
        }
    }
}
