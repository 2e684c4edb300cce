package dev.urva.mongo.internal.save;

import static java.util.Objects.requireNonNull;

import dev.urva.document.Doc;
import dev.urva.error.DocumentNotFoundException;
import dev.urva.error.VersionConflictException;
import dev.urva.internal.lifecycle.Stamps;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.executor.WriteExecutor;
import dev.urva.mongo.internal.session.Transactions;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.stamp.Versions;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.write.Match;
import dev.urva.mongo.internal.write.Operation;
import dev.urva.mongo.internal.write.Write;
import java.util.Objects;
import org.bson.BsonDocument;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/**
 * Where a value stands with its last write, worked out before the next one.
 *
 * @param running that write, if its transaction is the one that is running
 * @param unstored that write, if it was not stored; it may still arrive
 * @param completed what to return without a new write, if this save only repeats one that failed but was stored
 */
record Recovery(
        @Nullable PendingWrite running,
        @Nullable PendingWrite unstored,
        @Nullable Object completed) {
    static final Recovery NONE = new Recovery(null, null, null);

    /** Looks the outcome up if need be, makes the value show it, and throws if it cannot be known. */
    static Recovery of(Store<?> store, Settings settings, Object given) {
        PendingWrite last = PendingWrite.of(store, given);
        if (last == null) {
            return NONE;
        }
        if (last.isAboutAnother(store.basePlan.valueOf(given, Plan.ID))) {
            PendingWrite.keep(store, given, null);
            return NONE;
        }
        if (last.isRunningIn(store.session())) {
            return new Recovery(last, null, null);
        }
        RawBsonDocument current = last.look(store, settings);
        StoredState storedState = last.storedState(current);
        if (storedState == StoredState.UNKNOWN) {
            throw current == null && last.first().sent instanceof SentWrite.Update
                    ? new DocumentNotFoundException(store.collectionName, last.saved.id())
                    : conflict(store, last);
        }
        last.showAll(storedState == StoredState.STORED);
        if (storedState == StoredState.NOT_STORED) {
            return new Recovery(null, last, null);
        }
        Object completed = last.hasFailed() ? complete(store, settings, given, last, requireNonNull(current)) : null;
        if (completed == null || !last.saved.sendsAllFields()) {
            PendingWrite.keep(store, given, null);
        }
        return new Recovery(null, null, completed);
    }

    /** Forgets a completed write once its caller knows of it. Until then, the object must not be saved over later writes. */
    void reported(Store<?> store, Object given) {
        if (completed == null) {
            return;
        }
        PendingWrite note = PendingWrite.of(store, given);
        if (!Transactions.isActive(store.session())) {
            PendingWrite.keep(store, given, null);
        }
        store.backend.transactions().onEnd(store.session(), outcome -> {
            if (outcome == Transactions.Outcome.COMMITTED && PendingWrite.of(store, given) == note) {
                PendingWrite.keep(store, given, null);
            }
        });
    }

    private static @Nullable Object complete(
            Store<?> store, Settings settings, Object given, PendingWrite last, BsonDocument current) {
        BsonDocument content = last.saved.content();
        boolean edited = content == null
                ? ((Doc) given).isModified()
                : content.isEmpty() || !content.equals(store.storedFormOf(given));
        // An object is saved with all its fields, which would undo what others wrote since.
        if (edited
                && last.saved.sendsAllFields()
                && (last.saved.copy() != null || !current.equals(last.sent.outcome()))) {
            throw conflict(store, last);
        }
        // A write that changes nothing still waits for the write concern, which the failed one did not meet.
        BsonDocument nothing = new BsonDocument("$setOnInsert", new BsonDocument(Plan.ID, last.sent.id()));
        WriteExecutor executor = new WriteExecutor(store, settings);
        Match match = Match.of(store.scope.keyOf(current), new BsonDocument());
        if (!executor.run(executor.prepare(new Write(store.plan, settings, match, new Operation.Verbatim(nothing))))
                .orThrow()
                .isWritten()) {
            throw conflict(store, last);
        }
        return edited ? null : Objects.requireNonNullElse(last.saved.copy(), given);
    }

    private static VersionConflictException conflict(Store<?> store, PendingWrite write) {
        return new VersionConflictException(store.collectionName, Bsons.plain(write.sent.id()));
    }

    /** Throws if the write that was taken for not stored may have arrived after all. */
    void requireStillUnstored(Store<?> store, Settings settings) {
        if (unstored != null && unstored.storedState(unstored.look(store, settings)) != StoredState.NOT_STORED) {
            throw conflict(store, unstored);
        }
    }

    /** The insert that this save repeats, if it does. */
    SentWrite.@Nullable Insert unstoredInsert() {
        return unstored != null && unstored.first().sent instanceof SentWrite.Insert insert ? insert : null;
    }

    /** Gives a mapped object back the version that it had, and the id that was made for it, so that it cannot be stored twice. */
    Object resume(Plan base, Object given) {
        if (unstored == null) {
            return given;
        }
        Plan plan = base.planOf(given);
        Object value = plan.binding.isMutable()
                ? given
                : Versions.with(base, given, unstored.first().saved.versionBefore());
        Object id = unstored.saved.id();
        return id != null && plan.valueOf(value, Plan.ID) == null ? Stamps.with(plan, value, Plan.ID, id) : value;
    }
}
