package dev.urva.mongo.internal.check;

import com.mongodb.MongoWriteException;
import dev.urva.error.LimitExceededException;
import dev.urva.error.ValidationException;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.guard.GuardedWrite;
import dev.urva.mongo.internal.guard.Route;
import dev.urva.mongo.internal.preview.Preview;
import dev.urva.mongo.internal.renew.RenewStep;
import dev.urva.mongo.internal.send.WriteSender;
import dev.urva.mongo.internal.session.Transactions;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.Write;
import dev.urva.mongo.internal.write.WriteOutcome;
import java.util.List;
import java.util.function.Function;
import org.bson.BsonDocument;
import org.bson.RawBsonDocument;

/** Sends a write under the checks that are left: as it is, under a guard, or after a preview. */
public record CheckedSender(Store<?> store) {
    /** Throws if the write fails. */
    public WriteOutcome send(CheckedWrite checked) {
        Write write = checked.write();
        if (!checked.parts().isEmpty()) {
            return new SubtypeSender(this, checked).send();
        }
        if (checked.way() != Route.Way.VALUES && write.settings().enforces()) {
            store.wire(write.settings()).requireAnswer("enforceSchema() must know the outcome of this write");
        }
        if (!WriteSender.fitsOneCommand(write)) {
            return sendInTwo(write, rest -> send(checked.with(rest, List.of())));
        }
        RenewStep.run(store, write);
        if (checked.way() == Route.Way.VALUES) {
            return sendDirectly(checked);
        }
        PreviewSender previewing = new PreviewSender(store, checked);
        if (write.many()) {
            return isClearForGuard(checked) ? sendToAllUnderGuard(checked) : previewing.sendToAll();
        }
        // An error would end a transaction, even that of a guard which has asked too much.
        if (hasGuard(checked) && !Transactions.isActive(store.session())) {
            try {
                return new WriteSender(store)
                        .send(GuardedWrite.of(write, checked.route().guard()));
            } catch (RuntimeException e) {
                if (!GuardedWrite.mayComeFromGuard(write, e)) {
                    throw e;
                }
            }
        }
        return previewing.sendToFirst();
    }

    /** The embedded server has no pipeline updates, nor the expressions that guards are made of. */
    boolean hasGuard(CheckedWrite checked) {
        return checked.way() == Route.Way.GUARDS && store.backend.server().hasPipelineUpdates();
    }

    /** Whether a look finds no match for which the guard fails. */
    boolean isClearForGuard(CheckedWrite checked) {
        if (!hasGuard(checked)) {
            return false;
        }
        Write write = checked.write();
        BsonDocument fails = new BsonDocument(
                "$expr",
                Bsons.call(
                        "$not", GuardedWrite.conditionOf(write, checked.route().guard())));
        return store.wire(write.settings())
                        .matches(Clauses.both(write.filter(), fails))
                        .onlyIds()
                        .first()
                == null;
    }

    private WriteOutcome sendToAllUnderGuard(CheckedWrite checked) {
        Write write = checked.write();
        // In a transaction, what the look has seen still holds.
        if (Transactions.isActive(store.session())) {
            return new WriteSender(store).send(write);
        }
        try {
            return new WriteSender(store)
                    .send(GuardedWrite.of(write, checked.route().guard()));
        } catch (MongoWriteException e) {
            throw GuardedWrite.mayComeFromGuard(write, e) ? PreviewSender.stoppedPartWay(store, e) : e;
        }
    }

    private WriteOutcome sendDirectly(CheckedWrite checked) {
        Write write = checked.write();
        // Looking before the write is enough, since immutable values do not change.
        if (!checked.overwrites().isEmpty()) {
            new Preview(store, List.of(write)).forEachMatch(write.filter(), checked::requireImmutablesKept);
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
        try {
            store.backend.transactions().requireSupport(store.session(), "a write of this size needs");
        } catch (IllegalStateException e) {
            throw new LimitExceededException(
                    "The change and the state that it depends on are together over 16 MB, which needs a transaction; use a replica set, or an updateOne with fewer changes",
                    e);
        }
        BsonDocument unchanged = write.match().unchanged();
        return new WriteTransaction(store, write.settings()).run(() -> {
            RawBsonDocument current = store.wire(write.settings()).current(write.filter());
            return current == null || (unchanged != null && !Bsons.areEqual(current, Bsons.raw(unchanged)))
                    ? WriteOutcome.MISSED
                    : sender.apply(write.with(write.match().withPreconditions(new BsonDocument(), null)));
        });
    }
}
