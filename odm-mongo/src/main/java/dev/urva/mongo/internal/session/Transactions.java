package dev.urva.mongo.internal.session;

import static java.util.Objects.requireNonNull;

import com.mongodb.MongoException;
import com.mongodb.ReadConcern;
import com.mongodb.ReadPreference;
import com.mongodb.TransactionOptions;
import com.mongodb.WriteConcern;
import com.mongodb.client.ClientSession;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoDatabase;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Runs transactions, and tells those who wrote in one how it ended. */
public final class Transactions {
    /** How an attempt ended. */
    public enum Outcome {
        COMMITTED,
        ABORTED,
        UNKNOWN
    }

    /** A commit that fails its write concern is not transient, so {@code withTransaction} gives up; the server's error quotes this name. */
    private static final WriteConcern FAILED =
            new WriteConcern("Urva refused a write, so this transaction cannot commit");

    @SuppressWarnings("ThreadLocalUsage") // Each ODM has its own transactions, and the entry is removed when one ends.
    private final ThreadLocal<Transaction> current = new ThreadLocal<>();

    private final @Nullable MongoClient client;
    private final MongoDatabase database;
    private final ServerCapabilities server;
    private volatile Supplier<@Nullable Transaction> foreign = () -> null;

    public Transactions(@Nullable MongoClient client, MongoDatabase database, ServerCapabilities server) {
        this.client = client;
        this.database = database;
        this.server = server;
    }

    /** Makes models join the transaction that a framework runs on their thread, which the source gives. */
    public void follow(Supplier<@Nullable Transaction> source) {
        foreign = source;
    }

    /** A framework's is the inner one where there are two, since Urva begins none inside it. */
    public @Nullable Transaction running() {
        Transaction joined = foreign.get();
        return joined != null ? joined : current.get();
    }

    public @Nullable ClientSession currentSession() {
        Transaction running = running();
        return running == null ? null : running.session;
    }

    /** Makes a transaction, or none, the one that this thread's models join; returns the one before. */
    public @Nullable Transaction bind(@Nullable Transaction transaction) {
        Transaction before = current.get();
        if (transaction == null) {
            current.remove();
        } else {
            current.set(transaction);
        }
        return before;
    }

    /** Begins a transaction for a framework to bind and end. */
    public Transaction begin(@Nullable Duration limit) {
        requireSupport(null, "a transaction manager needs");
        ClientSession session = requireNonNull(client).startSession();
        try {
            session.startTransaction(optionsFor(session, null, limit));
        } catch (RuntimeException e) {
            session.close();
            throw e;
        }
        return new Transaction(session);
    }

    /** Returns what tells the sessions of this ODM's client from those of another. Without a client, all pass. */
    public Predicate<ClientSession> ownSessions() {
        if (client == null) {
            return session -> true;
        }
        try (ClientSession own = client.startSession()) {
            Object originator = own.getOriginator();
            return session -> session.getOriginator() == originator;
        }
    }

    public static boolean isActive(@Nullable ClientSession session) {
        return session != null && session.hasActiveTransaction();
    }

    /** A transaction holds no lock until its session has had an answer. */
    public static boolean mayHoldLocks(@Nullable ClientSession session) {
        return session != null && session.hasActiveTransaction() && session.getOperationTime() != null;
    }

    public static boolean isTransient(RuntimeException e) {
        return e instanceof MongoException mongo
                && mongo.hasErrorLabel(MongoException.TRANSIENT_TRANSACTION_ERROR_LABEL);
    }

    public boolean isCallers(@Nullable ClientSession session) {
        return isActive(session) && ownOf(session) == null;
    }

    /**
     * Runs work in the session's transaction, or in a new one with this write concern and time limit. If it throws, none of its
     * writes can commit.
     */
    public <R> R run(
            @Nullable ClientSession session,
            @Nullable WriteConcern concern,
            @Nullable Duration limit,
            Supplier<R> work) {
        if (session != null && session.hasActiveTransaction()) {
            return join(session, work);
        }
        requireSupport(session, "transaction(..) needs");
        if (session != null) {
            return start(session, optionsFor(session, concern, limit), work);
        }
        try (ClientSession own = requireNonNull(client).startSession()) {
            return start(own, optionsFor(own, concern, limit), work);
        }
    }

    private <R> R join(ClientSession session, Supplier<R> work) {
        try {
            requireReadable(session);
            return work.get();
        } catch (RuntimeException | Error e) {
            String cause = "Part of the transaction failed";
            doom(session, e instanceof RuntimeException failure ? failure : new IllegalStateException(cause, e));
            throw e;
        }
    }

    /** A transaction takes the client's read preference unless told, and the driver then refuses every read in it. */
    public static void requireReadable(ClientSession session) {
        requireAlive(session);
        if (!ReadPreference.primary().equals(session.getTransactionOptions().getReadPreference())) {
            throw new IllegalStateException(
                    "This call must read in your transaction, whose read preference is not primary; start it with TransactionOptions.builder().readPreference(primary())");
        }
    }

