package dev.urva.mongo.internal.check;

import dev.urva.error.LimitExceededException;
import dev.urva.error.ValidationException;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.guard.Route;
import dev.urva.mongo.internal.renew.RenewStep;
import dev.urva.mongo.internal.send.WriteSender;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.Write;
import dev.urva.mongo.internal.write.WriteOutcome;
import org.bson.BsonDocument;
import org.bson.RawBsonDocument;

/** Sends a write under the checks that are left: as it is, under guards, or in a transaction that commits only valid documents. */
public record CheckedSender(Store<?> store) {
    /** Throws if the write fails. */
    public WriteOutcome send(CheckedWrite checked) {
        Write write = checked.write();
        if (!checked.parts().isEmpty()) {
            return new SubtypeSender(this, checked).send();
        }
        if (!WriteSender.fitsOneCommand(write)) {
            return sendInTwo(checked);
        }
        if (checked.route().way() != Route.Way.VALUES) {
            store.wire(write.settings()).requireAnswer("enforceSchema() must know the outcome of this write");
        }
        RenewStep.run(store, write);
        return switch (checked.route().way()) {
            case VALUES -> sendDirectly(checked);
            case GUARDS -> GuardedSender.send(store, checked);
            case TRANSACTION -> sendInTransaction(checked);
        };
    }

    private WriteOutcome sendDirectly(CheckedWrite checked) {
        Write write = checked.write();
        if (!checked.overwrites().isEmpty()) {
            new ImmutablesCheck(store, store.wire(write.settings())).requireKept(write, checked.overwrites());
        }
        Write allowed = checked.invalidInsert() == null ? write : write.withoutUpsert();
        WriteOutcome outcome =
                checked.readsMatch() ? ReplacementSender.send(store, allowed) : new WriteSender(store).send(allowed);
        if (checked.invalidInsert() != null && write.upsert() && !outcome.isWritten()) {
            throw new ValidationException(checked.invalidInsert());
        }
        return outcome;
    }

    private WriteOutcome sendInTransaction(CheckedWrite checked) {
        Route route = checked.route();
        WriteTransaction transaction =
                new WriteTransaction(store, checked.write().settings());
        if (!store.backend.transactions().areAvailable(store.session())) {
            if (route.faults() != null) {
                throw route.faults();
            }
            transaction = transaction.neededBy(
                    "enforceSchema() needs for this write: " + route.reason().get());
        }
        return transaction.run(new TransactionSender(store, checked)::send);
    }

    /** Preconditions and a change that do not fit in one command go in two, which a transaction makes one. */
    private WriteOutcome sendInTwo(CheckedWrite checked) {
        Write write = checked.write();
        WriteTransaction transaction;
        try {
            transaction = new WriteTransaction(store, write.settings()).neededBy("a save of this size needs");
        } catch (IllegalStateException e) {
            throw new LimitExceededException(
                    "The change and the state that it depends on are together over 16 MB, which needs a transaction; use a replica set, or updateOne",
                    e);
        }
        BsonDocument unchanged = write.match().unchanged();
        return transaction.run(() -> {
            RawBsonDocument current = store.wire(write.settings()).current(write.filter());
            return current == null || (unchanged != null && !Bsons.areEqual(current, Bsons.raw(unchanged)))
                    ? WriteOutcome.MISSED
                    : send(checked.withoutPreconditions());
        });
    }
}
