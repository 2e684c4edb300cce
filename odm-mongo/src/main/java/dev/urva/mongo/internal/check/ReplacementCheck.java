package dev.urva.mongo.internal.check;

import static java.util.Objects.requireNonNull;

import dev.urva.error.StrictModeException;
import dev.urva.error.VersionConflictException;
import dev.urva.internal.change.Immutables;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.guard.Route;
import dev.urva.mongo.internal.preview.Expressions;
import dev.urva.mongo.internal.stamp.Versions;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.Expected;
import dev.urva.mongo.internal.write.Operation;
import org.bson.BsonArray;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonInt64;
import org.bson.BsonString;
import org.bson.BsonValue;

/** Refuses a replacement whose match has another version or other immutable values than it {@link Expected expects}. */
record ReplacementCheck(Store<?> store, Operation.Replace replace) {
    /** Returns the way of a replacement that needs no preview for another reason. */
    Route route(boolean upserts, boolean hasOverwrites) {
        Expected expected = replace.expected();
        if (expected.isEmpty()) {
            return Route.DIRECT;
        }
        String reason = expected.version() != null ? "it names a version" : "it gives immutable values";
        boolean holdsInnerText =
                expected.immutables().values().stream().anyMatch(value -> !value.isString() && Bsons.holdsText(value));
        if (hasOverwrites || holdsInnerText || (upserts && expected.version() != null)) {
            return Route.preview(reason);
        }
        BsonArray conditions = new BsonArray();
        expected.immutables().forEach((name, value) -> conditions.add(holds(name, value, value)));
        if (expected.version() != null) {
            conditions.add(
                    holds(requireNonNull(replace.version()), new BsonInt64(expected.version()), new BsonInt32(0)));
        }
        return new Route(Route.Way.GUARDS, () -> reason, new BsonDocument("$and", conditions));
    }

    private static BsonValue holds(String name, BsonValue value, BsonValue ifAbsent) {
        BsonValue stored = Expressions.orElse(new BsonString("$" + name), Bsons.literal(ifAbsent));
        BsonValue isEqual = Bsons.call("$eq", stored, Bsons.literal(value));
        if (!value.isString()) {
            return isEqual;
        }
        // A collation has no say in a search for bytes.
        BsonValue isExact = Bsons.call(
                "$and",
                Bsons.call("$not", Bsons.call("$indexOfBytes", stored, Bsons.literal(value))),
                Bsons.call("$not", Bsons.call("$indexOfBytes", Bsons.literal(value), stored)));
        return Expressions.when(isEqual, isExact, BsonBoolean.FALSE);
    }

    /** Throws unless a match is as expected. */
    void requireMet(BsonDocument stored) {
        Long version = replace.expected().version();
        if (version != null && !Versions.isIn(plan(), version, stored)) {
            throw conflict(stored);
        }
        requireImmutablesAsIn(stored);
    }

    /** A value that has a version was stored once, so to insert it would undo a delete. */
    void requireInsertable() {
        if (replace.expected().version() != null) {
            throw conflict(replace.document());
        }
    }

    void requireImmutablesAsIn(BsonDocument stored) {
        replace.expected().immutables().forEach((name, given) -> {
            if (Immutables.changed(plan().nodes[plan().slotOf(name)], name, stored.get(name), given) != null) {
                throw new StrictModeException(
                        name, "is immutable; in a replacement, repeat the stored value or leave it null");
            }
        });
    }

    private Plan plan() {
        return store.basePlan.variantOf(replace.document());
    }

    private VersionConflictException conflict(BsonDocument document) {
        return new VersionConflictException(store.collectionName, new OutcomeCheck(store).idToShow(document));
    }
}
