package dev.urva.mongo.internal.save;

import com.mongodb.MongoWriteException;
import dev.urva.error.DocumentNotFoundException;
import dev.urva.error.LimitExceededException;
import dev.urva.error.UrvaException;
import dev.urva.error.VersionConflictException;
import dev.urva.internal.change.LoadExtent;
import dev.urva.internal.change.Step;
import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.enforce.Enforcement;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.guard.Route;
import dev.urva.mongo.internal.guard.Router;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.store.UnchangedCondition;
import dev.urva.mongo.internal.store.Wire;
import dev.urva.mongo.internal.store.Write;
import java.util.function.Predicate;
import org.bson.BsonDocument;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** Sends the update of a save under the conditions that make it mean what the caller meant. */
record Updater(Store<?> store, Settings settings, OutcomeHandler outcomes) {
    private static final int MAX_TRIES = 10;

    /** After this many, a document's pushes go without a fence, so that they cannot starve on a busy array. */
    private static final int FENCED_TRIES = 2;

    private Wire<?> wire() {
        return store.wire(settings);
    }

    /** Carries the edits over to whatever others have stored meanwhile, and returns the saved value. */
    Object update(ValueToSave toSave, SaveUpdate first) {
        SaveUpdate draft = first;
        if (draft.isEmpty()) {
            toSave.confirmIdle(draft);
        }
        boolean hasVersion = draft.pinsVersion() && draft.revision().plan().spec.versionKey != null;
        if (!draft.isEmpty() && (hasVersion || !draft.revision().guards().isEmpty())) {
            wire().requireAnswer(
                            "This save depends on the stored document being as it was read, and must know whether it was");
        }
        for (int tries = 1; !draft.isEmpty(); tries++) {
            Route route = routeOf(draft);
            boolean pinsWhole =
                    route.way() == Route.Way.TRANSACTION && wire().isAcknowledged() && sparesTransaction(draft, tries);
            if (pinsWhole ? sendChecked(draft) : sendMerging(draft, route, toSave, tries)) {
                return draft.value();
            }
            outcomes.recovery.requireStillUnstored(store, settings);
            draft = redrafted(toSave, draft);
            if (tries == MAX_TRIES && !draft.isEmpty()) {
                throw new VersionConflictException(store.collectionName, idOf(draft));
            }
        }
        outcomes.unneeded(draft.seen());
        return draft.value();
    }

    Route routeOf(SaveUpdate draft) {
        return settings.enforces()
                ? Router.ofSave(
                        draft.revision().plan(),
                        wire().target(draft.identity(), false),
                        Step.updateOf(draft.revision().steps()))
                : Route.DIRECT;
    }

    /** Pinning the whole document does for a transaction, but would starve on a busy one. */
    private boolean sparesTransaction(SaveUpdate draft, int tries) {
        return (tries <= FENCED_TRIES && draft.revision().extent() == LoadExtent.WHOLE)
                || !store.backend.transactions().areAvailable(store.session());
    }

    private boolean sendMerging(SaveUpdate draft, Route route, ValueToSave toSave, int tries) {
        BsonDocument fences = draft.revision().fences();
        boolean starves = tries > FENCED_TRIES && toSave.remembersEdits() && outcomes.recovery.unstored() == null;
        boolean fenced = fences.isEmpty() || (wire().isAcknowledged() && !starves);
        BsonDocument conditions = Clauses.both(draft.revision().guards(), fenced ? fences : new BsonDocument());
        return send(
                draft,
                conditions,
                fenced,
                write -> new Enforcement<>(store, settings).save(write.with(Write.Checks.of(route))));
    }

    /** Writes only if the stored document is still exactly the one that was read; if not, returns null. */
    @Nullable
    Object updateIfUnchanged(ValueToSave toSave, Object value, RawBsonDocument read) {
        SaveUpdate draft = toSave.draft(value);
        return draft.isEmpty() || sendChecked(draft.on(read)) ? draft.value() : null;
    }

