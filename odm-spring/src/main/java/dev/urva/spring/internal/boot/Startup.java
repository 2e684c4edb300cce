package dev.urva.spring.internal.boot;

import com.mongodb.MongoException;
import dev.urva.error.UrvaException;
import dev.urva.mongo.Odm;
import dev.urva.mongo.internal.Insider;
import dev.urva.mongo.internal.driver.IndexGate;
import dev.urva.mongo.internal.driver.Store;
import dev.urva.mongo.internal.read.Linker;
import dev.urva.spring.UrvaRepository;
import dev.urva.spring.internal.bridge.Callbacks;
import dev.urva.spring.internal.bridge.SpringDataMongo;
import dev.urva.spring.internal.error.SetupException;
import dev.urva.spring.internal.repository.Models;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;

/** Finishes the models once all beans are there, and stops the application if one cannot keep its promises. */
public record Startup(ConfigurableListableBeanFactory beans, UrvaProperties properties, Validators validators)
        implements SmartInitializingSingleton {
    @Override
    public void afterSingletonsInstantiated() {
        for (String name : beans.getBeanNamesForType(UrvaRepository.class)) {
            requireCallbacksRun(name, (UrvaRepository<?, ?>) beans.getBean(name));
        }
        Set<Store<?>> done = new HashSet<>();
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
                        buildIndexes(store);
                    }
                }
            }
        }
    }

    private static void buildIndexes(Store<?> store) {
        try {
            new IndexGate(store).await();
        } catch (MongoException | UrvaException | IllegalStateException e) {
            throw new SetupException(
                    "The indexes of " + store.name + " could not be built on `" + store.collectionName + "`", e);
        }
    }

    private void requireCallbacksRun(String name, UrvaRepository<?, ?> repository) {
        List<String> silent = !SpringDataMongo.IS_PRESENT
                ? List.of()
                : Callbacks.notRunFor(beans, Insider.get().storeOf(repository.model()).type).stream()
                        .filter(bean -> !properties.getIgnoredCallbacks().contains(bean))
                        .toList();
        if (!silent.isEmpty()) {
            throw new SetupException(
                    "The beans " + silent + " would not run for `" + name
                            + "`: of Spring Data's callbacks and events, Urva runs only those before conversion."
                            + " Move the work to a hook in a SchemaCustomizer, and remove each bean or list it in urva.ignored-callbacks");
        }
    }
}
