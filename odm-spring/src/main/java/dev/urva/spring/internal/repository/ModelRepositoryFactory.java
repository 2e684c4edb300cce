package dev.urva.spring.internal.repository;

import com.mongodb.MongoException;
import dev.urva.error.UrvaException;
import dev.urva.mongo.Model;
import dev.urva.mongo.internal.spi.ModelAccess;
import dev.urva.spring.internal.error.SpringErrors;
import dev.urva.spring.internal.query.QueryMethods;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.data.repository.core.EntityInformation;
import org.springframework.data.repository.core.RepositoryInformation;
import org.springframework.data.repository.core.RepositoryMetadata;
import org.springframework.data.repository.core.support.RepositoryFactorySupport;
import org.springframework.data.repository.query.QueryLookupStrategy;
import org.springframework.data.repository.query.ValueExpressionDelegate;

/** Makes the proxy of one repository interface. */
final class ModelRepositoryFactory<T, ID> extends RepositoryFactorySupport {

    private final ModelEntityInformation<T, ID> entities;
    private final UnaryOperator<T> callbacks;

    ModelRepositoryFactory(Model<T> model, Class<ID> idType, UnaryOperator<T> callbacks) {

        this.entities = new ModelEntityInformation<>(new ModelAccess<>(model), idType);
        this.callbacks = callbacks;
        addRepositoryProxyPostProcessor((proxy, information) -> proxy.addAdvice((MethodInterceptor) this::translating));
    }

    private @Nullable Object translating(MethodInvocation call) throws Throwable {
        try {
            return call.proceed();
        } catch (UrvaException | MongoException e) {
            ModelAccess<T> access = entities.access();
            // odm.transaction tries again only for the driver's own exception.
            throw access.restartsTransaction(e) ? e : SpringErrors.translated(access.attributed(e));
        }
    }

    @Override
    public EntityInformation<?, ?> getEntityInformation(RepositoryMetadata metadata) {
        return entities;
    }

    @Override
    protected Object getTargetRepository(RepositoryInformation information) {
        return new ModelRepository<>(entities, callbacks, getProjectionFactory());
    }

    @Override
    protected Class<?> getRepositoryBaseClass(RepositoryMetadata metadata) {
        return ModelRepository.class;
    }

    @Override
    protected Optional<QueryLookupStrategy> getQueryLookupStrategy(
            QueryLookupStrategy.@Nullable Key key, ValueExpressionDelegate expressions) {
        return Optional.of(new QueryMethods(entities.access(), expressions));
    }
}
