package dev.urva.mongo.internal.save;

import dev.urva.internal.change.Traces;
import java.util.List;
import org.bson.BsonDocument;
import org.jspecify.annotations.Nullable;

/** What a look at the stored document says about writes whose outcome was not seen. */
enum Verdict {
    STORED,
    /** They were not stored, and it is safe to send them again. */
    NOT_STORED,
    UNKNOWN;

    /** What is known of a write apart from the look. */
    enum Knowledge {
        NONE,
        /** It had ended, and a look right afterwards found no sign of it. */
        MISSED,
        /** The server applied it in a transaction, which may or may not have committed. */
        STAGED,
        /** The server applied it, though it may have been rolled back since. */
        APPLIED;

        boolean wasAccepted() {
            return this == STAGED || this == APPLIED;
        }
    }

    /** Judges writes to one document that were stored together or not at all, the oldest first. */
    static Verdict of(List<Sent> writes, Knowledge known, @Nullable BsonDocument current) {
        if (writes.get(0) instanceof Sent.Insert insert) {
            return ofInsert(insert.claim(), writes.get(writes.size() - 1).outcome(), known, current);
        }
        if (current == null) {
            return UNKNOWN;
        }
        Traces traces = tracesOf(writes);
        if (traces.areRuledOutBy(current) || (known == Knowledge.MISSED && traces.areAbsentFrom(current))) {
            boolean mayRepeat = known.wasAccepted() || ((Sent.Update) writes.get(0)).isFenced();
            return mayRepeat ? NOT_STORED : UNKNOWN;
        }
        return traces.showIn(current) && (known.wasAccepted() || traces.areConclusive()) ? STORED : UNKNOWN;
    }

    private static Verdict ofInsert(
            Sent.Claim claim, BsonDocument outcome, Knowledge known, @Nullable BsonDocument current) {
        if (current == null) {
            // Inserting it again could undo a delete.
            return known == Knowledge.APPLIED ? UNKNOWN : NOT_STORED;
        }
        boolean mayClaimEqual = claim == Sent.Claim.FREE_ID || known.wasAccepted();
        return claim == Sent.Claim.OWN_ID || (mayClaimEqual && current.equals(outcome)) ? STORED : UNKNOWN;
    }

    /** Whether the document shows no sign of the writes. Long after them, that may also mean that someone undid them. */
    static boolean areAbsent(List<Sent> writes, @Nullable BsonDocument current) {
        return writes.get(0) instanceof Sent.Insert
                ? current == null
                : current != null && tracesOf(writes).areAbsentFrom(current);
    }

    private static Traces tracesOf(List<Sent> updates) {
        return Traces.of(
                updates.stream().map(sent -> ((Sent.Update) sent).revision()).toList());
    }
}
