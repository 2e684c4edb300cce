package dev.urva.mongo.internal.session;

import com.mongodb.MongoException;
import com.mongodb.TransactionOptions;
import com.mongodb.client.ClientSession;
import dev.urva.error.LimitExceededException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A transaction that is started here. The driver runs its attempts; this decides which failures are worth another. */
final class OwnTransaction extends Transaction {
    private static final int NO_SUCH_TRANSACTION = 251;
    private static final int PAST_LIFETIME = 290;
    private static final int MAX_LOSSES = 10;
    private static final Duration LEAST_LIFETIME = Duration.ofSeconds(1);

    /** Carries a transient error past the driver, which would retry it. */
    private static final class GivenUp extends RuntimeException {
        private static final long serialVersionUID = 1L;

        private final MongoException last;

        GivenUp(MongoException last) {
            this.last = last;
        }
    }

    private final ServerCapabilities server;

    private final Deque<Runnable> preparations = new ArrayDeque<>();
    private Transactions.Outcome outcome = Transactions.Outcome.ABORTED;
    private long begunAt;
    private boolean committing;
    private boolean interrupted;

    /** How many attempts the server has ended without saying why. */
    private int losses;

    OwnTransaction(ClientSession session, ServerCapabilities server) {
        super(session);
        this.server = server;
    }

    <R> R run(TransactionOptions options, Supplier<R> work) {
        try {
            R result = session.withTransaction(() -> attempt(work), options);
            outcome = Transactions.Outcome.COMMITTED;
            return result;
        } catch (GivenUp givenUp) {
            throw givenUp.last;
        } catch (MongoException e) {
            if (committing && !Transactions.isTransient(e)) {
                outcome = Transactions.Outcome.UNKNOWN;
            } else if (committing && e.getCode() == NO_SUCH_TRANSACTION) {
                requireWithinLifetime(e);
            }
            throw e;
        }
    }

    /** Tells the listeners how it ended. */
    void finish() {
        tell(outcome);
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    private <R> R attempt(Supplier<R> work) {
        if (committing) {
            committing = false;
            afterFailedCommit();
        }
        tell(Transactions.Outcome.ABORTED);
        doom = null;
        while (!preparations.isEmpty()) {
            preparations.remove().run();
        }
        begunAt = System.nanoTime();
        try {
            R value = runWhole(work);
            committing = true;
            return value;
        } catch (MongoException e) {
            throw judged(e);
        }
    }

    /** Runs the work, and throws what it caught. */
    private <R> R runWhole(Supplier<R> work) {
        boolean wasIntact = !hasLostAConnection();
        R value;
        try {
            value = work.get();
        } catch (MongoException e) {
            // After a failure, the server answers every command with an error that asks for a retry.
            throw doom != null && Transactions.isTransient(e) ? doom : e;
        } finally {
            // On an interrupted thread the driver could not send the abort, and the transaction would keep its locks.
            interrupted |= Thread.interrupted();
        }
        if (doom != null) {
            throw doom;
        }
        if (wasIntact && hasLostAConnection()) {
            throw new IllegalStateException(
                    "The work caught a network error of a plain driver call, so part of it may be missing, and nothing was committed; let the error out, and the work runs again");
        }
        return value;
    }

    private boolean hasLostAConnection() {
        return session.getServerSession().isMarkedDirty();
    }

    private RuntimeException judged(MongoException e) {
        if (e.getCode() == PAST_LIFETIME) {
            return overrun(e);
        }
        if (e.getCode() != NO_SUCH_TRANSACTION) {
            return e;
        }
        requireWithinLifetime(e);
        return ++losses < MAX_LOSSES ? e : new GivenUp(e);
    }

    /** The driver keeps a commit's transient error to itself, and only runs the work again. */
    private void afterFailedCommit() {
        requireWithinLifetime(null);
        if (++losses == MAX_LOSSES) {
            throw new IllegalStateException(
                    "The server ended the transaction before its commit " + MAX_LOSSES
                            + " times, and nothing was written; if the work catches errors of plain driver calls, let them out");
        }
    }

    private void requireWithinLifetime(@Nullable MongoException cause) {
        Duration taken = Duration.ofNanos(System.nanoTime() - begunAt);
        if (taken.compareTo(LEAST_LIFETIME) >= 0 && taken.compareTo(server.transactionLifetime()) >= 0) {
            throw overrun(cause);
        }
    }

    private static LimitExceededException overrun(@Nullable MongoException cause) {
        return new LimitExceededException(
                "The work is past the server's time limit for one transaction, and nothing was written; do less at a time",
                cause);
    }

    /** Returns the error that ends this attempt, so that a task can run before the next has taken any lock. */
    RuntimeException restartAfter(Runnable task, String reason) {
        MongoException restart = new MongoException(reason);
        restart.addLabel(MongoException.TRANSIENT_TRANSACTION_ERROR_LABEL);
        preparations.add(task);
        doom(restart);
        return restart;
    }
}
