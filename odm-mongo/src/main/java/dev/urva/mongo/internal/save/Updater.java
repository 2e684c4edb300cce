package dev.urva.mongo.internal.save;

import dev.urva.internal.change.FieldOrder;
import dev.urva.internal.change.LoadExtent;
import dev.urva.internal.change.Revision;
import dev.urva.internal.change.Step;
import dev.urva.mongo.internal.check.CheckedWrite;
import dev.urva.mongo.internal.check.MergeCheck;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.guard.Route;
import dev.urva.mongo.internal.send.Retries;
import dev.urva.mongo.internal.stamp.ValueStamps;
import dev.urva.mongo.internal.stamp.Versions;
import dev.urva.mongo.internal.store.DriverCalls;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.Match;
import dev.urva.mongo.internal.write.Operation;
import dev.urva.mongo.internal.write.Write;
import dev.urva.mongo.internal.write.WriteOutcome;
import org.bson.BsonDocument;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** Sends the update of a save under the conditions that make it mean what the caller meant. */
final class Updater {
    /** After this many misses, a value's pushes no longer depend on the array's size, nor are its fields put in order, so that a busy document cannot hold it up. */
    private static final int STRICT_TRIES = 2;

    private final Save save;
    private final Store<?> store;
    private final DriverCalls driver;
    private final Recovery recovery;
    private SaveUpdate update;

    /** The steps that are sent for it, which have the same outcome but for the order of fields. */
    private Revision sent;

    /** The update as the value itself asks for it, before anything was merged. */
    private final SaveUpdate drafted;

    Updater(Save save) {
        this.save = save;
        store = save.store;
        driver = store.driver(save.settings);
        recovery = save.recovery();
        update = save.draft();
        update.revision().requireFormerValuesKept();
        drafted = update;
        sent = update.revision();
    }

    /** Carries the edits over to whatever others have stored meanwhile. */
    void send() {
        if (update.isEmpty()) {
            save.confirmIdle(update);
        } else if (!versionCondition(update.pinsVersion()).isEmpty()
                || !update.revision().guards().isEmpty()) {
            driver.requireAnswer(
                    "This save depends on the stored document being as it was read, and must know whether it was");
        }
        Retries retries = new Retries(store);
        while (!update.isEmpty()) {
            if (sendOnce(retries.misses() < STRICT_TRIES)) {
                return;
            }
            recovery.requireStillUnstored();
            retries.afterMiss(save.id());
            update = save.redraft(update, save.current(update.revision().base()));
            update.revision().requireFormerValuesKept();
            if (save.checksMerge()) {
                new MergeCheck(update.edits()).requireValid(drafted.edits(), update.value());
            }
        }
        recovery.unneeded(update.seen());
        save.value = update.value();
    }

    private boolean sendOnce(boolean isStrict) {
        boolean mayStarve = !isStrict && save.remembersEdits() && !recovery.hasUnstored();
        boolean fenced = update.revision().fences().isEmpty() || (driver.isAcknowledged() && !mayStarve);
        sent = isStrict ? inOrder() : update.revision();
        CheckedWrite merging = merging(fenced);
        // Writing only if the document is unchanged spares a preview, but on a busy document it may never succeed.
        boolean needsPreview = merging.way() == Route.Way.PREVIEW
                || (merging.way() == Route.Way.GUARDS
                        && (store.isInTransaction() || store.backend.server().isEmbedded()));
        return (needsPreview && isStrict && isWhole() && driver.isAcknowledged())
                ? send(ifUnchanged(isOwnOutcome()), true)
                : send(merging, fenced);
    }

    /** Whether the outcome on the base is just the object that was validated. */
    @SuppressWarnings("ReferenceEquality") // Each redraft is a new instance.
    private boolean isOwnOutcome() {
        return update == drafted && !save.isDoc() && save.remembersEdits() && staysValid();
    }

    private boolean isWhole() {
        return update.revision().extent() == LoadExtent.WHOLE;
    }

