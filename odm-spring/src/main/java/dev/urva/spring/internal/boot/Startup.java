package dev.urva.spring.internal.boot;

import com.mongodb.MongoException;
import dev.urva.error.UrvaException;
import dev.urva.mongo.Odm;
import dev.urva.mongo.internal.Insider;
import dev.urva.mongo.internal.read.Linker;
import dev.urva.mongo.internal.store.IndexGate;
import dev.urva.mongo.internal.store.Store;
import dev.urva.spring.internal.bridge.Callbacks;
import dev.urva.spring.internal.bridge.SpringDataMongo;
import dev.urva.spring.internal.error.SetupException;
import dev.urva.spring.internal.repository.ModelRepositoryFactoryBean;
import dev.urva.spring.internal.repository.Models;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.context.ConfigurableApplicationContext;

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
        Set<Store<?>> done = new LinkedHashSet<>();
        // A validator, or a reference, may bring in further models.
        for (boolean grew = true; grew; ) {
            validators.makeAll();
            grew = false;
            for (Odm odm : beans.getBeansOfType(Odm.class).values()) {
                for (Store<?> store : Insider.get().storesOf(odm)) {
                    if (done.add(store)) {
                        grew = true;
                        Linker.linksOf(store.basePlan)
                                .flatMap(link -> link.models().stream())
                                .forEach(target -> Models.derived(odm, target));
                    }
                }
            }
        }
        customizers.requireAllApplied(done);
        done.forEach(Startup::buildIndexes);
    }

    private static void buildIndexes(Store<?> store) {
        try {
            new IndexGate(store).await();
        } catch (MongoException | UrvaException | IllegalStateException e) {
            throw new SetupException(
                    "The indexes of " + store.name + " could not be built on `" + store.collectionName + "`", e);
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
