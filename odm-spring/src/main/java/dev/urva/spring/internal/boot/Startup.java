package dev.urva.spring.internal.boot;

import com.mongodb.MongoException;
import dev.urva.error.UrvaException;
import dev.urva.internal.mapping.MappedPath;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.mongo.internal.spi.ModelAccess;
import dev.urva.spring.internal.bridge.Callbacks;
import dev.urva.spring.internal.bridge.SpringDataMongo;
import dev.urva.spring.internal.error.SetupException;
import dev.urva.spring.internal.repository.ModelRepositoryFactoryBean;
import dev.urva.spring.internal.repository.Models;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.ResolvableType;

/** Finishes the models once all beans are there, and stops the application if one cannot keep its promises. */
public record Startup(
        ConfigurableApplicationContext beans, UrvaProperties properties, Validators validators, Customizers customizers)
        implements SmartInitializingSingleton {
    @Override
    public void afterSingletonsInstantiated() {
        for (ModelRepositoryFactoryBean<?, ?, ?> repository :
                beans.getBeansOfType(ModelRepositoryFactoryBean.class).values()) {
            requireCallbacksRun(
                    repository.getObjectType(),
                    repository.getRepositoryInformation().getDomainType());
        }
        Map<Model<?>, ModelAccess<?>> done = new LinkedHashMap<>();
        // A validator, or a reference, may bring in further models.
        for (boolean grew = true; grew; ) {
            validators.makeAll();
            grew = false;
            for (Odm odm : beans.getBeansOfType(Odm.class).values()) {
                for (ModelAccess<?> access : ModelAccess.modelsOf(odm)) {
                    if (done.putIfAbsent(access.model(), access) == null) {
                        grew = true;
                        access.base()
                                .reachable()
                                .map(MappedPath::link)
                                .filter(Objects::nonNull)
                                .flatMap(link -> link.models().stream())
                                .forEach(target -> makeModel(odm, target));
                    }
                }
            }
        }
        customizers.requireAllApplied(done.values());
        done.values().forEach(Startup::buildIndexes);
    }

    /** References go to the first model of a class, so a lazy bean of the application's own is made before one is derived. */
    private void makeModel(Odm odm, Class<?> type) {
        Stream.of(beans.getBeanNamesForType(ResolvableType.forClassWithGenerics(Model.class, type)))
                .forEach(beans::getBean);
        Models.derived(odm, type);
    }

    private static void buildIndexes(ModelAccess<?> access) {
        try {
            access.awaitIndexes();
        } catch (MongoException | UrvaException | IllegalStateException e) {
            throw new SetupException(
                    "The indexes of " + access.model().name() + " could not be built on `"
                            + Models.collectionOf(access.model()) + "`",
                    e);
        }
    }

    private void requireCallbacksRun(Class<?> repository, Class<?> entity) {
        List<String> silent = !SpringDataMongo.IS_PRESENT
                ? List.of()
                : Callbacks.notRunFor(beans, entity).stream()
                        .filter(bean -> !properties.getIgnoredCallbacks().contains(bean))
                        .toList();
        if (!silent.isEmpty()) {
            throw new SetupException(
                    silent + " would not run for " + repository.getSimpleName()
                            + ": of Spring Data's callbacks and events, Urva runs only those before conversion."
                            + " Move the work to a hook in a SchemaCustomizer, and remove each or list it in urva.ignored-callbacks");
        }
    }
}
