package dev.urva.mongo.internal.check;

import static java.util.Objects.requireNonNull;

import dev.urva.error.StrictModeException;
import dev.urva.error.UniqueViolationException;
import dev.urva.error.ValidationException;
import dev.urva.error.VersionConflictException;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.preview.Preview;
import dev.urva.mongo.internal.preview.Shown;
import dev.urva.mongo.internal.scope.ModelScope;
import dev.urva.mongo.internal.send.Retries;
import dev.urva.mongo.internal.send.WriteSender;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.BatchOutcome;
import dev.urva.mongo.internal.write.Effect;
import dev.urva.mongo.internal.write.Operation;
import dev.urva.mongo.internal.write.Write;
import dev.urva.mongo.internal.write.WriteOutcome;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;

/** Has the server show what a write would make of a document, validates that, and writes if the document is still unchanged. */
record PreviewSender(Store<?> store, CheckedWrite checked) {
    /** After this many misses, a write that others keep overtaking waits its turn in a transaction, if there are such. */
    private static final int MISSES_BEFORE_TRANSACTION = 10;

    private static final int DOCUMENTS_AT_ONCE = 500;

    WriteOutcome sendToFirst() {
        Retries retries = new Retries(store);
        while (true) {
            boolean takesTransaction = retries.misses() >= MISSES_BEFORE_TRANSACTION
                    && store.backend.transactions().areAvailable(store.session())
                    && store.driver(checked.write().settings()).isAcknowledged();
            List<Shown> match = new ArrayList<>(1);
            WriteOutcome outcome = takesTransaction
                    ? new WriteTransaction(store, checked.write().settings()).run(() -> attempt(match, false))
                    : attempt(match, retries.misses() > 1);
            if (outcome.isWritten() || (match.isEmpty() && !checked.write().upsert())) {
                return outcome;
            }
            if (!retries.pauseAfterMiss()) {
                throw new VersionConflictException(
                        store.collectionName,
                        match.isEmpty()
                                ? null
                                : Bsons.plain(match.get(0).before().get(Plan.ID)),
                        "kept changing between the check of an update and its write, so nothing was written; try again, or use a replica set");
            }
        }
    }

    /** Leaves what it was shown in {@code match}. */
    private WriteOutcome attempt(List<Shown> match, boolean isBusy) {
        Write write = checked.write();
        Preview preview = new Preview(store, List.of(write));
        match.clear();
        preview.forEachMatch(write.filter(), match::add);
        if (match.isEmpty()) {
            return write.upsert() ? insert(preview) : WriteOutcome.MISSED;
        }
        Write pinned = toMatch(match.get(0));
        if (!write.projectsByPosition()) {
            return send(isBusy && dependsOnlyOnItsFields() ? toUnchangedFields(match.get(0)) : pinned);
        }
        RawBsonDocument projected = store.driver(pinned.settings())
                .matches(pinned.filter())
                .projection(write.projection())
                .first();
        return projected != null && send(pinned.returning(false, null)).isWritten()
                ? WriteOutcome.returning(projected)
                : WriteOutcome.MISSED;
    }

    private WriteOutcome send(Write pinned) {
        WriteSender sender = new WriteSender(store);
        return WriteSender.fitsOneCommand(pinned)
                ? sender.send(pinned)
                : new CheckedSender(store).sendInTwo(pinned, sender::send);
    }

    private boolean dependsOnlyOnItsFields() {
        return checked.write().operation() instanceof Operation.Update update
                && !update.body().containsKey("$rename")
                && store.basePlan.summary().spanningRule == null
                && !store.backend.server().isEmbedded();
    }

