package dev.urva.mongo.internal.enforce;

import static java.util.Objects.requireNonNull;

import com.mongodb.MongoException;
import com.mongodb.client.MongoCursor;
import com.mongodb.client.result.UpdateResult;
import dev.urva.error.LimitExceededException;
import dev.urva.error.ValidationException;
import dev.urva.error.ValidationResult;
import dev.urva.internal.codec.Decoder;
import dev.urva.internal.codec.Reading;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.validate.Validation;
import dev.urva.mongo.internal.driver.Cursors;
import dev.urva.mongo.internal.driver.Settings;
import dev.urva.mongo.internal.driver.Store;
import dev.urva.mongo.internal.driver.Transactions;
import dev.urva.mongo.internal.driver.Wire;
import dev.urva.mongo.internal.driver.Write;
import dev.urva.mongo.internal.query.FilterCaster;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** Sends a write; where its outcome must be checked, in a transaction that commits only valid documents. */
public record Enforcement<T>(Store<T> store, Settings settings, Wire<T> wire) {
    private static final int BATCH = 500;

    /** NoSuchTransaction, TransactionTooLarge, its lifetime limit, TemporarilyUnavailable and TransactionTooLargeForCache. */
    private static final Set<Integer> PAST_LIMITS = Set.of(251, 257, 290, 365, 388);

    private static final int TRIES_PAST_LIMITS = 2;

    public Enforcement(Store<T> store, Settings settings) {
        this(store, settings, store.wire(settings));
    }

    /** Validates a stored document exactly as it stands. */
    public static ValidationResult check(Plan plan, RawBsonDocument stored) {
        return Validation.of(plan, Decoder.read(plan, stored, Reading.EXACT), Validation.Depth.STORED);
    }

    /** Runs a checked write, so that under {@code enforceSchema()} a violation also ends the caller's transaction. */
    public <R> R guarded(Supplier<R> write) {
        try {
            return write.get();
        } catch (ValidationException e) {
            throw refused(e);
        }
    }

    /** Returns the violation, having ended the caller's transaction where {@link #guarded} would. */
    public RuntimeException refused(RuntimeException violation) {
        if (settings.enforces()) {
            store.backend.transactions().doom(store.session(), violation);
        }
        return violation;
    }

    /** Runs work that commits as a whole or not at all, and does not retry for long what is too big for the server. */
    public <R> R atomically(Supplier<R> work) {
        boolean joins = Transactions.isActive(store.session());
        AtomicInteger overruns = new AtomicInteger();
        return store.backend.transactions().run(store.session(), settings.writeConcern, () -> {
            try {
                return work.get();
            } catch (MongoException e) {
                if (joins
                        || !isPastLimits(e)
                        || (Transactions.isTransient(e) && overruns.incrementAndGet() < TRIES_PAST_LIMITS)) {
                    throw e;
                }
                throw new LimitExceededException(
                        "The write is past the server's time or size limit for one transaction, and nothing was written; narrow the filter, or use syncValidator()",
                        e);
            }
        });
    }

    /** A write that alone overflows the storage engine's cache is reported as a conflict. */
    private static boolean isPastLimits(MongoException e) {
        return PAST_LIMITS.contains(e.getCode())
                || String.valueOf(e.getMessage()).contains("oldest pinned transaction");
    }

    public UpdateResult update(Write write) {
        return write.checksOutcome() ? atomically(() -> updateInTransaction(write)) : wire.update(write);
    }

    public UpdateResult updateInTransaction(Write write) {
        if (!write.checksOutcome()) {
            return wire.update(write);
        }
        UpdateResult result = write.many() ? updateAll(write) : updateFirst(write.withoutUpsert());
        if (result.getMatchedCount() > 0 || !write.upsert()) {
            return result;
        }
        return UpdateResult.acknowledged(
                0,
                0L,
                requireNonNull(checked(wire.findAndModify(write, true, null))).get(Plan.ID));
    }

