package dev.urva.spring.internal.bridge;

import static java.util.Objects.requireNonNull;

import com.mongodb.client.ClientSession;
import dev.urva.mongo.internal.session.Transaction;
import dev.urva.mongo.internal.session.Transactions;
import dev.urva.spring.internal.error.SpringErrors;
import java.lang.reflect.Method;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Finds the transaction that Spring Data's manager runs on this thread, so that an ODM's models join it. */
public final class SpringDataTransactions implements Supplier<@Nullable Transaction> {
    private static final Class<?> HOLDER = ClassUtils.resolveClassName(
            "org.springframework.data.mongodb.MongoResourceHolder", SpringDataTransactions.class.getClassLoader());

    /** Spring Data gives out a database that is bound to the session, but not the session. */
    private static final Method SESSION = requireNonNull(
            ReflectionUtils.findMethod(HOLDER, "getSession"),
            "This version of Spring Data MongoDB keeps its session elsewhere");

    static {
        ReflectionUtils.makeAccessible(SESSION);
    }

    private final Predicate<ClientSession> isOwn;

    public SpringDataTransactions(Predicate<ClientSession> isOwn) {
        this.isOwn = isOwn;
    }

    @Override
    public @Nullable Transaction get() {
        if (!TransactionSynchronizationManager.isSynchronizationActive()) {
            return null;
        }
        for (Object resource :
                TransactionSynchronizationManager.getResourceMap().values()) {
            if (HOLDER.isInstance(resource)
                    && ReflectionUtils.invokeMethod(SESSION, resource) instanceof ClientSession session
                    && session.hasActiveTransaction()
                    && isOwn.test(session)) {
                Joined joined = TransactionSynchronizationManager.getResource(session) instanceof Joined known
                        ? known
                        : join(session);
                return joined.isSuspended ? null : joined.transaction;
            }
        }
        return null;
    }

    private static Joined join(ClientSession session) {
        Joined joined = new Joined(session);
        TransactionSynchronizationManager.bindResource(session, joined);
        TransactionSynchronizationManager.registerSynchronization(joined);
        return joined;
    }

    private static final class Joined implements TransactionSynchronization {
        private final ClientSession session;
        final Transaction transaction;
        boolean isSuspended;

        Joined(ClientSession session) {
            this.session = session;
            transaction = new Transaction(session);
        }

        @Override
        public void suspend() {
            isSuspended = true;
        }

        @Override
        public void resume() {
            isSuspended = false;
        }

        @Override
        public void beforeCommit(boolean readOnly) {
            SpringErrors.requireNotDoomed(transaction.doom());
        }

        @Override
        public void afterCommit() {
            transaction.tell(Transactions.Outcome.COMMITTED);
        }

        @Override
        public void afterCompletion(int status) {
            TransactionSynchronizationManager.unbindResourceIfPossible(session);
            transaction.tell(
                    status == STATUS_COMMITTED
                            ? Transactions.Outcome.COMMITTED
                            : status == STATUS_ROLLED_BACK
                                    ? Transactions.Outcome.ABORTED
                                    : Transactions.Outcome.UNKNOWN);
        }

        /** The application's own listeners are to find the objects put back. */
        @Override
        public int getOrder() {
            return HIGHEST_PRECEDENCE;
        }
    }
}
