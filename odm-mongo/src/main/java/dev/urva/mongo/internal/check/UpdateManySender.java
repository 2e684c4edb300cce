package dev.urva.mongo.internal.check;

import static java.util.Objects.requireNonNull;

import com.mongodb.MongoWriteException;
import dev.urva.error.StrictModeException;
import dev.urva.error.ValidationException;
import dev.urva.error.VersionConflictException;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.filter.FixedValues;
import dev.urva.mongo.internal.guard.GuardedWrite;
import dev.urva.mongo.internal.preview.Preview;
import dev.urva.mongo.internal.scope.ModelScope;
import dev.urva.mongo.internal.send.WriteSender;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.BatchOutcome;
import dev.urva.mongo.internal.write.Match;
import dev.urva.mongo.internal.write.Write;
import dev.urva.mongo.internal.write.WriteOutcome;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Sends an update of many documents. Nothing is written until a look has found that every match would stay valid. */
record UpdateManySender(Store<?> store, CheckedWrite checked) {
    private static final int DOCUMENTS_AT_ONCE = 500;

    /** A lone match is updated as one document, as that cannot stop part-way. */
    WriteOutcome send() {
        Write write = checked.write();
        if (FixedValues.of(write.filter()).containsKey(Plan.ID)
                && write.settings().get(Setting.COLLATION) == null) {
            return toOne(new BsonDocument());
        }
        List<BsonValue> guarded = lookWithGuard();
        List<BsonValue> ids = guarded != null ? guarded : requireAllValid();
        if (ids.size() > 1) {
            return guarded != null ? sendUnderGuard() : sendAfterPreviews(ids);
        }
        WriteOutcome outcome = ids.isEmpty() ? WriteOutcome.MISSED : toOne(ModelScope.byAnyId(ids));
        return outcome.isWritten() || !write.upsert() ? outcome : toOne(new BsonDocument());
    }

    /** Returns the ids of the first and the last match if the guard holds for all; otherwise null. */
    @Nullable
    List<BsonValue> lookWithGuard() {
        Write write = checked.write();
        if (!checked.hasGuardOn(store)
                || !Preview.suitsAggregation(write.filter())
                || !GuardedWrite.seesOnlyMatches(write)) {
            return null;
        }
        BsonValue holds = Bsons.call(
                "$and",
                GuardedWrite.conditionOf(write, checked.route().guard()),
                Bsons.call("$not", checked.route().failure()));
        BsonDocument group = BsonDocument.parse("{_id: null, first: {$first: '$_id'}, last: {$last: '$_id'}}")
                .append("holds", new BsonDocument("$min", holds));
        List<BsonDocument> stages =
                List.of(new BsonDocument("$match", write.filter()), new BsonDocument("$group", group));
        List<BsonDocument> found = store.driver(write.settings())
                .aggregateLatest(stages)
                .map(Bsons::tree)
                .toList();
        return found.stream().allMatch(all -> all.getBoolean("holds").getValue())
                ? found.stream()
                        .flatMap(all -> Stream.of(all.get("first"), all.get("last")))
                        .distinct()
                        .toList()
                : null;
    }

    /** Returns the ids of the matches, and throws if the outcome for any is invalid. */
    List<BsonValue> requireAllValid() {
        List<BsonValue> ids = new ArrayList<>();
        new Preview(store, List.of(checked.write()))
                .forEachMatch(checked.write().filter(), shown -> {
                    new PreviewSender(store, checked).requireValid(shown);
                    ids.add(requireNonNull(shown.before().get(Plan.ID)));
                });
        return ids;
    }

    /** In a transaction, what the look has seen still holds. */
    private WriteOutcome sendUnderGuard() {
        Write write = checked.write();
        try {
            return new WriteSender(store)
                    .send(
                            store.isInTransaction()
                                    ? write
                                    : GuardedWrite.of(write, checked.route().guard()));
        } catch (MongoWriteException e) {
            throw GuardedWrite.mayComeFromGuard(write, e) ? stoppedPartWay(e) : e;
        }
    }

    private WriteOutcome sendAfterPreviews(List<BsonValue> ids) {
        BatchOutcome total = new BatchOutcome();
        try {
            for (int from = 0; from < ids.size(); from += DOCUMENTS_AT_ONCE) {
                sendTo(ids.subList(from, Math.min(ids.size(), from + DOCUMENTS_AT_ONCE)), total);
            }
        } catch (ValidationException | StrictModeException | VersionConflictException e) {
            throw total.matched > 0 && !store.isInTransaction() ? stoppedPartWay(e) : e;
        }
        if (total.unmetConcern != null) {
            throw total.unmetConcern;
        }
        return WriteOutcome.of(total.matched, total.modified, null);
    }

    private void sendTo(List<BsonValue> ids, BatchOutcome total) {
        Write write = checked.write();
        Map<Integer, Write> pinned = new LinkedHashMap<>();
        // Under a collation, an id also finds those that compare equal to it, whose turn may be another.
        Set<BsonValue> wanted = new HashSet<>(ids);
        new Preview(store, List.of(write))
                .forEachMatch(Clauses.both(write.filter(), ModelScope.byAnyId(ids)), shown -> {
                    if (wanted.contains(shown.before().get(Plan.ID))) {
                        pinned.put(pinned.size(), new PreviewSender(store, checked).toMatch(shown));
                    }
                });
        Map<Integer, Write> together = new LinkedHashMap<>(pinned);
        together.values().removeIf(each -> !WriteSender.fitsOneCommand(each));
        total.items.clear();
        new WriteSender(store).sendAll(together, write.settings().with(Setting.ORDERED, false), total);
        if (total.error != null || store.isInTransaction()) {
            total.throwIfEnded(true);
        }
        pinned.forEach((index, each) -> {
            if (!total.of(index).isApplied()) {
                total.add(index, each, toOne(requireNonNull(each.match().key()).anySubtype()));
            }
        });
    }

    private WriteOutcome toOne(BsonDocument condition) {
        Write write = checked.write();
        Match one = write.match().narrowed(condition, false, write.upsert() && condition.isEmpty());
        return new CheckedSender(store).sendToFirst(checked.with(write.with(one), List.of()));
    }

    private IllegalStateException stoppedPartWay(RuntimeException cause) {
        return new IllegalStateException(
                "An update of many documents in `" + store.collectionName
                        + "` stopped part-way, as someone else changed one of them after it was checked. Some may have been updated; for all or nothing, use odm.transaction",
                cause);
    }
}