    private TransactionOptions optionsFor(
            ClientSession session, @Nullable WriteConcern concern, @Nullable Duration limit) {
        WriteConcern chosen = concern != null ? concern : database.getWriteConcern();
        if (!chosen.isAcknowledged()) {
            throw new IllegalStateException(
                    "A transaction must know whether it committed; use a write concern of w=1 or more");
        }
        return TransactionOptions.builder()
                .readPreference(ReadPreference.primary())
                .readConcern(nearestAllowed(
                        session.getOptions().getDefaultTransactionOptions().getReadConcern()))
                .writeConcern(chosen.isServerDefault() ? null : chosen)
                .timeout(limit == null ? null : Math.max(1, limit.toMillis()), TimeUnit.MILLISECONDS)
                .build();
    }

    /** The server refuses two of the levels in a transaction. */
    private static @Nullable ReadConcern nearestAllowed(@Nullable ReadConcern wanted) {
        return ReadConcern.LINEARIZABLE.equals(wanted)
                ? ReadConcern.MAJORITY
                : ReadConcern.AVAILABLE.equals(wanted) ? ReadConcern.LOCAL : wanted;
    }

    private <R> R start(ClientSession session, TransactionOptions options, Supplier<R> work) {
        OwnTransaction own = new OwnTransaction(session, server);
        Transaction outer = bind(own);
        try {
            return own.run(options, work);
        } finally {
            bind(outer);
            own.finish();
        }
    }

    /** Asks to hear how the session's transaction ends, unless it is the caller's. The last to ask hears first. */
    public void onEnd(@Nullable ClientSession session, Consumer<Outcome> listener) {
        Transaction own = ownOf(session);
        if (own != null) {
            own.onEnd(listener);
        }
    }

    /** Whether the session's transaction runs its work again after a transient error. */
    public boolean isRepeatable(@Nullable ClientSession session) {
        return ownOf(session) instanceof OwnTransaction;
    }

    /** Returns the error that makes a repeatable transaction begin again after a task. */
    public RuntimeException restartAfter(@Nullable ClientSession session, Runnable task, String reason) {
        return ((OwnTransaction) requireNonNull(ownOf(session))).restartAfter(task, reason);
    }

    /** Makes a transaction whose end is seen here end with this error; returns false if the session has none. */
    public boolean doomOwn(@Nullable ClientSession session, RuntimeException cause) {
        Transaction own = ownOf(session);
        if (own != null) {
            own.doom(cause);
        }
        return own != null;
    }

    /** Makes sure that the session's transaction, if it has one, cannot commit. */
    public void doom(@Nullable ClientSession session, RuntimeException cause) {
        if (!doomOwn(session, cause) && session != null && session.hasActiveTransaction()) {
            Interrupts.despite(() -> abortCallers(session, cause));
        }
    }

    /**
     * A plain abort would let the caller's later writes through outside any transaction, and let {@code withTransaction} return as if
     * it had committed. So the session is left in a transaction that the server never saw begin, in which it refuses every
     * command. That takes no right, and holds even if the abort is lost on the way.
     */
    private static void abortCallers(ClientSession session, RuntimeException cause) {
        TransactionOptions options = session.getTransactionOptions();
        session.abortTransaction();
        session.startTransaction(
                isTransient(cause)
                        ? options
                        : TransactionOptions.merge(
                                TransactionOptions.builder()
                                        .writeConcern(FAILED)
                                        .build(),
                                options));
        session.notifyMessageSent();
    }

    /** Throws if {@link #doom} has ended the caller's transaction for good. */
    public static void requireAlive(ClientSession session) {
        if (FAILED.equals(session.getTransactionOptions().getWriteConcern())) {
            throw new IllegalStateException(
                    "An earlier write in your transaction was refused, so it cannot commit; let that error out, or abort and begin again");
        }
    }

    private @Nullable Transaction ownOf(@Nullable ClientSession session) {
        Transaction own = current.get();
        own = own != null && own.session == session ? own : foreign.get();
        return own != null && own.session == session ? own : null;
    }

    public boolean areAvailable(@Nullable ClientSession session) {
        return (client != null || session != null) && server.hasTransactions();
    }

    public boolean areAvailableByNow() {
        return server.hasTransactionsByNow();
    }

    /** {@code need} completes the words "transactions, which". */
    public void requireSupport(@Nullable ClientSession session, String need) {
        if (!server.hasTransactionsByNow()) {
            throw new IllegalStateException("This server has no transactions, which " + need
                    + ". Use a replica set, which may have a single node");
        }
        if (client == null && session == null) {
            throw new IllegalStateException(
                    "Transactions need a client, which a MongoDatabase does not give; use Odm.builder(database).client(mongoClient). They are what "
                            + need);
        }
    }
}
