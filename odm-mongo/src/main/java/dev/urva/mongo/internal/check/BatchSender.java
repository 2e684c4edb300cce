package dev.urva.mongo.internal.check;

import static java.util.Objects.requireNonNull;

import dev.urva.error.StrictModeException;
import dev.urva.error.ValidationException;
import dev.urva.error.VersionConflictException;
import dev.urva.mongo.internal.guard.GuardedWrite;
import dev.urva.mongo.internal.guard.Route;
import dev.urva.mongo.internal.send.WriteSender;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.BatchOutcome;
import dev.urva.mongo.internal.write.Operation;
import dev.urva.mongo.internal.write.Write;
import dev.urva.mongo.internal.write.WriteOutcome;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Sends the items of a batch in as few commands as their checks allow, and notes what became of each. */
public final class BatchSender {
    /** Where an item must be sent again, an ordered batch goes on in parts that grow from this size, as the rest of its part is wasted. */
    private static final int LEAST_PART = 100;

    /** The ways of an item, in the order in which it falls back on them. */
    private enum Way {
        WITH_OTHERS,
        AFTER_SHARED_PREVIEW,
        ALONE
    }

    private final Store<?> store;
    private final Settings settings;
    private final Map<Integer, CheckedWrite> items;
    private final BatchOutcome outcome;
    private final boolean ordered;
    private final Map<Integer, Way> ways = new HashMap<>();
    private final Deque<Integer> waiting = new ArrayDeque<>();
    private @Nullable Boolean comparesTextExactly;
    private int partSize = Integer.MAX_VALUE;

    /** Ends a transaction in which an item has failed. */
    private static final class ItemFailed extends RuntimeException {
        private static final long serialVersionUID = 1L;
    }

    public BatchSender(Store<?> store, Settings settings, Map<Integer, CheckedWrite> items, BatchOutcome outcome) {
        this.store = store;
        this.settings = settings;
        this.items = items;
        this.outcome = outcome;
        ordered = settings.get(Setting.ORDERED);
    }

    public void send() {
        boolean inTransaction = store.isInTransaction();
        // A save's update does not count, as it is tried again alone after a miss.
        boolean updates = items.values().stream()
                .filter(item -> item.write().settings().enforces())
                .map(item -> item.write().operation())
                .anyMatch(each -> each instanceof Operation.Update
                        || each instanceof Operation.Pipeline
                        || each instanceof Operation.Replace);
        if (updates) {
            store.driver(settings).requireAnswer("A batch of updates under enforceSchema() must know their outcome");
        }
        boolean isOneWrite = items.size() == 1
                && items.values().stream().noneMatch(item -> item.write().many());
        if (updates
                && ordered
                && !isOneWrite
                && !inTransaction
                && store.backend.transactions().areAvailable(store.session())) {
            sendAllOrNothing(true);
        } else if (!sendInTurn(!inTransaction && store.driver(settings).isAcknowledged())
                && inTransaction
                && (updates || outcome.failures().values().stream().anyMatch(BatchOutcome::isWriteError))) {
            outcome.takeBack();
        }
    }

    /** A guard that fails ends the transaction, which then begins again without guards. */
    private void sendAllOrNothing(boolean usesGuards) {
        try {
            WriteTransaction transaction = new WriteTransaction(store, settings);
            transaction.run(() -> {
                outcome.clear();
                if (!sendInTurn(usesGuards)) {
                    outcome.failures().values().forEach(transaction::requireFitCollection);
                    throw outcome.error != null ? outcome.error : new ItemFailed();
                }
                return outcome;
            });
        } catch (ItemFailed e) {
            outcome.takeBack();
            if (usesGuards && outcome.items.keySet().stream().anyMatch(this::hasFailedItsGuard)) {
                sendAllOrNothing(false);
            }
        } catch (RuntimeException e) {
            outcome.clear();
            items.keySet().forEach(index -> outcome.items.put(index, WriteOutcome.of(e)));
            outcome.error = e;
        }
    }

    /** Returns whether all were carried out. */
    private boolean sendInTurn(boolean usesGuards) {
        if (items.values().stream().allMatch(CheckedWrite::isPlain)) {
            Map<Integer, Write> writes = new LinkedHashMap<>(2 * items.size());
            items.forEach((index, item) -> writes.put(index, item.write()));
            return new WriteSender(store).sendAll(writes, settings, outcome);
        }
        items.forEach((index, item) -> ways.put(
                index,
                item.standsAlone()
                        ? Way.ALONE
                        : item.isPlain() || (usesGuards && (item.way() == Route.Way.VALUES || item.hasGuardOn(store)))
                                ? Way.WITH_OTHERS
                                : Way.AFTER_SHARED_PREVIEW));
        waiting.clear();
        waiting.addAll(
                ordered
                        ? items.keySet()
                        : items.keySet().stream()
                                .sorted(Comparator.comparing(ways::get))
                                .toList());
        boolean allDone = true;
        while (!waiting.isEmpty()) {
            Way way = requireNonNull(ways.get(waiting.element()));
            List<Integer> part =
                    way == Way.ALONE ? sendAlone() : way == Way.WITH_OTHERS ? sendWithOthers() : sendAfterPreview();
            boolean isEnded = outcome.error != null
                    || (store.isInTransaction()
                            && part.stream()
                                    .anyMatch(index -> BatchOutcome.isWriteError(
                                            outcome.of(index).error())));
            allDone &= !isEnded && settle(part, way);
            if (isEnded || (ordered && !allDone)) {
                break;
            }
        }
        return allDone;
    }

