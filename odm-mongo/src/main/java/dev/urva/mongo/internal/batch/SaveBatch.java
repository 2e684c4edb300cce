package dev.urva.mongo.internal.batch;

import static dev.urva.mongo.internal.settings.Setting.ORDERED;
import static java.util.Objects.requireNonNull;

import com.mongodb.MongoBulkWriteException;
import com.mongodb.MongoException;
import com.mongodb.MongoWriteConcernException;
import com.mongodb.MongoWriteException;
import com.mongodb.bulk.WriteConcernError;
import com.mongodb.client.model.InsertOneModel;
import com.mongodb.client.model.UpdateOneModel;
import com.mongodb.client.model.UpdateOptions;
import com.mongodb.client.model.WriteModel;
import dev.urva.error.UniqueViolationException;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.text.Display;
import dev.urva.mongo.internal.filter.FixedValues;
import dev.urva.mongo.internal.save.Outgoing;
import dev.urva.mongo.internal.save.Save;
import dev.urva.mongo.internal.save.StoredObjects;
import dev.urva.mongo.internal.session.Transactions;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Arrival;
import dev.urva.mongo.internal.store.IndexGate;
import dev.urva.mongo.internal.store.ServerErrors;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.store.Wire;
import dev.urva.mongo.internal.store.Write;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CancellationException;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import org.bson.BsonArray;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/**
 * One {@code saveAll}. Each value takes the steps of a save, and their writes go together. One that the server does not take as
 * it is goes again alone, where it is merged with what others have stored, or fails as a save would.
 */
public final class SaveBatch<T> {
    /**
     * A bulk write counts its matches only in sum, but names each item that fails. So an update goes as an upsert that would
     * insert this id, which the server refuses.
     */
    private static final BsonDocument NO_VALID_ID = new BsonDocument(Plan.ID, new BsonArray());

    private static final int FILTERS_PER_QUERY = 1000;

    private record Item(
            int index, Outgoing outgoing, @Nullable Write update) {}

    private final Store<T> store;
    private final Settings settings;
    private final Wire<T> wire;
    private final List<? extends T> values;
    private final List<Save> saves;
    private final SortedMap<Integer, Object> saved = new TreeMap<>();
    private final SortedMap<Integer, RuntimeException> failures = new TreeMap<>();
    private final Tally tally = new Tally();

    /** The items that are worked out, and have not been sent. */
    private final Map<Integer, Item> waiting = new LinkedHashMap<>();

    /** The items that are known not to find their documents as they were read. */
    private final Set<Integer> outdated = new HashSet<>();

    public SaveBatch(Store<T> store, Settings settings, List<? extends T> values) {
        this.store = store;
        this.settings = settings;
        this.values = new ArrayList<>(values);
        wire = store.wire(settings);
        saves = this.values.stream()
                .map(value -> new Save(store, settings, value))
                .toList();
        Set<Object> distinct = Collections.newSetFromMap(new IdentityHashMap<>());
        if (!this.values.stream().allMatch(distinct::add)) {
            throw new IllegalArgumentException("saveAll was given the same object twice");
        }
        // Each is compared with the document as it was read before, not as the other leaves it.
        Set<Object> ids = new HashSet<>();
        for (Object value : this.values) {
            Object id = store.basePlan.isTyped() ? store.basePlan.valueOf(value, Plan.ID) : null;
            if (id != null && !ids.add(id)) {
                throw new IllegalArgumentException("saveAll was given two objects with the id " + Display.of(id));
            }
        }
    }

    public List<T> run(BiFunction<SortedMap<Integer, RuntimeException>, Tally, RuntimeException> refusal) {
        try {
            prepare();
            if (Transactions.isActive(store.session()) && goesOn()) {
                findOutdated();
            }
            while (!waiting.isEmpty() && goesOn()) {
                sendNext();
            }
        } catch (RuntimeException e) {
            giveUpWaiting();
            saves.forEach(Save::abandon);
            throw e;
        }
        giveUpWaiting();
        saved.forEach(this::finish);
        if (!failures.isEmpty()) {
            throw refusal.apply(failures, tally);
        }
        return saved.values().stream().map(store.type::cast).toList();
    }

    private boolean goesOn() {
        return failures.isEmpty() || !settings.get(ORDERED);
    }

    private void prepare() {
        new IndexGate(store).await();
        StoredObjects stored = new StoredObjects(store, values);
        for (int index = 0; index < values.size(); index++) {
            Save save = saves.get(index);
            try {
                Object completed = save.prepare(stored.isNew(values.get(index)), stored.of(values.get(index)), false);
                if (completed != null) {
                    saved.put(index, completed);
                } else {
                    Outgoing outgoing = save.outgoing();
                    waiting.put(index, new Item(index, outgoing, outgoing.isIdle() ? null : outgoing.update()));
                }
            } catch (RuntimeException e) {
                fail(index, e);
            }
        }
        if (waiting.values().stream().anyMatch(item -> item.update() != null)) {
            wire.requireAnswer("saveAll must know which of its updates found their documents");
        }
    }

    /** An error that is not the item's own ends the batch, as does one that has ended its transaction. */
    private void fail(int index, RuntimeException error) {
        RuntimeException thrown = saves.get(index).failed(error);
        boolean byServer = error instanceof MongoWriteException || error instanceof UniqueViolationException;
        if (Transactions.isTransient(error)
                || error instanceof CancellationException
                || (byServer ? Transactions.isActive(store.session()) : error instanceof MongoException)) {
            throw thrown;
        }
        failures.put(index, thrown);
    }

