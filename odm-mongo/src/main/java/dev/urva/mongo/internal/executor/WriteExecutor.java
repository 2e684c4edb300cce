package dev.urva.mongo.internal.executor;

import dev.urva.error.ValidationException;
import dev.urva.mongo.internal.check.BatchSender;
import dev.urva.mongo.internal.check.CheckStep;
import dev.urva.mongo.internal.check.CheckedSender;
import dev.urva.mongo.internal.check.CheckedWrite;
import dev.urva.mongo.internal.renew.RenewStep;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.stamp.StampStep;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.BatchOutcome;
import dev.urva.mongo.internal.write.Operation;
import dev.urva.mongo.internal.write.Write;
import dev.urva.mongo.internal.write.WriteOutcome;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * The one way to the server. Every write of a model is prepared here, which may refuse it but writes nothing, and is then run.
 *
 * @param store is given the rules of the call's validation groups
 * @param settings those of the whole call; each item of a batch has its own too
 */
public record WriteExecutor(Store<?> store, Settings settings) {
    public WriteExecutor {
        store = store.forWrites(settings);
    }

    public CheckedWrite prepare(Write write) {
        Write scoped = store.scope.narrow(write).withSoundSeed();
        Write stamped = new StampStep(store).apply(scoped);
        Write renewed = RenewStep.plan(store, stamped);
        // The renew step may have written the filter anew.
        return new CheckStep(store).apply(renewed.outdated() == null ? renewed : renewed.withSoundSeed());
    }

    /** Prepares an update that may be a different write for each subtype. */
    public CheckedWrite prepare(List<Write> bySubtype) {
        return bySubtype.size() == 1
                ? prepare(bySubtype.get(0))
                : CheckedWrite.of(bySubtype.stream().map(this::prepare).toList());
    }

    /** Returns what became of a write. It throws nothing. */
    public WriteOutcome run(CheckedWrite checked) {
        try {
            awaitIndexes(List.of(checked));
        } catch (RuntimeException e) {
            return WriteOutcome.failed(WriteOutcome.Status.REFUSED, e);
        }
        try {
            return new CheckedSender(store).send(checked);
        } catch (RuntimeException e) {
            return WriteOutcome.of(e);
        }
    }

    /**
     * Runs the writes of a batch in as few commands as their checks allow, and adds what became of each to an outcome. If that
     * has items already, which were refused as they were prepared, only an unordered batch goes ahead.
     */
    public void runAll(Map<Integer, CheckedWrite> writes, BatchOutcome outcome) {
        if (outcome.items.isEmpty() || !settings.get(Setting.ORDERED)) {
            awaitIndexes(writes.values());
            new BatchSender(store, settings, writes, outcome).send();
        }
    }

    /** A delete does not wait, since it may be what lets a unique index be built. */
    private void awaitIndexes(Collection<CheckedWrite> writes) {
        if (!store.indexes.isReady()
                && !writes.stream().allMatch(each -> each.write().operation() instanceof Operation.Delete)) {
            store.indexes.await(store.session());
        }
    }

    /** Runs the part of a call that casts and writes, so that under {@code enforceSchema()} a violation ends the caller's transaction. */
    public <R> R endingTransactionIfInvalid(Supplier<R> work) {
        try {
            return work.get();
        } catch (ValidationException e) {
            throw endTransaction(e);
        }
    }

    /** Returns a violation, having ended the caller's transaction under {@code enforceSchema()}. */
    public RuntimeException endTransaction(RuntimeException violation) {
        if (settings.enforces()) {
            store.backend.transactions().doom(store.session(), violation);
        }
        return violation;
    }
}
