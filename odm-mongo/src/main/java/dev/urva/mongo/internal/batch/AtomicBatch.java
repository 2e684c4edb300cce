package dev.urva.mongo.internal.batch;

import static java.util.Objects.requireNonNull;

import com.mongodb.MongoBulkWriteException;
import com.mongodb.MongoWriteException;
import com.mongodb.bulk.BulkWriteError;
import com.mongodb.client.model.WriteModel;
import dev.urva.error.StrictModeException;
import dev.urva.error.UniqueViolationException;
import dev.urva.error.ValidationException;
import dev.urva.internal.plan.Plan;
import dev.urva.mongo.internal.enforce.Enforcement;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.filter.ValueForms;
import dev.urva.mongo.internal.guard.Route;
import dev.urva.mongo.internal.session.Transactions;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.ServerErrors;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.store.Wire;
import dev.urva.mongo.internal.store.Write;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** Sends a batch under {@code enforceSchema()}: in one transaction, with each item's outcome checked as it would be alone. */
final class AtomicBatch {
    /** How many documents are read back at a time. */
    private static final int RUN = 1000;

    private final Store<?> store;
    private final List<Ready> items;
    private final Enforcement<?> enforcement;

    /** The items go in their order, whatever the batch's options. */
    private final Wire<?> wire;

    /** The index of the item to blame. */
    private int current;

    /** Takes back a try in which some guard or filter did not match. */
    private static final class Missed extends RuntimeException {
        private static final long serialVersionUID = 1L;
    }

    AtomicBatch(Store<?> store, Settings settings, List<Ready> items) {
        this.store = store;
        this.items = items;
        enforcement = new Enforcement<>(store, settings);
        wire = store.wire(store.settings());
    }

    Tally send(Map<Integer, RuntimeException> failures) {
        enforcement.wire().requireAnswer("A batch of updates under enforceSchema() must know their outcome");
        store.backend
                .transactions()
                .requireSupport(store.session(), "a batch of updates under enforceSchema() needs to be all or nothing");
        try {
            Tally tally = sendGuarded().orElseGet(() -> enforcement.atomically(this::sendChecked));
            items.forEach(each -> tally.written.set(each.index()));
            return tally;
        } catch (ValidationException | StrictModeException | UniqueViolationException | MongoWriteException e) {
            if (Transactions.isTransient(e)) {
                throw e;
            }
            failures.put(current, e);
            return new Tally();
        }
    }

    /** Sends everything at once, if guards cover it and a miss can be taken back. */
    private Optional<Tally> sendGuarded() {
        List<Write> writes = items.stream()
                .flatMap(each ->
                        each.item() instanceof BatchItem.Update update ? Stream.of(update.write()) : Stream.empty())
                .toList();
        if (Transactions.isActive(store.session()) || !writes.stream().allMatch(AtomicBatch::matchesOnceIfValid)) {
            return Optional.empty();
        }
        List<WriteModel<RawBsonDocument>> models = items.stream()
                .map(each -> each.item() instanceof BatchItem.Update update
                        ? update.guardedModel()
                        : each.item().model())
                .toList();
        try {
            return Optional.of(enforcement.atomically(() -> {
                Tally tally = new Tally();
                sendTogether(models, items, tally);
                if (tally.matched < writes.size()) {
                    throw new Missed();
                }
                return tally;
            }));
        } catch (Missed | UniqueViolationException | MongoWriteException e) {
            // An error may only be the consequence of an earlier miss.
            return Optional.empty();
        }
    }

    private static boolean matchesOnceIfValid(Write write) {
        return write.route().way() != Route.Way.TRANSACTION
                && !write.route().previewsFirst()
                && !write.checks().standsAlone()
                && !write.many()
                && !write.upsert();
    }

    /** Items for different ids cannot bear on each other's outcome, so they are sent and read back together. */
    private Tally sendChecked() {
        Tally tally = new Tally();
        Map<BsonValue, Ready> run = new LinkedHashMap<>();
        for (Ready ready : items) {
            BsonValue id = ready.item().id();
            if (id == null || ValueForms.ofId(id).stream().anyMatch(run::containsKey) || run.size() == RUN) {
                sendRun(run, tally);
                run.clear();
            }
            if (id != null) {
                run.put(id, ready);
            } else {
                current = ready.index();
                ready.item().run(current, tally);
            }
        }
        sendRun(run, tally);
        return tally;
    }

    private void sendRun(Map<BsonValue, Ready> run, Tally tally) {
        if (run.isEmpty()) {
            return;
        }
        Map<BsonValue, BatchItem.Update> checked = new LinkedHashMap<>();
        Map<BsonValue, Integer> indexes = new HashMap<>();
        run.forEach((id, ready) -> {
            if (ready.item() instanceof BatchItem.Update update && !update.needsNoCheck()) {
                store.scope.storedForms(id).forEach(form -> {
                    checked.put(form, update);
                    indexes.put(form, ready.index());
                });
            }
        });
        Map<BsonValue, RawBsonDocument> before =
                checked.values().stream().anyMatch(BatchItem.Update::needsEarlierState) ? read(checked) : Map.of();
        List<Ready> part = List.copyOf(run.values());
        sendTogether(part.stream().map(each -> each.item().model()).toList(), part, tally);
        Map<BsonValue, RawBsonDocument> after = read(checked);
        checked.forEach((id, update) -> {
            current = requireNonNull(indexes.get(id));
            RawBsonDocument outcome = after.get(id);
            if (outcome != null) {
                requireSound(update, before.get(id), outcome);
            }
        });
    }

    private void requireSound(BatchItem.Update update, @Nullable RawBsonDocument before, RawBsonDocument after) {
        try {
            Enforcement.requireSound(store.basePlan, update.write(), before, after);
        } catch (ValidationException e) {
            // The faults of a document that the filter passed over are not the item's.
            if (!after.equals(before)
                    || store.wire(update.settings())
                                    .matches(update.write().filter())
                                    .first()
                            != null) {
                throw e;
            }
        }
    }

    /** Returns the items' documents under the ids that they were asked for by. */
    private Map<BsonValue, RawBsonDocument> read(Map<BsonValue, BatchItem.Update> updates) {
        Map<BsonValue, RawBsonDocument> found = new HashMap<>();
        if (!updates.isEmpty()) {
            wire.currentAll(updates.keySet(), shardsOf(updates.values()))
                    .forEach(stored -> found.put(stored.get(Plan.ID), stored));
        }
        // The server takes numbers of other types, and text under a default collation, for the same id.
        if (!updates.keySet().containsAll(found.keySet())) {
            updates.forEach((id, update) -> found.computeIfAbsent(
                    id,
                    unused -> wire.current(new BsonDocument(Plan.ID, Clauses.exactly(id)), shardsOf(List.of(update)))));
        }
        return found;
    }

    private BsonDocument shardsOf(Collection<BatchItem.Update> updates) {
        return store.shardKey.fixedBy(
                updates.stream().map(update -> update.write().filter()).toList());
    }

    private void sendTogether(List<WriteModel<RawBsonDocument>> models, List<Ready> part, Tally tally) {
        try {
            tally.add(wire.bulk(models), part);
        } catch (MongoBulkWriteException e) {
            if (Transactions.isTransient(e) || e.getWriteErrors().isEmpty()) {
                throw e;
            }
            BulkWriteError first = e.getWriteErrors().get(0);
            current = part.get(first.getIndex()).index();
            throw ServerErrors.ofItem(store.indexes, e, first);
        }
    }
}