    /** Sends the items up to one that must go alone, or in an unordered batch all that need not, and then those. */
    private void sendNext() {
        List<Item> together = new ArrayList<>();
        List<Item> alone = new ArrayList<>();
        for (Item item : waiting.values()) {
            boolean joins =
                    item.outgoing().inserted() != null || (item.update() != null && !outdated.contains(item.index()));
            (joins ? together : alone).add(item);
            if (!joins && settings.get(ORDERED) && !item.outgoing().isIdle()) {
                break;
            }
        }
        List<Item> refused = together.isEmpty() ? List.of() : sendTogether(together);
        if (settings.get(ORDERED) && !refused.isEmpty()) {
            alone.removeIf(item -> item.index() > refused.get(0).index());
        }
        alone.addAll(refused);
        alone.sort(Comparator.comparingInt(Item::index));
        for (Item item : alone) {
            if (goesOn()) {
                sendAlone(item);
            }
        }
    }

    /** In a transaction an error would end it, but what a read finds there still holds for the write, or that fails. */
    private void findOutdated() {
        Map<BsonValue, Integer> byId = new HashMap<>();
        List<BsonDocument> filters = new ArrayList<>();
        for (Item item : waiting.values()) {
            if (item.update() != null) {
                outdated.add(item.index());
                // A second write of one document finds what the first has left.
                if (byId.putIfAbsent(FixedValues.of(item.update().filter()).get(Plan.ID), item.index()) == null) {
                    filters.add(item.update().filter());
                }
            }
        }
        for (int from = 0; from < filters.size(); from += FILTERS_PER_QUERY) {
            List<BsonDocument> some = filters.subList(from, Math.min(filters.size(), from + FILTERS_PER_QUERY));
            wire.matches(new BsonDocument("$or", new BsonArray(some)))
                    .projection(new BsonDocument(Plan.ID, BsonBoolean.TRUE))
                    .list(some.size() + 1)
                    .forEach(stored -> outdated.remove(byId.get(stored.get(Plan.ID))));
        }
    }

    /** Returns the items that the server refused. */
    private List<Item> sendTogether(List<Item> part) {
        List<Item> refused = new ArrayList<>();
        int attempted = part.size();
        try {
            wire.bulk(part.stream().map(this::modelOf).toList());
        } catch (RuntimeException e) {
            if (!(e instanceof MongoBulkWriteException bulk)
                    || bulk.getWriteConcernError() != null
                    || Transactions.isActive(store.session())) {
                throw unsettled(part, e);
            }
            bulk.getWriteErrors().forEach(error -> refused.add(part.get(error.getIndex())));
            attempted = settings.get(ORDERED) ? bulk.getWriteErrors().get(0).getIndex() : attempted;
        }
        Set<Integer> unwritten = refused.stream().map(Item::index).collect(Collectors.toSet());
        for (Item item : part.subList(0, attempted)) {
            if (!unwritten.contains(item.index())) {
                done(item, item.outgoing().written());
            }
        }
        return refused;
    }

    /** Tells each item what is known of it after an error that ends the batch, and returns what to throw. */
    private RuntimeException unsettled(List<Item> part, RuntimeException error) {
        for (int i = 0; i < part.size(); i++) {
            waiting.remove(part.get(i).index());
            part.get(i).outgoing().notWritten(Arrival.ofItem(error, i, settings.get(ORDERED)));
        }
        if (!(error instanceof MongoBulkWriteException bulk) || Transactions.isTransient(error)) {
            return error;
        }
        WriteConcernError unmet = bulk.getWriteConcernError();
        return unmet != null
                ? new MongoWriteConcernException(unmet, null, bulk.getServerAddress(), bulk.getErrorLabels())
                : ServerErrors.ofItem(store.indexes, bulk, bulk.getWriteErrors().get(0));
    }

    private WriteModel<RawBsonDocument> modelOf(Item item) {
        Write update = item.update();
        if (update == null) {
            return new InsertOneModel<>(requireNonNull(item.outgoing().inserted()));
        }
        return Transactions.isActive(store.session())
                ? wire.modelOf(update)
                : new UpdateOneModel<>(
                        update.filter(),
                        update.change().asDocument().clone().append("$setOnInsert", NO_VALID_ID),
                        new UpdateOptions().upsert(true));
    }

    private void sendAlone(Item item) {
        waiting.remove(item.index());
        try {
            done(item, item.outgoing().send());
        } catch (RuntimeException e) {
            fail(item.index(), e);
        }
    }

    private void done(Item item, Object value) {
        waiting.remove(item.index());
        saved.put(item.index(), value);
        if (item.outgoing().inserted() != null) {
            tally.inserted++;
        } else if (!item.outgoing().isIdle()) {
            tally.matched++;
            tally.modified++;
        }
    }

    private void giveUpWaiting() {
        waiting.values().forEach(item -> item.outgoing().notWritten(Arrival.REFUSED));
        waiting.clear();
    }

    private void finish(int index, Object value) {
        try {
            saves.get(index).finish(value);
            tally.written.set(index);
        } catch (RuntimeException e) {
            failures.put(index, saves.get(index).failed(e));
        }
    }
}
