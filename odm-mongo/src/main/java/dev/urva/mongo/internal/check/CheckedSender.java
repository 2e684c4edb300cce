package dev.urva.mongo.internal.check;

import static java.util.Objects.requireNonNullElse;

import com.mongodb.MongoServerException;
import dev.urva.error.LimitExceededException;
import dev.urva.error.ValidationException;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.guard.GuardedWrite;
import dev.urva.mongo.internal.guard.Route;
import dev.urva.mongo.internal.preview.Preview;
import dev.urva.mongo.internal.renew.RenewStep;
import dev.urva.mongo.internal.send.WriteSender;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.Write;
import dev.urva.mongo.internal.write.WriteOutcome;
import java.util.List;
import java.util.function.Function;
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
        RenewStep.run(store, write);
        if (checked.way() == Route.Way.VALUES) {
            return sendDirectly(checked);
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
        WriteOutcome outcome = checked.hasGuardOn(store) && !store.isInTransaction() && !write.projectsByPosition()
                ? sendUnlessGuardFails(GuardedWrite.of(write, checked.route().guard()))
                : null;
        return outcome != null ? outcome : new PreviewSender(store, checked).sendToFirst();
    }

    /** An error would end a transaction, even that of a guard which has asked too much. */
    private boolean guardMayFail() {
        return !store.isInTransaction() && !store.backend.server().isEmbedded();
    }

    private @Nullable WriteOutcome sendUnlessGuardFails(Write guarded) {
        try {
            return new WriteSender(store).send(guarded);
        } catch (RuntimeException e) {
            if (!GuardedWrite.mayComeFromGuard(guarded, e)) {
                throw e;
            }
            return null;
        }
    }

    private WriteOutcome sendDirectly(CheckedWrite checked) {
        Write write = checked.write();
        // Looking before the write is enough, since immutable values do not change.
        if (!checked.overwrites().isEmpty()) {
            new Preview(store, List.of(write))
                    .forEachMatch(write.filter(), shown -> checked.requireImmutablesKept(store, shown));
        }
        Write guarded =
                write.match().unchanged() != null && guardMayFail() ? GuardedWrite.failingIfChanged(write) : null;
        if (guarded != null) {
            return requireNonNullElse(sendUnlessGuardFails(guarded), WriteOutcome.MISSED);
        }
        WriteOutcome outcome =
                new WriteSender(store).send(checked.invalidInsert() == null ? write : write.withoutUpsert());
        if (checked.invalidInsert() != null && write.upsert() && !outcome.isWritten()) {
            throw new ValidationException(checked.invalidInsert());
        }
        return outcome;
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
