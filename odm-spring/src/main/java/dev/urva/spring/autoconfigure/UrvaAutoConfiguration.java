package dev.urva.spring.autoconfigure;

import dev.urva.mongo.Odm;
import dev.urva.spring.internal.boot.BeanSetup;
import dev.urva.spring.internal.boot.OdmSetup;
import dev.urva.spring.internal.boot.Startup;
import dev.urva.spring.internal.boot.TransactionSetup;
import dev.urva.spring.internal.boot.UrvaProperties;
import dev.urva.spring.internal.boot.Validators;
import dev.urva.spring.internal.web.ProblemResolver;
import dev.urva.spring.internal.web.UrvaJson;
import org.springframework.beans.factory.config.AutowireCapableBeanFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.mongodb.autoconfigure.MongoAutoConfiguration;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.data.web.PageableHandlerMethodArgumentResolver;
import org.springframework.data.web.config.EnableSpringDataWebSupport;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionManager;
import org.springframework.transaction.annotation.AbstractTransactionManagementConfiguration;
import org.springframework.transaction.annotation.EnableTransactionManagement;
import org.springframework.transaction.support.TransactionOperations;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.web.servlet.HandlerExceptionResolver;
import tools.jackson.databind.JacksonModule;

/** Provides an {@link Odm} on Boot's client, its models and repositories, transactions, JSON and problem responses. */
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
    Odm odm(ApplicationContext context, UrvaProperties properties, Validators validators) {
        return new OdmSetup(context, properties, validators).build();
    }

    @Bean
    Startup urvaStartup(ConfigurableListableBeanFactory beans, UrvaProperties properties, Validators validators) {
        return new Startup(beans, properties, validators);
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

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(JacksonModule.class)
    static class Json {
        @Bean
        JacksonModule urvaJson() {
            return new UrvaJson();
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(HandlerExceptionResolver.class)
    @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
    static class Web {
        @Bean
        @ConditionalOnBooleanProperty(name = "urva.problems", matchIfMissing = true)
        ProblemResolver urvaProblems() {
            return new ProblemResolver();
        }

        /** Lets a controller take a {@code Pageable}, where Boot's module for Spring Data is not there to do it. */
        @Configuration(proxyBeanMethods = false)
        @ConditionalOnMissingClass("org.springframework.boot.data.autoconfigure.web.DataWebAutoConfiguration")
        @ConditionalOnMissingBean(PageableHandlerMethodArgumentResolver.class)
        @EnableSpringDataWebSupport
        static class Paging {}
    }
}
