package dev.urva.mongo.internal.check;

import static dev.urva.mongo.internal.settings.Setting.COLLATION;
import static java.util.Objects.requireNonNull;

import com.mongodb.MongoWriteException;
import dev.urva.error.LimitExceededException;
import dev.urva.error.UniqueViolationException;
import dev.urva.error.ValidationException;
import dev.urva.internal.plan.Plan;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.filter.ValueForms;
import dev.urva.mongo.internal.guard.FilterTarget;
import dev.urva.mongo.internal.send.WriteSender;
import dev.urva.mongo.internal.session.Transactions;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.store.Wire;
import dev.urva.mongo.internal.write.BatchOutcome;
import dev.urva.mongo.internal.write.DocumentKey;
import dev.urva.mongo.internal.write.Operation;
import dev.urva.mongo.internal.write.Write;
import dev.urva.mongo.internal.write.WriteOutcome;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** Sends a batch under {@code enforceSchema()}: in one transaction, with each item's outcome checked as it would be alone. */
public final class AtomicBatch {
    /** How many documents are read back at a time. */
    private static final int RUN = 1000;

    private final Store<?> store;
    private final Settings settings;
    private final Map<Integer, CheckedWrite> items;
    private final BatchOutcome outcome;
    private final Wire<?> wire;

    /** The index of the item to blame. */
    private int current;

    /** Takes back a try in which some guard or filter did not match. */
    private static final class Missed extends RuntimeException {
        private static final long serialVersionUID = 1L;
    }

    public AtomicBatch(Store<?> store, Settings settings, Map<Integer, CheckedWrite> items, BatchOutcome outcome) {
        this.store = store;
        this.settings = settings;
        this.items = items;
        this.outcome = outcome;
        wire = store.wire(store.settings());
    }

    /** Whether an item makes its batch one of these. A save's update does not, as it is tried again alone after a miss. */
    public static boolean isNeededBy(CheckedWrite item) {
        return item.write().settings().enforces()
                && isUpdate(item)
                && !item.write().isEdit();
    }

    private static boolean isUpdate(CheckedWrite item) {
        Operation operation = item.write().operation();
        return !(operation instanceof Operation.Insert || operation instanceof Operation.Delete);
    }

    public void send() {
        store.wire(settings).requireAnswer("A batch of updates under enforceSchema() must know their outcome");
        WriteTransaction transaction = new WriteTransaction(store, settings)
                .neededBy("a batch of updates under enforceSchema() needs to be all or nothing");
        try {
            if (!sendGuarded(transaction)) {
                transaction.run(this::sendChecked);
            }
        } catch (RuntimeException e) {
            outcome.clear();
            if (e instanceof LimitExceededException
                    || e instanceof IllegalStateException
                    || BatchOutcome.endsBatch(e)) {
                items.keySet().forEach(index -> outcome.items.put(index, WriteOutcome.of(e)));
                outcome.error = e;
            } else {
                outcome.items.put(current, WriteOutcome.of(e));
            }
        }
    }

    /** Sends everything at once, if guards cover it and a miss can be taken back. */
    private boolean sendGuarded(WriteTransaction transaction) {
        List<CheckedWrite> updates =
                items.values().stream().filter(AtomicBatch::isUpdate).toList();
        if (Transactions.isActive(store.session()) || !updates.stream().allMatch(AtomicBatch::matchesOnceIfValid)) {
            return false;
        }
        try {
            return transaction.run(() -> {
                outcome.clear();
                sendTogether(
                        items.keySet(), item -> item.write().onlyIf(item.route().guards()));
                if (outcome.matched < updates.size()) {
                    throw new Missed();
                }
                return true;
            });
        } catch (Missed | UniqueViolationException | MongoWriteException e) {
            // An error may only be the consequence of an earlier miss.
            return false;
        }
    }

    private static boolean matchesOnceIfValid(CheckedWrite item) {
        return !item.needsTransaction()
                && !item.route().previewsFirst()
                && !item.standsAlone()
                && !item.readsMatch()
                && !item.write().many()
                && !item.write().upsert();
    }

    /** Items for different ids cannot bear on each other's outcome, so they are sent and read back together. */
    private BatchOutcome sendChecked() {
        outcome.clear();
        Map<BsonValue, Integer> run = new LinkedHashMap<>();
        items.forEach((index, item) -> {
            BsonValue id = idOf(item);
            if (id == null || ValueForms.ofId(id).stream().anyMatch(run::containsKey) || run.size() == RUN) {
                sendRun(run);
                run.clear();
            }
            if (id != null) {
                run.put(id, index);
            } else {
                current = index;
                outcome.add(index, item.write(), new CheckedSender(store).send(item));
            }
        });
        sendRun(run);
        return outcome;
    }