    /** The same for a document that was not read for this save. Only a write can confirm it, so all else gives null too. */
    @Nullable
    Object updateIfAsPresumed(ValueToSave toSave, Object value, RawBsonDocument presumed) {
        SaveUpdate draft;
        try {
            draft = toSave.draft(value);
        } catch (UrvaException | IllegalStateException unconfirmed) {
            return null;
        }
        return !draft.isEmpty() && sendIfUnchanged(draft.on(presumed)) ? draft.value() : null;
    }

    /** Where the stored document is pinned, the outcome is certain, and can be checked without a transaction. */
    private boolean sendChecked(SaveUpdate draft) {
        if (draft.revision().extent() != LoadExtent.WHOLE) {
            return false;
        }
        if (settings.enforces()) {
            Enforcement.check(store.basePlan, Bsons.raw(draft.revision().outcome()))
                    .throwIfInvalid();
        }
        return sendIfUnchanged(draft);
    }

    private boolean sendIfUnchanged(SaveUpdate draft) {
        UnchangedCondition unchanged = store.backend.unchanged();
        BsonDocument base = draft.revision().base();
        return send(draft, unchanged.as(base), true, write -> {
            try {
                return wire().update(write).getMatchedCount() > 0;
            } catch (MongoWriteException e) {
                if (!unchanged.learnsFrom(e)) {
                    throw e;
                }
                return wire().update(write.withFilter(Clauses.both(draft.identity(), unchanged.as(base))))
                                .getMatchedCount()
                        > 0;
            }
        });
    }

    private SaveUpdate redrafted(ValueToSave toSave, SaveUpdate missed) {
        RawBsonDocument current = wire().current(missed.identity());
        if (current == null) {
            throw new DocumentNotFoundException(store.collectionName, idOf(missed));
        }
        return toSave.redraft(missed, current);
    }

    /** The steps, for the document at the version that they need. */
    Write writeOf(SaveUpdate draft) {
        boolean pinsVersion = draft.pinsVersion() || store.isInCallersTransaction();
        BsonDocument filter = pinsVersion ? draft.withVersion(draft.identity()) : draft.identity();
        return Write.of(filter, Step.updateOf(draft.revision().steps()));
    }

    static boolean fitInOneCommand(BsonDocument filter, Write write) {
        return Bsons.bytes(filter).remaining()
                        + Bsons.bytes(write.change().asDocument()).remaining()
                < Limits.DOCUMENT_BYTES;
    }

    private boolean send(SaveUpdate draft, BsonDocument conditions, boolean fenced, Predicate<Write> sender) {
        Write plain = writeOf(draft);
        SentWrite sent = new SentWrite.Update(draft.revision(), fenced);
        try {
            if (!sendIf(conditions, plain, sender)) {
                return false;
            }
        } catch (RuntimeException e) {
            outcomes.seal(draft.seen());
            outcomes.failed(draft.value(), sent, e);
            throw e;
        }
        outcomes.seal(draft.seen());
        outcomes.succeeded(draft.value(), sent);
        return true;
    }

    /** A condition and an update that do not fit in one command go in two, which a transaction makes one. */
    private boolean sendIf(BsonDocument conditions, Write plain, Predicate<Write> sender) {
        if (conditions.isEmpty()) {
            return sender.test(plain);
        }
        // The driver takes the bytes that were made to be measured.
        BsonDocument filter = Bsons.raw(Clauses.both(plain.filter(), conditions));
        if (fitInOneCommand(filter, plain)) {
            return sender.test(plain.withFilter(filter));
        }
        try {
            store.backend.transactions().requireSupport(store.session(), "a save of this size needs");
        } catch (IllegalStateException e) {
            throw new LimitExceededException(
                    "The change and the state that it depends on are together over 16 MB, which needs a transaction; use a replica set, or updateOne",
                    e);
        }
        return new Enforcement<>(store, settings)
                .atomically(() -> wire().current(filter) != null && sender.test(plain));
    }

    private @Nullable Object idOf(SaveUpdate draft) {
        return store.basePlan.valueOf(draft.value(), Plan.ID);
    }
}
