package dev.urva.spring;

import static java.util.Objects.requireNonNull;

import com.mongodb.MongoException;
import com.mongodb.MongoOperationTimeoutException;
import dev.urva.mongo.Odm;
import dev.urva.mongo.internal.session.Transaction;
import dev.urva.mongo.internal.session.Transactions;
import dev.urva.mongo.internal.spi.ModelAccess;
import dev.urva.spring.internal.error.SpringErrors;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.CannotCreateTransactionException;
import org.springframework.transaction.InvalidIsolationLevelException;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.TransactionSystemException;
import org.springframework.transaction.UnexpectedRollbackException;
import org.springframework.transaction.support.AbstractPlatformTransactionManager;
import org.springframework.transaction.support.DefaultTransactionStatus;

/**
 * Runs Spring's transactions on an {@link Odm}, whose models join them. After a rollback, the objects that were saved are put back as after
 * {@link Odm#transaction}. Unlike that, it does not run the work again after a conflict.
 */
public final class UrvaTransactionManager extends AbstractPlatformTransactionManager {
    private static final long serialVersionUID = 1L;
    private static final int COMMIT_TRIES = 3;

    private final transient Odm odm;
    private final transient Transactions transactions;

    /**
     * Makes a manager.
     *
     * @param odm an ODM that has a client
     */
    public UrvaTransactionManager(Odm odm) {
        this.odm = odm;
        transactions = ModelAccess.transactionsOf(odm);
    }

    /** The transaction that a call found running, or the one that it began. */
    private static final class Handle {
        @Nullable
        Transaction transaction;

        static Transaction of(DefaultTransactionStatus status) {
            return requireNonNull(((Handle) status.getTransaction()).transaction);
        }
    }

    @Override
    protected Object doGetTransaction() {
        Handle handle = new Handle();
        handle.transaction = transactions.running();
        return handle;
    }

    @Override
    protected boolean isExistingTransaction(Object handle) {
        return ((Handle) handle).transaction != null;
    }

    @Override
    protected void doBegin(Object handle, TransactionDefinition definition) {
        if (definition.getIsolationLevel() != TransactionDefinition.ISOLATION_DEFAULT) {
            throw new InvalidIsolationLevelException("MongoDB has no isolation levels; leave it at DEFAULT");
        }
        int seconds = determineTimeout(definition);
        try {
            ModelAccess.modelsOf(odm).forEach(ModelAccess::prepareIndexes);
            Transaction begun = transactions.begin(seconds > 0 ? Duration.ofSeconds(seconds) : null);
            ((Handle) handle).transaction = begun;
            transactions.bind(begun);
        } catch (IllegalStateException | MongoException e) {
            throw new CannotCreateTransactionException(String.valueOf(e.getMessage()), e);
        }
    }

    @Override
    protected Object doSuspend(Object handle) {
        ((Handle) handle).transaction = null;
        return Optional.ofNullable(transactions.bind(null));
    }

    @Override
    protected void doResume(@Nullable Object handle, Object suspended) {
        transactions.bind((Transaction) ((Optional<?>) suspended).orElse(null));
    }

    @Override
    protected void doCommit(DefaultTransactionStatus status) {
        Transaction transaction = Handle.of(status);
        try {
            SpringErrors.requireNotDoomed(transaction.doom());
            commit(transaction);
        } catch (MongoException e) {
            throw Transactions.isTransient(e)
                    ? SpringErrors.translated(e)
                    : new TransactionSystemException("It is not known whether the transaction has committed", e);
        } finally {
            end(transaction);
        }
    }

    /** Asks again if the answer is lost, which the server allows for. */
    private static void commit(Transaction transaction) {
        for (int tries = 1; ; tries++) {
            try {
                transaction.session.commitTransaction();
                transaction.tell(Transactions.Outcome.COMMITTED);
                return;
            } catch (MongoException e) {
                boolean isUnknown = e.hasErrorLabel(MongoException.UNKNOWN_TRANSACTION_COMMIT_RESULT_LABEL);
                if (!isUnknown || tries == COMMIT_TRIES || e instanceof MongoOperationTimeoutException) {
                    transaction.tell(
                            Transactions.isTransient(e) ? Transactions.Outcome.ABORTED : Transactions.Outcome.UNKNOWN);
                    throw e;
                }
            }
        }
    }

    @Override
    protected void doRollback(DefaultTransactionStatus status) {
        end(Handle.of(status));
    }

    /** What runs after the completion, such as an event's listener, is outside the transaction. */
    private void end(Transaction transaction) {
        transactions.bind(null);
        transaction.close();
    }

    @Override
    protected void doSetRollbackOnly(DefaultTransactionStatus status) {
        Handle.of(status)
                .doom(new UnexpectedRollbackException(
                        "A part of the transaction has failed, or has marked it as rollback-only"));
    }
}
