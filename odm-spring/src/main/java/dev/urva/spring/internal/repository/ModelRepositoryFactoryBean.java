package dev.urva.spring.internal.repository;

import static java.util.Objects.requireNonNull;

import dev.urva.mongo.Model;
import dev.urva.spring.internal.bridge.Callbacks;
import dev.urva.spring.internal.bridge.SpringDataMongo;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationContextAware;
import org.springframework.data.repository.Repository;
import org.springframework.data.repository.core.RepositoryMetadata;
import org.springframework.data.repository.core.support.AbstractRepositoryMetadata;
import org.springframework.data.repository.core.support.RepositoryFactoryBeanSupport;
import org.springframework.data.repository.core.support.RepositoryFactorySupport;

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
        return factoryOf(requireNonNull(context), metadata.getDomainType(), metadata.getIdType());
    }

    private static <E> RepositoryFactorySupport factoryOf(ApplicationContext context, Class<E> type, Class<?> idType) {
        Model<E> model = new Models(context).of(type);
        return new ModelRepositoryFactory<>(
                model,
                idType,
                SpringDataMongo.IS_PRESENT
                        ? Callbacks.beforeConvert(context, type, Models.storeOf(model).collectionName)
                        : UnaryOperator.identity());
    }
}
