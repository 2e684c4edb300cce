package dev.urva.spring.internal.repository;

import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.mongo.Options;
import dev.urva.spring.SpringDataConventions;
import dev.urva.test.TestDatabase;
import java.util.function.UnaryOperator;
import org.springframework.data.repository.core.RepositoryMetadata;
import org.springframework.data.repository.core.support.AbstractRepositoryMetadata;
import org.springframework.data.repository.core.support.RepositoryFactorySupport;

/** Makes a repository with no application around it. */
final class Repositories {
    private Repositories() {}

    static Odm odmOf(TestDatabase test) {
        return test.odmBuilder()
                .checking(Options.enforceSchema())
                .conventions(SpringDataConventions.builder().build())
                .build();
    }

    static <R> R of(Odm odm, Class<R> repository) {
        RepositoryMetadata metadata = AbstractRepositoryMetadata.getMetadata(repository);
        return factoryOf(odm.model(metadata.getDomainType()), metadata.getIdType())
                .getRepository(repository);
    }

    private static <T> RepositoryFactorySupport factoryOf(Model<T> model, Class<?> idType) {
        return new ModelRepositoryFactory<>(model, idType, UnaryOperator.identity());
    }
}