    /**
     * Writes only if the stored document is still exactly one that was read, and returns false if it is not.
     *
     * @param isPresumed whether it was not read for this save, so that only a write can confirm it
     */
    boolean sendIfUnchanged(RawBsonDocument read, boolean isPresumed) {
        if (update.isEmpty()) {
            if (!isPresumed) {
                recovery.unneeded(update.seen());
            }
            return !isPresumed;
        }
        update = update.on(read);
        sent = inOrder();
        return send(ifUnchanged(isPresumed && staysValid()), true);
    }

    /** Keeping the order takes a condition, which a save that cannot hear back must do without. */
    private Revision inOrder() {
        return driver.isAcknowledged() ? FieldOrder.kept(update.revision()) : update.revision();
    }

    private boolean staysValid() {
        return !save.storesUnseen()
                && !ValueStamps.mayBreakRules(update.revision().plan());
    }

    private CheckedWrite merging(boolean fenced) {
        BsonDocument conditions = sent.guards();
        if (fenced) {
            conditions = Clauses.both(conditions, sent.fences());
        }
        if (save.checksMerge() && driver.isAcknowledged()) {
            conditions = Clauses.both(conditions, new MergeCheck(sent).conditions(update.value()));
        }
        // The embedded server has neither collations nor $jsonSchema.
        boolean mayCollate = !conditions.isEmpty() && !store.backend.server().isEmbedded();
        return prepare(mayCollate ? ExactText.in(conditions, sent.base()) : conditions, null, staysValid());
    }

    private CheckedWrite ifUnchanged(boolean isValidated) {
        return prepare(new BsonDocument(), update.revision().base(), isValidated);
    }

    private CheckedWrite prepare(BsonDocument conditions, @Nullable BsonDocument unchanged, boolean isValidated) {
        Revision revision = sent;
        BsonDocument version = versionCondition(update.pinsVersion() || store.isInCallersTransaction());
        Match match = Match.of(store.scope.keyOf(revision.base()), new BsonDocument())
                .withPreconditions(Clauses.both(version, conditions), unchanged);
        return save.executor.prepare(new Write(
                revision.plan(),
                save.settings,
                match,
                new Operation.Edit(Step.updateOf(revision.steps()), revision::outcome, isValidated)));
    }

    private BsonDocument versionCondition(boolean isWanted) {
        return isWanted
                ? Versions.asIn(update.revision().plan(), update.revision().base())
                : new BsonDocument();
    }

    /** Returns false after a miss. */
    private boolean send(CheckedWrite write, boolean fenced) {
        WriteOutcome outcome = save.executor.run(write);
        if (outcome.status() == WriteOutcome.Status.MISSED) {
            return false;
        }
        recovery.reportAndLook(sealed(), new SentWrite.Update(update.revision(), fenced), outcome);
        return outcome.orThrow().isWritten();
    }

    boolean isIdle() {
        return update.isEmpty();
    }

    @Nullable
    CheckedWrite inBatch() {
        sent = inOrder();
        CheckedWrite write = isIdle() ? null : merging(true);
        write = write != null && write.way() != Route.Way.VALUES && isWhole() ? ifUnchanged(false) : write;
        return write != null && write.isPlain() ? write : null;
    }

    void report(WriteOutcome outcome) {
        recovery.report(sealed(), new SentWrite.Update(update.revision(), true), outcome);
    }

    /** The conditions of the value's next save compare objects with their order. */
    @SuppressWarnings("ReferenceEquality") // They are one unless an object had to be put in order.
    private @Nullable BsonDocument seenInOrder() {
        BsonDocument seen = update.seen();
        return seen != null && sent != update.revision() && seen.equals(sent.outcome()) ? sent.outcome() : seen;
    }

    /** Makes the update's value the one that the save goes on with. */
    private Object sealed() {
        recovery.checkpoint.seal(seenInOrder());
        save.value = update.value();
        return save.value;
    }
}