    /** Puts back the items of a part that are to be sent again, and returns whether none has failed for good. */
    private boolean settle(List<Integer> part, Way way) {
        List<Integer> again = new ArrayList<>(0);
        boolean noneFailed = true;
        for (Integer index : part) {
            WriteOutcome result = outcome.items.get(index);
            boolean isServersOwn =
                    result != null && (result.error() == null || BatchOutcome.isWriteError(result.error()));
            if (result == null) {
                again.add(index);
            } else if (way == Way.WITH_OTHERS
                    ? hasFailedItsGuard(index)
                    : way == Way.AFTER_SHARED_PREVIEW && !result.isApplied() && isServersOwn) {
                outcome.items.remove(index);
                ways.put(index, way == Way.WITH_OTHERS ? Way.AFTER_SHARED_PREVIEW : Way.ALONE);
                again.add(index);
            } else {
                noneFailed &= result.isApplied() || (way == Way.ALONE && result.error() == null);
            }
        }
        if (ordered) {
            Collections.reverse(again);
            partSize = !again.isEmpty() || part.size() == partSize
                    ? Math.max(LEAST_PART, 2 * (part.size() - again.size()))
                    : partSize;
        }
        again.forEach(ordered ? waiting::addFirst : waiting::addLast);
        return noneFailed;
    }

    private boolean hasFailedItsGuard(int index) {
        return ways.get(index) == Way.WITH_OTHERS
                && item(index).needsPreviewAfter(outcome.of(index).error());
    }

    private List<Integer> sendAlone() {
        int index = waiting.remove();
        try {
            outcome.add(index, item(index).write(), new CheckedSender(store).send(item(index)));
        } catch (RuntimeException e) {
            outcome.add(index, item(index).write(), WriteOutcome.of(e));
        }
        return List.of(index);
    }

    private List<Integer> sendWithOthers() {
        List<Integer> part = take(Way.WITH_OTHERS, index -> true);
        Map<Integer, Write> writes = new LinkedHashMap<>();
        for (Integer index : part) {
            CheckedWrite item = item(index);
            writes.put(
                    index,
                    item.way() == Route.Way.VALUES
                            ? item.write()
                            : GuardedWrite.of(item.write(), item.route().guard()));
        }
        new WriteSender(store).sendAll(writes, settings, outcome);
        return part;
    }

    private List<Integer> sendAfterPreview() {
        BatchPreview preview = new BatchPreview(store, this::comparesTextExactly);
        List<Integer> part = take(Way.AFTER_SHARED_PREVIEW, index -> preview.add(index, item(index)));
        if (part.isEmpty()) {
            ways.put(waiting.element(), Way.ALONE);
            return part;
        }
        Map<Integer, Supplier<Write>> ready = preview.run();
        Map<Integer, Write> writes = new LinkedHashMap<>();
        Map<Integer, WriteOutcome> unsent = new HashMap<>();
        for (Integer index : part) {
            try {
                Write write = ready.containsKey(index) ? ready.get(index).get() : null;
                if (write != null && WriteSender.fitsOneCommand(write)) {
                    writes.put(index, write);
                    continue;
                }
                unsent.put(index, WriteOutcome.MISSED);
            } catch (ValidationException | StrictModeException | VersionConflictException e) {
                unsent.put(index, WriteOutcome.of(e));
            }
            if (ordered) {
                break;
            }
        }
        // In a transaction, a refusal takes back what came before it, so that need not be sent.
        boolean isInVain =
                ordered && store.isInTransaction() && unsent.values().stream().anyMatch(each -> each.error() != null);
        if (isInVain || new WriteSender(store).sendAll(writes, settings, outcome) || !ordered) {
            outcome.items.putAll(unsent);
        }
        return part;
    }

    /** Takes the waiting items from the first on, as long as they go one way and can join the others. */
    private List<Integer> take(Way way, Predicate<Integer> joins) {
        List<Integer> part = new ArrayList<>();
        while (part.size() < partSize
                && !waiting.isEmpty()
                && ways.get(waiting.element()) == way
                && joins.test(waiting.element())) {
            part.add(waiting.remove());
        }
        return part;
    }

    private boolean comparesTextExactly() {
        if (comparesTextExactly == null) {
            comparesTextExactly = !store.indexes.catalog.mayHaveDefaultCollation();
        }
        return comparesTextExactly;
    }

    private CheckedWrite item(int index) {
        return requireNonNull(items.get(index));
    }
}
