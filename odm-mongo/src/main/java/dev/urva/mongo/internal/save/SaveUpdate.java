package dev.urva.mongo.internal.save;

import dev.urva.internal.change.LoadExtent;
import dev.urva.internal.change.Revision;
import dev.urva.internal.codec.Renewal;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.scope.ShardKey;
import java.util.Objects;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/**
 * An update that is ready to send.
 *
 * @param value what the save returns if it is stored
 * @param edits the revision as it would be on a document in today's form
 * @param pinsVersion whether another stored version is a conflict
 * @param seen for a document with changes, its stored form as it will then take it to be
 */
record SaveUpdate(
        Object value,
        Revision revision,
        Revision edits,
        boolean pinsVersion,
        @Nullable BsonDocument seen) {
    SaveUpdate(Object value, Revision revision, boolean pinsVersion, @Nullable BsonDocument seen) {
        this(value, revision, revision, pinsVersion, seen);
    }

    boolean isEmpty() {
        return revision.steps().isEmpty();
    }

    /** The same steps for a write that pins the whole stored document, and with it the version. */
    @SuppressWarnings("ReferenceEquality") // They are one unless the document is renewed.
    SaveUpdate on(RawBsonDocument stored) {
        Revision whole = revision == edits
                ? new Revision(edits.plan(), stored, LoadExtent.WHOLE, edits.steps())
                : new Revision(edits.plan(), Renewal.of(edits.plan(), stored), LoadExtent.WHOLE, edits.steps())
                        .from(stored);
        return new SaveUpdate(value, whole, false, seen);
    }

    /** The filter for the document: its id and shard key. */
    BsonDocument identity() {
        BsonDocument filter = pinned(new BsonDocument(), Plan.ID);
        filter.putAll(new ShardKey(revision.plan().spec.shardKey).of(revision.base()));
        return filter;
    }

    /** Adds the condition that the version, if there is one, is the one that was read. */
    BsonDocument withVersion(BsonDocument filter) {
        String key = revision.plan().spec.versionKey;
        return key == null ? filter : pinned(filter, key);
    }

    /** A path that is not stored is matched by null. */
    private BsonDocument pinned(BsonDocument filter, String path) {
        return filter.append(
                path, Clauses.exactly(Objects.requireNonNullElse(Bsons.at(revision.base(), path), BsonNull.VALUE)));
    }

    static IllegalStateException idChanged() {
        return new IllegalStateException("A stored document needs its _id, unchanged, to be saved");
    }
}
