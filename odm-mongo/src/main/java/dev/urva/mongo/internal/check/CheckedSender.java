package dev.urva.mongo.internal.check;

import static java.util.Objects.requireNonNullElse;

import com.mongodb.MongoServerException;
import dev.urva.error.LimitExceededException;
import dev.urva.error.ValidationException;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.guard.GuardedWrite;
import dev.urva.mongo.internal.guard.Route;
import dev.urva.mongo.internal.preview.Preview;
import dev.urva.mongo.internal.renew.RenewStep;
import dev.urva.mongo.internal.send.WriteSender;
import dev.urva.mongo.internal.store.DriverCalls;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.AbsentValues;
import dev.urva.mongo.internal.write.Write;
import dev.urva.mongo.internal.write.WriteOutcome;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import org.bson.BsonDocument;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** Sends a write under the checks that are left: as it is, under a guard, or after a preview. */
public record CheckedSender(Store<?> store) {
    /** Throws if the write fails. */
    public WriteOutcome send(CheckedWrite checked) {
        Write write = checked.write();
        if (!checked.parts().isEmpty()) {
            return new SubtypeSender(this, checked).send();
        }
        if (checked.way() != Route.Way.VALUES && write.settings().enforces()) {
            store.driver(write.settings()).requireAnswer("enforceSchema() must know the outcome of this write");
        }
        if (!WriteSender.fitsOneCommand(write)) {
            return sendInTwo(write, rest -> send(checked.with(rest, List.of())));
        }
        if (checked.invalidInsert() != null && write.upsert()) {
            WriteOutcome outcome = send(checked.withoutUpsert());
            if (!outcome.isWritten()) {
                throw new ValidationException(checked.invalidInsert());
            }
            return outcome;
        }
        RenewStep.run(store, write);
        WriteOutcome direct =
                checked.way() == Route.Way.VALUES && !isSeenToFail(checked) ? sendDirectly(checked) : null;
        if (direct != null) {
            return direct;
        }
        try {
            return write.many() ? new UpdateManySender(store, checked).send() : sendToFirst(checked);
        } catch (MongoServerException e) {
            if (String.valueOf(e.getMessage()).contains("time-series collection")) {
                throw new IllegalStateException(
                        "`" + store.collectionName
                                + "` is a time series, whose updates Urva cannot check; nothing was written. Use castOnly() with runValidators()",
                        e);
            }
            throw e;
        }
    }

    WriteOutcome sendToFirst(CheckedWrite checked) {
        Write write = checked.write();
        WriteOutcome outcome = checked.hasGuardOn(store) && mayTryAgain(write) && !write.projectsByPosition()
                ? sendUnless(
                        checked::needsPreviewAfter,
                        GuardedWrite.of(write, checked.route().guard()))
                : null;
        return outcome != null ? outcome : new PreviewSender(store, checked).sendToFirst();
    }

    /** An error would end a transaction, and without an answer it would go unseen. */
    private boolean mayTryAgain(Write write) {
        return !store.isInTransaction() && store.driver(write.settings()).isAcknowledged();
    }

    /** Looks for a match on which the operators would fail, where it would be too late to learn that from the error. */
    private boolean isSeenToFail(CheckedWrite checked) {
        Write write = checked.write();
        if (!checked.route().mayFail() || (!write.many() && mayTryAgain(write))) {
            return false;
        }
        DriverCalls driver = store.driver(write.settings());
        if (write.many()) {
            BsonDocument fails = new BsonDocument("$expr", checked.route().failure());
            return driver.matches(Clauses.both(write.filter(), fails)).onlyIds().first() != null;
        }
        RawBsonDocument first = driver.matches(write.filter()).first();
        BsonDocument match = first == null ? null : Bsons.tree(first);
        return match != null && !new AbsentValues(write).filledIn(match, false).equals(match);
    }

    /** An error would end a transaction, even that of a guard which has asked too much. */
    private boolean guardMayFail() {
        return !store.isInTransaction() && !store.backend.server().isEmbedded();
    }

    private @Nullable WriteOutcome sendUnless(Predicate<RuntimeException> isExpected, Write write) {
        try {
            return new WriteSender(store).send(write);
        } catch (RuntimeException e) {
            if (!isExpected.test(e)) {
                throw e;
            }
            return null;
        }
    }

    /** Returns null if it takes a preview after all. */
    private @Nullable WriteOutcome sendDirectly(CheckedWrite checked) {
        Write write = checked.write();
        // Looking before the write is enough, since immutable values do not change.
        if (!checked.overwrites().isEmpty()) {
            new Preview(store, List.of(write))
                    .forEachMatch(write.filter(), shown -> checked.requireImmutablesKept(store, shown));
        }
        Write guarded =
                write.match().unchanged() != null && guardMayFail() ? GuardedWrite.failingIfChanged(write) : null;
        if (guarded != null) {
            return requireNonNullElse(
                    sendUnless(e -> GuardedWrite.mayComeFromGuard(guarded, e), guarded), WriteOutcome.MISSED);
        }
        return sendUnless(e -> !write.many() && !store.isInTransaction() && checked.needsPreviewAfter(e), write);
    }

    /** Preconditions and a change that do not fit in one command go in two, which a transaction makes one. */
    WriteOutcome sendInTwo(Write write, Function<Write, WriteOutcome> sender) {
        if (!store.backend.transactions().areAvailable(store.session())) {
            throw new LimitExceededException(
                    "A change to a document in `" + store.collectionName
                            + "` and the state that it depends on are together over 16 MB, which needs a transaction; use a replica set, or change less at a time",
                    null);
        }
        BsonDocument unchanged = write.match().unchanged();
        return new WriteTransaction(store, write.settings()).run(() -> {
            RawBsonDocument current = store.driver(write.settings()).current(write.filter());
            return current == null || (unchanged != null && !Bsons.areEqual(current, Bsons.raw(unchanged)))
                    ? WriteOutcome.MISSED
                    : sender.apply(write.with(write.match().withPreconditions(new BsonDocument(), null)));
        });
    }
}
