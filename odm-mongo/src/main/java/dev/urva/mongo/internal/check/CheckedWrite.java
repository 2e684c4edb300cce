package dev.urva.mongo.internal.check;

import dev.urva.error.ValidationResult;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.guard.Overwrite;
import dev.urva.mongo.internal.guard.Route;
import dev.urva.mongo.internal.send.WriteSender;
import dev.urva.mongo.internal.write.Write;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.bson.BsonDocument;
import org.jspecify.annotations.Nullable;

/**
 * A write that has passed the checks that need no stored document, with those that are left for when it is sent.
 *
 * @param overwrites where immutable values are at stake
 * @param invalidInsert for an upsert, why the document that it would insert must not be stored
 * @param insertRules for an upsert, the plan that its insert must keep, where that is not the update's
 * @param readsMatch for a replacement, whether its rules can see stored values that it keeps
 * @param parts if subtypes need different writes, each one's; the write itself is then only for an upsert's insert
 */
public record CheckedWrite(
        Write write,
        Route route,
        List<Overwrite> overwrites,
        @Nullable ValidationResult invalidInsert,
        @Nullable Plan insertRules,
        boolean readsMatch,
        List<CheckedWrite> parts) {
    static CheckedWrite of(Write write, Route route) {
        return new CheckedWrite(write, route, List.of(), null, null, false, List.of());
    }

    /** Joins the writes of one update that differs by subtype. */
    public static CheckedWrite of(List<CheckedWrite> parts) {
        CheckedWrite main = Collections.max(
                parts,
                Comparator.comparing((CheckedWrite part) -> part.write.upsert())
                        .thenComparing(part -> part.route.way()));
        return main.with(main.write, parts.size() == 1 ? List.of() : parts);
    }

    private CheckedWrite with(Write other, List<CheckedWrite> otherParts) {
        return new CheckedWrite(other, route, overwrites, invalidInsert, insertRules, readsMatch, otherParts);
    }

    /** Returns the write for those of its documents that meet a further condition. It inserts nothing. */
    public CheckedWrite onlyIf(BsonDocument condition) {
        return with(write.onlyIf(condition), parts);
    }

    public CheckedWrite withoutUpsert() {
        return with(write.withoutUpsert(), parts);
    }

    public CheckedWrite onlyInserting() {
        return with(write.onlyInserting(), List.of());
    }

    /** Returns the write without those of other subtypes. */
    CheckedWrite alone() {
        return with(write, List.of());
    }

    CheckedWrite withoutPreconditions() {
        return with(write.with(write.match().withPreconditions(new BsonDocument(), null)), parts);
    }

    public boolean needsTransaction() {
        return route.way() == Route.Way.TRANSACTION;
    }

    /** Whether it takes steps of its own even in a transaction, so that it cannot share a command with others. */
    boolean standsAlone() {
        return write.outdated() != null || insertRules != null || !parts.isEmpty();
    }

    /** Whether the write can go to the server as it is. */
    public boolean isPlain() {
        return route.way() == Route.Way.VALUES
                && overwrites.isEmpty()
                && invalidInsert == null
                && !readsMatch
                && !standsAlone()
                && WriteSender.fitsOneCommand(write);
    }

    /** Throws if what it made of a document is invalid, or has other immutable values than it had {@code before}. */
    void requireValid(Plan rules, @Nullable BsonDocument before, BsonDocument after) {
        if (before != null) {
            overwrites.forEach(each -> each.requireKept(Bsons.tree(before), Bsons.tree(after)));
        }
        CheckStep.requireValid(rules, write, after);
    }
}