    private UpdateResult updateFirst(Write write) {
        // Knowing that a match is a change saves reading the document a second time.
        boolean certain = write.alwaysModifies();
        RawBsonDocument image = wire.findAndModify(write, certain, null);
        if (image == null) {
            return UpdateResult.acknowledged(0, 0L, null);
        }
        RawBsonDocument after = requireNonNull(checked(certain ? image : reread(image)));
        return UpdateResult.acknowledged(1, certain || !Bsons.bytes(after).equals(Bsons.bytes(image)) ? 1L : 0L, null);
    }

    /** The ids come in their own order, so the cursor never meets a document again because the update has moved it. */
    private UpdateResult updateAll(Write write) {
        long matched = 0;
        long modified = 0;
        BsonDocument idOnly = new BsonDocument(Plan.ID, new BsonInt32(1));
        Set<BsonValue> justDone = new HashSet<>();
        MongoCursor<RawBsonDocument> matches = wire.find(store.raw, write.filter())
                .projection(idOnly)
                .sort(idOnly)
                .batchSize(BATCH)
                .cursor();
        try {
            while (matches.hasNext()) {
                BsonArray ids = new BsonArray();
                while (ids.size() < BATCH && matches.hasNext()) {
                    ids.add(requireNonNull(matches.next().get(Plan.ID)));
                }
                // Under a collation, an id of the last batch also matched those that compare equal to it.
                ids.removeIf(justDone::contains);
                justDone.clear();
                BsonDocument these = new BsonDocument(Plan.ID, new BsonDocument("$in", ids));
                UpdateResult result = wire.update(write.withFilter(FilterCaster.both(write.filter(), these)));
                matched += result.getMatchedCount();
                modified += result.getModifiedCount();
                wire.find(store.raw, these)
                        .hint(null)
                        .batchSize(BATCH + 1)
                        .forEach(stored ->
                                justDone.add(requireNonNull(checked(stored)).get(Plan.ID)));
            }
        } finally {
            Cursors.close(matches);
        }
        return UpdateResult.acknowledged(matched, modified, null);
    }

    public @Nullable RawBsonDocument findAndModify(Write write, @Nullable BsonDocument projection) {
        boolean updated = settings.returnUpdated;
        if (!write.checksOutcome()) {
            return wire.findAndModify(write, updated, projection);
        }
        Supplier<Optional<RawBsonDocument>> work = () -> { // An upsert has no earlier image to take the id from.
            RawBsonDocument image = wire.findAndModify(updated ? write : write.withoutUpsert(), updated, projection);
            if (image != null) {
                checked(updated && projection == null ? image : reread(image));
            } else if (write.upsert()) {
                checked(wire.findAndModify(write, true, null));
            }
            return Optional.ofNullable(image);
        };
        return atomically(work).orElse(null);
    }

    /** Sends the update of a save, and returns whether it found its document. */
    public boolean save(Write write) {
        if (!settings.enforces()) {
            UpdateResult result = wire.update(write);
            return !result.wasAcknowledged() || result.getMatchedCount() > 0;
        }
        store.backend.transactions().requireSupport(store.session());
        if (isIndependent(write.change().asDocument())) {
            return wire.update(write).getMatchedCount() > 0;
        }
        return atomically(() -> checked(wire.findAndModify(write, true, null)) != null);
    }

    /** Single values that were validated in memory stay valid whatever another save does, unless a rule spans paths. */
    private boolean isIndependent(BsonDocument update) {
        return !store.basePlan.facts().hasCrossFieldRules
                && update.entrySet().stream()
                        .allMatch(operator -> Set.of("$set", "$unset", "$inc").contains(operator.getKey())
                                && operator.getValue().asDocument().keySet().stream()
                                        .map(store.basePlan::resolve)
                                        .allMatch(target -> target.direct() && target.node() instanceof ScalarNode));
    }

    private @Nullable RawBsonDocument reread(RawBsonDocument image) {
        return wire.current(new BsonDocument(Plan.ID, FilterCaster.exactly(requireNonNull(image.get(Plan.ID)))));
    }

    private @Nullable RawBsonDocument checked(@Nullable RawBsonDocument stored) {
        if (stored != null) {
            check(store.basePlan, stored).throwIfInvalid();
        }
        return stored;
    }
}
