package dev.urva.mongo.internal.write;

import dev.urva.internal.lifecycle.Stamper;
import dev.urva.internal.path.SubtypeChoices;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonInt64;
import org.bson.BsonNull;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** What a write does to its documents. Where one {@code isValidated}, nothing has changed its document since that passed validation. */
public sealed interface Operation {
    /** What is sent: a document, operators, or a pipeline as an array. */
    BsonValue body();

    record Insert(RawBsonDocument body, boolean isValidated) implements Operation {}

    /**
     * Cast operators. The steps add to them in place.
     *
     * @param assignments the values that update validators check
     * @param subtypes what the filters say of the embedded objects on the paths
     * @param stamper has stamped the subdocuments among the values, and so knows the time of the write
     */
    record Update(
            BsonDocument body,
            List<BsonDocument> arrayFilters,
            List<Assignment> assignments,
            SubtypeChoices subtypes,
            Stamper stamper)
            implements Operation {
        /** Returns what it makes of an upsert's seed, near enough to tell what lies around each path. */
        public BsonDocument insertedFrom(BsonDocument seed) {
            Effect.of(body).forEach(effect -> Bsons.put(seed, effect.path(), effect.onAbsent()));
            return seed;
        }
    }

    /**
     * An update by stages.
     *
     * @param given the caller's stages
     * @param last what hooks and stamps set after them
     */
    record Pipeline(BsonArray body, Stages given, Update last) implements Operation {}

    /**
     * Changes that were worked out from the stored document, and are stamped already.
     *
     * @param outcome gives what they make of the document that was read
     */
    record Edit(BsonDocument body, Supplier<BsonDocument> outcome, boolean isValidated) implements Operation {}

    /** Operators or stages that are sent exactly as they are, as they change nothing that was not checked. */
    record Verbatim(BsonValue body) implements Operation {}

    /**
     * A whole, validated document in place of the match.
     *
     * @param hasOwnId whether the caller gave its id, which was otherwise made up
     * @param kept the top-level paths whose stored value, if there is one, outlives the replacement
     * @param version the path of a version that goes on rising from the stored one
     */
    record Replace(
            BsonDocument document,
            boolean hasOwnId,
            Set<String> kept,
            @Nullable String version,
            Expected expected) implements Operation {
        public Replace(BsonDocument document, boolean hasOwnId) {
            this(document, hasOwnId, Set.of(), null, Expected.NOTHING);
        }

        /** Only a pipeline can read the stored values. */
        @Override
        public BsonValue body() {
            if (kept.isEmpty() && version == null) {
                return document;
            }
            BsonDocument fromStored = document.containsKey(Plan.ID)
                    ? new BsonDocument()
                    : new BsonDocument(Plan.ID, Stages.storedOr(Plan.ID, null));
            kept.forEach(name -> fromStored.put(name, Stages.storedOr(name, document.get(name))));
            if (version != null) {
                fromStored.put(
                        version,
                        Stages.raised(version, document.isInt64(version) ? new BsonInt64(1) : new BsonInt32(1)));
            }
            return Bsons.array(
                    new BsonDocument("$replaceWith", Bsons.call("$mergeObjects", Bsons.literal(document), fromStored)));
        }

        /** Returns what it leaves in place of a stored document, or of an upsert's seed, but for the rise of the version. */
        public BsonDocument outcomeOn(BsonDocument stored) {
            BsonDocument outcome = Bsons.tree(document);
            stored.forEach((name, value) -> {
                if ((kept.contains(name) && !value.isNull()) || (name.equals(Plan.ID) && !document.containsKey(name))) {
                    outcome.put(name, value);
                }
            });
            return outcome;
        }
    }

    record Delete() implements Operation {
        @Override
        public BsonValue body() {
            return BsonNull.VALUE;
        }
    }
}
