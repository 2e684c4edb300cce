package dev.urva.mongo.internal.store;

import dev.urva.error.ValidationResult;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.guard.Overwrite;
import dev.urva.mongo.internal.guard.Route;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/**
 * An update or replacement that is cast, and validated as far as that can be done beforehand.
 *
 * @param change the operators or the replacement as a document, or a pipeline as an array
 * @param checks what must still be made sure of when it is sent
 */
public record Write(
        BsonDocument filter,
        BsonValue change,
        boolean isReplacement,
        List<BsonDocument> arrayFilters,
        boolean upsert,
        boolean many,
        Checks checks) {
    /**
     * What depends on the stored documents.
     *
     * @param overwrites where immutable values are at stake
     * @param unfitInsert for an upsert, why the document that it would insert could not be loaded
     * @param outdated what must be brought into today's form first
     * @param insertRules for an upsert, the plan that its insert must keep, where that is not the update's
     * @param parts if subtypes need different writes, each one's; the write itself is then only for an upsert's insert
     */
    public record Checks(
            Route route,
            List<Overwrite> overwrites,
            @Nullable ValidationResult unfitInsert,
            @Nullable Outdated outdated,
            @Nullable Plan insertRules,
            Map<Plan, Write> parts) {
        public Checks(
                Route route,
                List<Overwrite> overwrites,
                @Nullable ValidationResult unfitInsert,
                @Nullable Outdated outdated,
                @Nullable Plan insertRules) {
            this(route, overwrites, unfitInsert, outdated, insertRules, Map.of());
        }

        public Checks sharedAmong(Map<Plan, Write> subtypes) {
            return new Checks(route, overwrites, unfitInsert, outdated, insertRules, subtypes);
        }

        public static final Checks NONE = of(Route.DIRECT);

        public static Checks of(Route route) {
            return new Checks(route, List.of(), null, null, null);
        }

        /** Whether it takes steps of its own, so that it cannot share a command with others. */
        public boolean standsAlone() {
            return outdated != null || insertRules != null || !parts.isEmpty();
        }

        /** Whether the write can go to the server as it is. */
        public boolean isEmpty() {
            return route.way() == Route.Way.VALUES && overwrites.isEmpty() && unfitInsert == null && !standsAlone();
        }
    }

    /** The top-level fields of a write's matches in which it would miss what is stored under a former name. */
    public record Outdated(BsonDocument matches, Set<String> fields) {}

    public static Write of(BsonDocument filter, BsonDocument update) {
        return new Write(filter, update, false, List.of(), false, false, Checks.NONE);
    }

    public Write with(Checks other) {
        return new Write(filter, change, isReplacement, arrayFilters, upsert, many, other);
    }

    public Route route() {
        return checks.route();
    }

    /** Returns the write for those of its documents that meet a further condition. It inserts nothing. */
    public Write onlyIf(BsonDocument condition) {
        return withFilter(Clauses.both(filter, condition));
    }

    public Write withFilter(BsonDocument narrower) {
        return new Write(narrower, change, isReplacement, arrayFilters, false, many, checks);
    }

    public Write withoutUpsert() {
        return withFilter(filter);
    }

    /** Returns the write as it is, without those of other subtypes. */
    public Write alone() {
        return with(checks.sharedAmong(Map.of()));
    }

    /** Returns an upsert that matches nothing, and so inserts. */
    public Write onlyInserting() {
        BsonDocument never = new BsonDocument(Plan.ID, new BsonDocument("$exists", BsonBoolean.FALSE));
        return new Write(Clauses.both(filter, never), change, isReplacement, arrayFilters, true, many, checks).alone();
    }

    public RawBsonDocument replacement() {
        return Bsons.raw(change.asDocument());
    }

    public List<BsonDocument> pipeline() {
        return change.asArray().stream().map(BsonValue::asDocument).toList();
    }
}
