package dev.urva.spring.internal.boot;

import dev.urva.mongo.Odm;
import dev.urva.mongo.internal.Insider;
import dev.urva.mongo.internal.session.Transactions;
import dev.urva.spring.UrvaTransactionManager;
import dev.urva.spring.internal.bridge.SpringDataBeans;
import dev.urva.spring.internal.bridge.SpringDataMongo;
import dev.urva.spring.internal.bridge.SpringDataTransactions;
import java.util.Optional;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.context.ApplicationContext;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.AbstractPlatformTransactionManager;

/** Makes each ODM join the transactions of Spring Data's manager. */
public final class TransactionSetup implements BeanPostProcessor {
    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
        if (bean instanceof Odm && SpringDataMongo.IS_PRESENT) {
            Transactions transactions = Insider.get().backendOf(bean).transactions();
            transactions.follow(new SpringDataTransactions(transactions.ownSessions()));
        }
        return bean;
    }

    public static PlatformTransactionManager managerFor(Odm odm, ApplicationContext context) {
        return (SpringDataMongo.IS_PRESENT
                        ? new SpringDataBeans(context).transactionManager()
                        : Optional.<AbstractPlatformTransactionManager>empty())
                .orElseGet(() -> new UrvaTransactionManager(odm));
    }
}
