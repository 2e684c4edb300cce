package dev.urva.mongo.internal.save;

import dev.urva.internal.change.UpdateEvidence;
import java.util.List;
import org.bson.BsonDocument;
import org.jspecify.annotations.Nullable;

/** What a look at the stored document says about writes whose outcome was not seen. */
enum StoredState {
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
    static StoredState of(List<SentWrite> writes, Knowledge known, @Nullable BsonDocument current) {
        if (writes.get(0) instanceof SentWrite.Insert insert) {
            return ofInsert(insert.claim(), writes.get(writes.size() - 1).outcome(), known, current);
        }
        if (current == null) {
            return UNKNOWN;
        }
        UpdateEvidence evidence = evidenceOf(writes);
        if (evidence.areRuledOutBy(current) || (known == Knowledge.MISSED && evidence.areAbsentFrom(current))) {
            boolean mayRepeat = known.wasAccepted() || ((SentWrite.Update) writes.get(0)).isFenced();
            return mayRepeat ? NOT_STORED : UNKNOWN;
        }
        return evidence.showIn(current) && (known.wasAccepted() || evidence.areConclusive()) ? STORED : UNKNOWN;
    }

    private static StoredState ofInsert(
            SentWrite.Claim claim, BsonDocument outcome, Knowledge known, @Nullable BsonDocument current) {
        if (current == null) {
            // Inserting it again could undo a delete.
            return known == Knowledge.APPLIED ? UNKNOWN : NOT_STORED;
        }
        boolean mayClaimEqual = claim == SentWrite.Claim.FREE_ID || known.wasAccepted();
        return claim == SentWrite.Claim.OWN_ID || (mayClaimEqual && current.equals(outcome)) ? STORED : UNKNOWN;
    }

    /** Whether the document shows no sign of the writes. Long after them, that may also mean that someone undid them. */
    static boolean areAbsent(List<SentWrite> writes, @Nullable BsonDocument current) {
        return writes.get(0) instanceof SentWrite.Insert
                ? current == null
                : current != null && evidenceOf(writes).areAbsentFrom(current);
    }

    private static UpdateEvidence evidenceOf(List<SentWrite> updates) {
        return UpdateEvidence.of(updates.stream()
                .map(sent -> ((SentWrite.Update) sent).revision())
                .toList());
    }
}
