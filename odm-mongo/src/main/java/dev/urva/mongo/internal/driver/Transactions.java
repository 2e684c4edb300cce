package dev.urva.mongo.internal.driver;

import static java.util.Objects.requireNonNull;

import com.mongodb.MongoBulkWriteException;
import com.mongodb.MongoCommandException;
import com.mongodb.MongoException;
import com.mongodb.ReadPreference;
import com.mongodb.TransactionOptions;
import com.mongodb.WriteConcern;
import com.mongodb.client.ClientSession;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoDatabase;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.bson.Document;
import org.jspecify.annotations.Nullable;

/** Runs transactions, and tells those who wrote in one how it ended. */
public final class Transactions {
    /** How an attempt ended. */
    public enum Outcome {
        COMMITTED,
        ABORTED,
        UNKNOWN
    }

    /** One run of a transaction's body. */
    private static final class Attempt {
        final ClientSession session;
        final Deque<Consumer<Outcome>> listeners = new ArrayDeque<>();

        @Nullable
        RuntimeException doom;

        Attempt(ClientSession session) {
            this.session = session;
        }

        void end(Outcome outcome) {
            while (!listeners.isEmpty()) {
                listeners.removeLast().accept(outcome);
            }
            doom = null;
        }
    }

    @SuppressWarnings("ThreadLocalUsage") // Each ODM has its own transactions, and the entry is removed when one ends.
    private final ThreadLocal<Attempt> current = new ThreadLocal<>();

    private final @Nullable MongoClient client;
    private final MongoDatabase database;

    /** Null until the server has been asked. */
    private volatile @Nullable Boolean supported;

    public Transactions(@Nullable MongoClient client, MongoDatabase database) {
        this.client = client;
        this.database = database;
    }

    public @Nullable ClientSession currentSession() {
        Attempt attempt = current.get();
        return attempt == null ? null : attempt.session;
    }

    public static boolean isActive(@Nullable ClientSession session) {
        return session != null && session.hasActiveTransaction();
    }

    boolean isCallers(@Nullable ClientSession session) {
        return isActive(session) && attemptOf(session) == null;
    }

    /** Runs work in the session's transaction, or in a new one. If it throws, none of its writes can commit. */
    public <R> R run(@Nullable ClientSession session, @Nullable WriteConcern concern, Supplier<R> work) {
        if (session != null && session.hasActiveTransaction()) {
            return join(session, work);
        }
        requireSupport(session, "transaction(..) needs");
        if (session != null) {
            return start(session, concern, work);
        }
        try (ClientSession own = requireNonNull(client).startSession()) {
            return start(own, concern, work);
        }
    }

    private <R> R join(ClientSession session, Supplier<R> work) {
        try {
            return work.get();
        } catch (RuntimeException | Error e) {
            String cause = "Part of the transaction failed";
            doom(session, e instanceof RuntimeException failure ? failure : new IllegalStateException(cause, e));
            throw e;
        }
    }

    private <R> R start(ClientSession session, @Nullable WriteConcern concern, Supplier<R> work) {
        WriteConcern chosen = concern != null ? concern : database.getWriteConcern();
        TransactionOptions options = TransactionOptions.builder()
                .readPreference(ReadPreference.primary())
                .writeConcern(chosen.isServerDefault() ? null : chosen)
                .build();
        Attempt outer = current.get();
        Attempt attempt = new Attempt(session);
        AtomicBoolean committing = new AtomicBoolean();
        AtomicBoolean interrupted = new AtomicBoolean();
        Outcome outcome = Outcome.ABORTED;
        current.set(attempt);
        try {
            R result = session.withTransaction(
                    () -> {
                        committing.set(false);
                        attempt.end(Outcome.ABORTED);
                        R value;
                        try {
                            value = work.get();
                        } finally {
                            // On an interrupted thread the driver could not send the abort, and the transaction would
                            // keep its locks.
                            interrupted.compareAndSet(false, Thread.interrupted());
                        }
                        if (attempt.doom != null) {
                            throw attempt.doom;
                        }
                        committing.set(true);
                        return value;
                    },
                    options);
            outcome = Outcome.COMMITTED;
            return result;
        } catch (MongoException e) {
            if (committing.get() && !isTransient(e)) {
                outcome = Outcome.UNKNOWN;
            }
            throw e;
        } finally {
            if (outer == null) {
                current.remove();
            } else {
                current.set(outer);
            }
            attempt.end(outcome);
            if (interrupted.get()) {
                Thread.currentThread().interrupt();
            }
        }
    }

    public static boolean isTransient(RuntimeException e) {
        return e instanceof MongoException mongo
                && mongo.hasErrorLabel(MongoException.TRANSIENT_TRANSACTION_ERROR_LABEL);
    }

    /** Asks to hear how the session's transaction ends, unless it is the caller's. The last to ask hears first. */
    public void onEnd(@Nullable ClientSession session, Consumer<Outcome> listener) {
        Attempt attempt = attemptOf(session);
        if (attempt != null) {
            attempt.listeners.add(listener);
        }
    }

    /** Makes a transaction that was started here end with this error; returns false if the session has none. */
    public boolean doomOwn(@Nullable ClientSession session, RuntimeException cause) {
        Attempt attempt = attemptOf(session);
        // A batch reports the driver's errors in its own words, which are the better cause.
        if (attempt != null && (attempt.doom == null || attempt.doom instanceof MongoBulkWriteException)) {
            attempt.doom = cause;
        }
        return attempt != null;
    }

    /** Makes sure that the session's transaction, if it has one, cannot commit. */
    public void doom(@Nullable ClientSession session, RuntimeException cause) {
        if (!doomOwn(session, cause) && session != null && session.hasActiveTransaction() && !isTransient(cause)) {
            Cursors.despiteInterrupt(() -> abortOnServer(session));
        }
    }

    /**
     * Aborting the caller's session would let its later writes through outside any transaction, and let
     * {@code withTransaction} return as if it had committed. A failed command aborts on the server alone.
     */
    private void abortOnServer(ClientSession session) {
        try {
            database.runCommand(
                    session,
                    new BsonDocument("find", new BsonString("urva"))
                            .append("filter", new BsonDocument("$refusedBySchema", BsonBoolean.TRUE)));
            session.abortTransaction();
        } catch (MongoCommandException expected) {
            // This is the abort.
        } catch (MongoException unreachable) {
            session.abortTransaction();
        }
    }

    private @Nullable Attempt attemptOf(@Nullable ClientSession session) {
        Attempt attempt = current.get();
        return attempt != null && attempt.session == session ? attempt : null;
    }

    public boolean areAvailable(@Nullable ClientSession session) {
        Boolean known = supported;
        return (client != null || session != null) && (known != null ? known : askServer());
    }

    /** {@code need} completes the words "transactions, which". */
    public void requireSupport(@Nullable ClientSession session, String need) {
        // A server may have joined a replica set since it was last asked.
        if (!Boolean.TRUE.equals(supported) && !askServer()) {
            throw new IllegalStateException("This server has no transactions, which " + need
                    + ". Use a replica set; built-in rules can also be left to the server with model.syncValidator()");
        }
        if (client == null && session == null) {
            throw new IllegalStateException(
                    "Transactions need a client, which a MongoDatabase does not give; use Odm.builder(database).client(mongoClient). They are what "
                            + need);
        }
    }

    private boolean askServer() {
        Document hello = database.runCommand(new Document("isMaster", 1));
        boolean answer = hello.containsKey("setName") || "isdbgrid".equals(hello.get("msg"));
        supported = answer;
        return answer;
    }
}
