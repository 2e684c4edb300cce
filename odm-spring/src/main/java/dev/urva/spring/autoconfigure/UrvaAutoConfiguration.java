package dev.urva.spring.autoconfigure;

import dev.urva.mongo.Odm;
import dev.urva.spring.internal.boot.BeanSetup;
import dev.urva.spring.internal.boot.Customizers;
import dev.urva.spring.internal.boot.OdmSetup;
import dev.urva.spring.internal.boot.Startup;
import dev.urva.spring.internal.boot.TransactionSetup;
import dev.urva.spring.internal.boot.UrvaProperties;
import dev.urva.spring.internal.boot.Validators;
import org.springframework.beans.factory.config.AutowireCapableBeanFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingClass;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.mongodb.autoconfigure.MongoAutoConfiguration;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.env.Environment;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionManager;
import org.springframework.transaction.annotation.AbstractTransactionManagementConfiguration;
import org.springframework.transaction.annotation.EnableTransactionManagement;
import org.springframework.transaction.support.TransactionOperations;
import org.springframework.transaction.support.TransactionTemplate;

/** Provides an {@link Odm} on Boot's client, its models and repositories, and transactions. */
@AutoConfiguration(
        after = MongoAutoConfiguration.class,
        afterName = {
            "org.springframework.boot.data.mongodb.autoconfigure.DataMongoAutoConfiguration",
            "org.springframework.boot.hibernate.autoconfigure.HibernateJpaAutoConfiguration",
            "org.springframework.boot.jdbc.autoconfigure.DataSourceTransactionManagerAutoConfiguration"
        },
        beforeName = "org.springframework.boot.transaction.autoconfigure.TransactionAutoConfiguration")
@EnableConfigurationProperties(UrvaProperties.class)
public final class UrvaAutoConfiguration {
    UrvaAutoConfiguration() {}

    @Bean
    static BeanSetup urvaBeanSetup(ApplicationContext context) {
        return new BeanSetup(context);
    }

    @Bean
    static TransactionSetup urvaTransactionSetup() {
        return new TransactionSetup();
    }

    @Bean
    Validators urvaValidators(AutowireCapableBeanFactory beans) {
        return new Validators(beans);
    }

    @Bean
    @ConditionalOnMissingBean
    Odm odm(ApplicationContext context, UrvaProperties properties, Validators validators, Customizers customizers) {
        return new OdmSetup(context, properties, validators, customizers).build();
    }

    @Bean
    Customizers urvaCustomizers(ConfigurableListableBeanFactory beans, Environment environment) {
        return new Customizers(beans, environment);
    }

    @Bean
    Startup urvaStartup(
            ConfigurableApplicationContext context,
            UrvaProperties properties,
            Validators validators,
            Customizers customizers) {
        return new Startup(context, properties, validators, customizers);
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnBooleanProperty(name = "urva.transactions", matchIfMissing = true)
    static class Transactions {
        @Bean
        @ConditionalOnMissingBean(TransactionManager.class)
        PlatformTransactionManager transactionManager(Odm odm, ApplicationContext context) {
            return TransactionSetup.managerFor(odm, context);
        }

        /** What Boot's module for transactions does, where the application lacks that. */
        @Configuration(proxyBeanMethods = false)
        @ConditionalOnMissingClass("org.springframework.boot.transaction.autoconfigure.TransactionAutoConfiguration")
        static class Support {
            @Bean
            @ConditionalOnMissingBean(TransactionOperations.class)
            @Lazy
            TransactionTemplate transactionTemplate(PlatformTransactionManager manager) {
                return new TransactionTemplate(manager);
            }

            @Configuration(proxyBeanMethods = false)
            @ConditionalOnMissingBean(AbstractTransactionManagementConfiguration.class)
            @EnableTransactionManagement
            static class Annotations {}
        }
    }
}
