package dev.urva.mongo.internal.enforce;

import static dev.urva.mongo.internal.settings.Setting.RETURN_UPDATED;
import static dev.urva.mongo.internal.settings.Setting.TIME_LIMIT;
import static dev.urva.mongo.internal.settings.Setting.WRITE_CONCERN;

import com.mongodb.MongoException;
import com.mongodb.MongoServerException;
import com.mongodb.client.result.UpdateResult;
import dev.urva.error.LimitExceededException;
import dev.urva.error.ValidationException;
import dev.urva.error.ValidationResult;
import dev.urva.internal.codec.Decoder;
import dev.urva.internal.codec.Reading;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.validate.Validation;
import dev.urva.mongo.internal.guard.Route;
import dev.urva.mongo.internal.migrate.Renewer;
import dev.urva.mongo.internal.session.Transactions;
import dev.urva.mongo.internal.settings.Settings;
import dev.urva.mongo.internal.store.Store;
import dev.urva.mongo.internal.store.Wire;
import dev.urva.mongo.internal.store.Write;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bson.BsonDocument;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** Sends a write by its {@link Route}: as it is, under guards, or in a transaction that commits only valid documents. */
public record Enforcement<T>(Store<T> store, Settings settings, Wire<T> wire) {

    /** TransactionTooLarge, TemporarilyUnavailable and TransactionTooLargeForCache. */
    private static final Set<Integer> TOO_LARGE = Set.of(257, 365, 388);

    private static final int TRIES_TOO_LARGE = 2;
    private static final Pattern UNFIT_COLLECTION = Pattern.compile("capped collection|time-?series collection");

    public Enforcement(Store<T> store, Settings settings) {
        this(store, settings, store.wire(settings));
    }

    /** Validates a stored document exactly as it stands. */
    public static ValidationResult check(Plan plan, RawBsonDocument stored) {
        return Validation.of(plan, Decoder.read(plan, stored, Reading.EXACT), Validation.Depth.STORED);
    }

    /** Throws if what a write made of a document is invalid, or has other immutable values than it had {@code before}. */
    public static void requireSound(Plan plan, Write write, @Nullable BsonDocument before, BsonDocument after) {
        if (before != null) {
            write.checks().overwrites().forEach(each -> each.requireKept(Bsons.tree(before), Bsons.tree(after)));
        }
        check(plan, Bsons.raw(after)).throwIfInvalid();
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
        return store.backend
                .transactions()
                .run(store.session(), settings.get(WRITE_CONCERN), settings.get(TIME_LIMIT), () -> {
                    try {
                        return work.get();
                    } catch (MongoException e) {
                        requireFitCollection(e);
                        if (joins
                                || !isTooLarge(e)
                                || (Transactions.isTransient(e) && overruns.incrementAndGet() < TRIES_TOO_LARGE)) {
                            throw e;
                        }
                        throw new LimitExceededException(
                                "The write is past the server's size limit for one transaction, and nothing was written; narrow the filter, or use syncValidator()",
                                e);
                    }
                });
    }

    /** The server's codes for this differ by command and version. */
    private void requireFitCollection(MongoException e) {
        Matcher kind = UNFIT_COLLECTION.matcher(String.valueOf(e.getMessage()));
        if (e instanceof MongoServerException && kind.find()) {
            throw new IllegalStateException(
                    "`" + store.collectionName + "` is a " + kind.group()
                            + ", which takes no part in the transaction that enforceSchema() needs for this write; nothing was written. Use runValidators(), or an update for which explainUpdate names no transaction",
                    e);
        }
    }

    /** A write that alone overflows the storage engine's cache is reported as a conflict. */
    private static boolean isTooLarge(MongoException e) {
        return TOO_LARGE.contains(e.getCode()) || String.valueOf(e.getMessage()).contains("oldest pinned transaction");
    }

    public UpdateResult update(Write write) {
        if (write.many() && !write.checks().parts().isEmpty()) {
            return new SubtypeWrites(this, write).updateAll();
        }
        UpdateResult result = send(write, this::updateIfMatched, (checked, each) -> ifMatched(checked.update(each)));
        return result != null ? result : UpdateResult.acknowledged(0, 0L, null);
    }

    private @Nullable UpdateResult updateIfMatched(Write write) {
        return ifMatched(wire.update(write));
    }

    private static @Nullable UpdateResult ifMatched(UpdateResult result) {
        return result.wasAcknowledged() && result.getMatchedCount() == 0 && result.getUpsertedId() == null
                ? null
                : result;
    }

    public @Nullable RawBsonDocument findAndModify(Write write, @Nullable BsonDocument projection) {
        boolean updated = settings.get(RETURN_UPDATED);
        return send(
                write,
                each -> wire.findAndModify(each, updated, projection),
                (checked, each) -> checked.findAndModify(each, updated, projection));
    }

    /** Sends the update of a save, and returns whether it found its document. */
    public boolean save(Write write) {
        return this.<Object>send(
                        write, this::updateIfMatched, (checked, each) -> checked.findAndModify(each, true, null))
                != null;
    }

    /** Both functions return null where nothing matched. */
    private <R> @Nullable R send(
            Write write,
            Function<Write, @Nullable R> alone,
            BiFunction<CheckedWrites, Write, @Nullable R> inTransaction) {
        if (!write.checks().parts().isEmpty()) {
            return new SubtypeWrites(this, write).<R>sendToFirst(part -> send(part, alone, inTransaction));
        }
        requireAnswerFor(write);
        Write.Outdated outdated = write.checks().outdated();
        if (outdated != null) {
            Renewer.renew(store, settings, outdated);
        }
        return switch (write.route().way()) {
            case VALUES -> direct(write, alone);
            case GUARDS -> new GuardedWrites(store, wire).send(write, alone);
            case TRANSACTION -> {
                requireTransactions(write.route());
                CheckedWrites checked = new CheckedWrites(store, wire);
                yield atomically(() -> Optional.ofNullable(inTransaction.apply(checked, write)))
                        .orElse(null);
            }
        };
    }

    private void requireTransactions(Route route) {
        Transactions transactions = store.backend.transactions();
        if (transactions.areAvailable(store.session())) {
            return;
        }
        if (route.faults() != null) {
            throw route.faults();
        }
        transactions.requireSupport(
                store.session(),
                "enforceSchema() needs for this write: " + route.reason().get());
    }

    /** Refuses {@code w=0} for a write whose check rests on what the server answers. */
    public void requireAnswerFor(Write write) {
        if (write.route().way() != Route.Way.VALUES) {
            wire.requireAnswer("enforceSchema() must know the outcome of this write");
        } else if (write.checks().unfitInsert() != null) {
            wire.requireAnswer(
                    "This upsert must know whether it found a document, as the one that it would insert could not be loaded");
        }
    }

    private <R> @Nullable R direct(Write write, Function<Write, @Nullable R> sender) {
        if (!write.checks().overwrites().isEmpty()) {
            new ImmutablesCheck(store, wire).requireImmutablesKept(write);
        }
        ValidationResult unfitInsert = write.checks().unfitInsert();
        if (unfitInsert == null) {
            return sender.apply(write);
        }
        R result = sender.apply(write.withoutUpsert());
        if (result == null) {
            throw new ValidationException(unfitInsert);
        }
        return result;
    }
}