    /** Returns the id, in its first stored form, of the one document that an item can touch; null if it names none. */
    private @Nullable BsonValue idOf(CheckedWrite item) {
        Write write = item.write();
        if (write.operation() instanceof Operation.Insert insert) {
            return insert.body().get(Plan.ID);
        }
        BsonDocument filter = write.filter().get(Plan.ID) instanceof BsonDocument condition
                        && condition.get("$in") instanceof BsonArray forms
                        && forms.size() == 2
                        && forms.getValues().equals(store.scope.storedForms(forms.get(0)))
                ? new BsonDocument(Plan.ID, forms.get(0))
                : write.filter();
        return item.standsAlone()
                ? null
                : FilterTarget.idIn(filter, write.settings().get(COLLATION));
    }

    private void sendRun(Map<BsonValue, Integer> run) {
        Map<BsonValue, Integer> unsure = new LinkedHashMap<>();
        run.forEach((id, index) -> {
            if (!item(index).isPlain()) {
                store.scope.storedForms(id).forEach(form -> unsure.put(form, index));
            }
        });
        Map<BsonValue, RawBsonDocument> before =
                unsure.values().stream().map(this::item).anyMatch(AtomicBatch::needsEarlierState)
                        ? read(unsure)
                        : Map.of();
        sendTogether(run.values(), CheckedWrite::write);
        Map<BsonValue, RawBsonDocument> after = read(unsure);
        unsure.forEach((id, index) -> {
            current = index;
            RawBsonDocument written = after.get(id);
            if (written != null) {
                requireValid(item(index), before.get(id), written);
            }
        });
    }

    /** Whether its outcome alone does not tell if it matched, or kept the immutable values. */
    private static boolean needsEarlierState(CheckedWrite item) {
        BsonDocument filter = item.write().filter();
        BsonValue id = filter.get(Plan.ID);
        boolean byIdAlone = filter.size() == 1
                && id != null
                && (!Clauses.isOperators(id) || id.asDocument().size() == 1);
        return !byIdAlone || !item.overwrites().isEmpty();
    }

    private void requireValid(CheckedWrite item, @Nullable RawBsonDocument before, RawBsonDocument after) {
        try {
            item.requireValid(store.basePlan, before, after);
        } catch (ValidationException e) {
            // The faults of a document that the filter passed over are not the item's.
            if (!after.equals(before)
                    || store.wire(item.write().settings())
                                    .matches(item.write().filter())
                                    .first()
                            != null) {
                throw e;
            }
        }
    }

    /** Returns the items' documents under the ids that they were asked for by. */
    private Map<BsonValue, RawBsonDocument> read(Map<BsonValue, Integer> indexes) {
        Map<BsonValue, RawBsonDocument> found = new HashMap<>();
        if (!indexes.isEmpty()) {
            wire.currentAll(indexes.keySet(), indexes.size(), shardsOf(indexes.values()))
                    .forEach(stored -> found.put(stored.get(Plan.ID), stored));
        }
        // The server takes numbers of other types, and text under a default collation, for the same id.
        if (!indexes.keySet().containsAll(found.keySet())) {
            indexes.forEach((id, index) -> found.computeIfAbsent(
                    id, unused -> wire.current(new DocumentKey(id, shardsOf(List.of(index)), new BsonDocument()))));
        }
        return found;
    }

    private BsonDocument shardsOf(Collection<Integer> indexes) {
        return store.scope
                .shardKey()
                .fixedBy(indexes.stream()
                        .map(index -> item(index).write().filter())
                        .toList());
    }

    /** The items go in their order, whatever the batch's options. An error is thrown, so that it ends the transaction. */
    private void sendTogether(Collection<Integer> indexes, Function<CheckedWrite, Write> writeOf) {
        Map<Integer, Write> writes = new LinkedHashMap<>();
        indexes.forEach(index -> writes.put(index, writeOf.apply(item(index))));
        if (!new WriteSender(store).sendAll(writes, store.settings(), outcome)) {
            current = outcome.error != null ? current : outcome.failures().firstKey();
            throw requireNonNull(
                    outcome.error != null ? outcome.error : outcome.of(current).error());
        }
    }

    private CheckedWrite item(int index) {
        return requireNonNull(items.get(index));
    }
}
