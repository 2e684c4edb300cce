package dev.urva.spring.internal.boot;

import dev.urva.mongo.Odm;
import dev.urva.mongo.internal.session.Transactions;
import dev.urva.mongo.internal.spi.ModelAccess;
import dev.urva.spring.UrvaTransactionManager;
import dev.urva.spring.internal.bridge.SpringDataMongo;
import dev.urva.spring.internal.bridge.SpringDataSetup;
import dev.urva.spring.internal.bridge.SpringDataTransactions;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.context.ApplicationContext;
import org.springframework.transaction.CannotCreateTransactionException;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionExecution;
import org.springframework.transaction.TransactionExecutionListener;
import org.springframework.transaction.support.AbstractPlatformTransactionManager;

/** Makes each ODM join the transactions of Spring Data's manager. */
public final class TransactionSetup implements BeanPostProcessor {
    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
        if (bean instanceof Odm odm && SpringDataMongo.IS_PRESENT) {
            Transactions transactions = ModelAccess.transactionsOf(odm);
            transactions.follow(new SpringDataTransactions(transactions.ownSessions()));
        }
        return bean;
    }

    public static PlatformTransactionManager managerFor(Odm odm, ApplicationContext context) {
        Transactions transactions = ModelAccess.transactionsOf(odm);
        AbstractPlatformTransactionManager manager = SpringDataSetup.in(context)
                .transactionManager(transactions.ownSessions())
                .orElseGet(() -> new UrvaTransactionManager(odm));
        // The application has not asked for this manager, so it must learn where the error comes from.
        manager.addListener(new TransactionExecutionListener() {
            @Override
            public void beforeBegin(TransactionExecution execution) {
                if (!transactions.areAvailableByNow()) {
                    throw new CannotCreateTransactionException(
                            "This server has no transactions, which "
                                    + (execution.getTransactionName().isEmpty()
                                            ? "a TransactionTemplate"
                                            : execution.getTransactionName())
                                    + " asks for. Use a replica set, or set urva.transactions=false to leave @Transactional without effect");
                }
            }
        });
        return manager;
    }
}
