package dev.urva.spring.internal.repository;

import static java.util.Objects.requireNonNull;

import dev.urva.mongo.Model;
import dev.urva.spring.internal.bridge.Callbacks;
import dev.urva.spring.internal.bridge.SpringDataMongo;
import java.lang.reflect.Method;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationContextAware;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.data.repository.Repository;
import org.springframework.data.repository.core.RepositoryMetadata;
import org.springframework.data.repository.core.support.AbstractRepositoryMetadata;
import org.springframework.data.repository.core.support.RepositoryFactoryBeanSupport;
import org.springframework.data.repository.core.support.RepositoryFactorySupport;
import org.springframework.transaction.TransactionManager;
import org.springframework.transaction.annotation.AnnotationTransactionAttributeSource;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.interceptor.TransactionAttribute;
import org.springframework.transaction.interceptor.TransactionInterceptor;

/** The bean behind each repository. */
public final class ModelRepositoryFactoryBean<R extends Repository<T, ID>, T, ID>
        extends RepositoryFactoryBeanSupport<R, T, ID> implements ApplicationContextAware {
    private final Class<? extends R> repository;
    private @Nullable ApplicationContext context;

    public ModelRepositoryFactoryBean(Class<? extends R> repository) {
        super(repository);
        this.repository = repository;
    }

    @Override
    public void setApplicationContext(ApplicationContext given) {
        context = given;
    }

    @Override
    protected RepositoryFactorySupport createRepositoryFactory() {
        RepositoryMetadata metadata = AbstractRepositoryMetadata.getMetadata(repository);
        ApplicationContext beans = requireNonNull(context);
        RepositoryFactorySupport factory = factoryOf(beans, metadata.getDomainType(), metadata.getIdType());
        if (asksForTransactions() && beans.getBeanNamesForType(TransactionManager.class, true, false).length > 0) {
            TransactionInterceptor transactions = new TransactionInterceptor();
            transactions.setTransactionAttributeSource(new AnnotationTransactionAttributeSource() {
                @Override
                public @Nullable TransactionAttribute getTransactionAttribute(
                        Method method, @Nullable Class<?> target) {
                    return super.getTransactionAttribute(method, repository);
                }
            });
            transactions.setBeanFactory(beans);
            factory.addRepositoryProxyPostProcessor((proxy, information) -> proxy.addAdvice(transactions));
        }
        return factory;
    }

    /** Spring does not advise a repository's proxy by itself. */
    private boolean asksForTransactions() {
        return Stream.concat(Stream.of(repository), Stream.of(repository.getMethods()))
                .anyMatch(element -> AnnotatedElementUtils.hasAnnotation(element, Transactional.class));
    }

    private static <E> RepositoryFactorySupport factoryOf(ApplicationContext context, Class<E> type, Class<?> idType) {
        Model<E> model = new Models(context).of(type);
        return new ModelRepositoryFactory<>(
                model,
                idType,
                SpringDataMongo.IS_PRESENT
                        ? Callbacks.beforeConvert(context, type, Models.collectionOf(model))
                        : UnaryOperator.identity());
    }
}