    /** Returns the write that misses only if a top-level field that it changes is no longer as shown. Writers of others do not hold it up. */
    private Write toUnchangedFields(Shown shown) {
        BsonDocument fields = new BsonDocument();
        for (Effect effect : Effect.of(shown.body().asDocument())) {
            String name = Paths.split(effect.path())[0];
            BsonValue held = shown.before().get(name);
            if (!name.equals(store.basePlan.spec.versionKey) && !name.equals(store.basePlan.spec.updatedAt)) {
                fields.put(
                        name,
                        held == null
                                ? new BsonDocument("not", new BsonDocument())
                                : new BsonDocument("enum", Bsons.array(held)));
            }
        }
        BsonArray present = Bsons.map(shown.before().keySet(), BsonString::new);
        BsonDocument unchanged =
                new BsonDocument("$jsonSchema", new BsonDocument("properties", fields).append("required", present));
        Write write = checked.write()
                .sending(shown.body())
                .onlyIf(store.scope.keyOf(shown.before()).filter());
        return write.with(write.match().withPreconditions(unchanged, null));
    }

    /** It misses if another upsert has come between. In a transaction, the error has ended that. */
    private WriteOutcome insert(Preview preview) {
        Write write = checked.write();
        try {
            return new WriteSender(store).send(toInsert(preview.insert()));
        } catch (UniqueViolationException e) {
            if (store.isInTransaction()
                    || store.driver(write.settings())
                                    .matches(write.filter())
                                    .onlyIds()
                                    .first()
                            == null) {
                throw e;
            }
            return WriteOutcome.MISSED;
        }
    }

    /** Throws unless the outcome is valid. One that the server would refuse passes, so that the caller gets the server's own error. */
    private void requireValid(Shown shown) {
        checked.requireImmutablesKept(store, shown);
        if (shown.after() != null) {
            new OutcomeCheck(store).requireValid(checked.write(), shown.after(), false);
        }
    }

    /** Validates an outcome, and returns the write that has just that, or else misses. */
    Write toMatch(Shown shown) {
        requireValid(shown);
        return checked.write().sending(shown.body()).pinnedTo(store.scope.keyOf(shown.before()), shown.before());
    }

    /** Validates what an upsert would insert, and returns the write that inserts just that. */
    Write toInsert(Shown shown) {
        if (shown.after() != null) {
            new OutcomeCheck(store).requireValid(checked.write(), shown.after(), true);
        }
        return checked.write().sending(shown.body()).onlyInserting();
    }

    /** Returns the ids of the matches, and throws if the outcome for any is invalid. */
    List<BsonValue> requireAllValid() {
        List<BsonValue> ids = new ArrayList<>();
        new Preview(store, List.of(checked.write()))
                .forEachMatch(checked.write().filter(), shown -> {
                    requireValid(shown);
                    ids.add(requireNonNull(shown.before().get(Plan.ID)));
                });
        return ids;
    }

    /** Nothing is written until all outcomes were seen to be valid. Only the ids are kept meanwhile. */
    WriteOutcome sendToAll() {
        List<BsonValue> ids = requireAllValid();
        if (ids.isEmpty()) {
            return checked.write().upsert() ? toOne(new BsonDocument()) : WriteOutcome.MISSED;
        }
        BatchOutcome total = new BatchOutcome();
        try {
            for (int from = 0; from < ids.size(); from += DOCUMENTS_AT_ONCE) {
                sendTo(ids.subList(from, Math.min(ids.size(), from + DOCUMENTS_AT_ONCE)), total);
            }
        } catch (ValidationException | StrictModeException | VersionConflictException e) {
            throw total.matched > 0 && !store.isInTransaction() ? stoppedPartWay(store, e) : e;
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
                        pinned.put(pinned.size(), toMatch(shown));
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
        return new PreviewSender(store, checked.forOne(condition)).sendToFirst();
    }

    static IllegalStateException stoppedPartWay(Store<?> store, RuntimeException cause) {
        return new IllegalStateException(
                "An update of many documents in `" + store.collectionName
                        + "` stopped part-way, as someone else changed one of them after it was checked. Some may have been updated; for all or nothing, use odm.transaction",
                cause);
    }
}
