package dev.urva.mongo.internal.check;

import dev.urva.error.UniqueViolationException;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.preview.Preview;
import dev.urva.mongo.internal.preview.Shown;
import dev.urva.mongo.internal.send.Retries;
import dev.urva.mongo.internal.send.WriteSender;
import dev.urva.mongo.internal.store.FindCommand;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.Effect;
import dev.urva.mongo.internal.write.Operation;
import dev.urva.mongo.internal.write.Write;
import dev.urva.mongo.internal.write.WriteOutcome;
import java.util.ArrayList;
import java.util.List;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;

/** Has the server show what a write would make of a document, validates that, and writes if the document is still unchanged. */
record PreviewSender(Store<?> store, CheckedWrite checked) {
    /** After this many misses, a write that others keep overtaking waits its turn in a transaction, if there are such. */
    private static final int MISSES_BEFORE_TRANSACTION = 10;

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
            retries.afterMiss(
                    match.isEmpty()
                            ? null
                            : new OutcomeCheck(store).idToShow(match.get(0).before()));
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
                BsonDocument absent = new BsonDocument("not", new BsonDocument());
                fields.put(name, held == null ? absent : Bsons.call("enum", held));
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
            FindCommand match = store.driver(write.settings()).matches(write.filter());
            if (store.isInTransaction() || match.onlyIds().first() == null) {
                throw e;
            }
            return WriteOutcome.MISSED;
        }
    }

    /** Throws unless the outcome is valid. One that the server would refuse passes, so that the caller gets the server's own error. */
    void requireValid(Shown shown) {
        if (checked.write().operation() instanceof Operation.Replace replace) {
            new ReplacementCheck(store, replace).requireMet(shown.before());
        }
        checked.requireImmutablesKept(store, shown);
        new OutcomeCheck(store).requireValid(checked.write(), shown, false);
    }

    /** Validates an outcome, and returns the write that has just that, or else misses. */
    Write toMatch(Shown shown) {
        requireValid(shown);
        return checked.write().sending(shown.body()).pinnedTo(store.scope.keyOf(shown.before()), shown.before());
    }

    /** Validates what an upsert would insert, and returns the write that inserts just that. */
    Write toInsert(Shown shown) {
        if (checked.write().operation() instanceof Operation.Replace replace) {
            new ReplacementCheck(store, replace).requireInsertable();
        }
        new OutcomeCheck(store).requireValid(checked.write(), shown, true);
        return checked.write().sending(shown.body()).onlyInserting();
    }
}
