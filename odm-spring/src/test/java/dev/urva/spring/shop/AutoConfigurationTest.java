package dev.urva.spring.shop;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import de.bwaldvogel.mongo.MongoServer;
import de.bwaldvogel.mongo.ServerVersion;
import de.bwaldvogel.mongo.backend.memory.MemoryBackend;
import dev.urva.error.ValidationException;
import dev.urva.hook.Event;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.spring.Apps;
import dev.urva.spring.SchemaCustomizer;
import dev.urva.spring.elsewhere.Depots;
import dev.urva.spring.internal.boot.SetupFailureAnalyzer;
import dev.urva.spring.internal.boot.UrvaProperties;
import dev.urva.test.TestDatabase;
import dev.urva.test.UrvaExtension;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;
import org.springframework.context.event.EventListener;
import org.springframework.data.mapping.model.SnakeCaseFieldNamingStrategy;
import org.springframework.data.mongodb.core.MongoTemplate;
import org.springframework.data.mongodb.core.convert.DefaultMongoTypeMapper;
import org.springframework.data.mongodb.core.convert.MappingMongoConverter;
import org.springframework.data.mongodb.core.convert.NoOpDbRefResolver;
import org.springframework.data.mongodb.core.index.Indexed;
import org.springframework.data.mongodb.core.mapping.MongoMappingContext;
import org.springframework.data.mongodb.core.mapping.event.AfterDeleteEvent;
import org.springframework.data.mongodb.core.mapping.event.AfterSaveCallback;
import org.springframework.data.mongodb.core.mapping.event.AfterSaveEvent;
import org.springframework.data.mongodb.core.mapping.event.BeforeConvertCallback;
import org.springframework.data.mongodb.core.mapping.event.BeforeConvertEvent;
import org.springframework.transaction.CannotCreateTransactionException;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

@ExtendWith(UrvaExtension.class)
class AutoConfigurationTest {
    record Supplier(String id, @Indexed String name) {}

    record Unmappable(String id, Thread worker) {}

    static class Injected {
        @Autowired
        @Lazy
        Model<Supplier> suppliers;

        @Autowired
        ObjectProvider<Model<Product>> products;
    }

    private static ConfigurableApplicationContext start(TestDatabase test, Class<?> more, String... properties) {
        return Apps.start(test, List.of(Shop.class, more), properties);
    }

    private static Throwable failureOf(TestDatabase test, Class<?> more, String... properties) {
        Throwable thrown = catchThrowable(() -> start(
                        test,
                        more,
                        Stream.concat(Stream.of(properties), Stream.of("logging.level.org.springframework.boot=off"))
                                .toArray(String[]::new))
                .close());
        return requireNonNull(new SetupFailureAnalyzer().analyze(requireNonNull(thrown, "It started")))
                .getCause();
    }

    @ParameterizedTest
    @ValueSource(strings = {"beside=Spring Data", Shop.WITHOUT_SPRING_DATA})
    void repositoriesModelsAndIndexesNeedNoSetUp(String setUp, TestDatabase test) {
        try (ConfigurableApplicationContext app = start(test, Injected.class, setUp)) {
            assertThat(test.database().getCollection("product").listIndexes()).hasSize(3);
            assertThat(test.database().getCollection("supplier").listIndexes()).hasSize(2);
            Products products = app.getBean(Products.class);
            assertThat(app.getBean(Injected.class).products.getObject()).isSameAs(products.model());
            Product tea = products.save(Product.of("tea"));
            assertThatThrownBy(() -> products.sell(tea.id, 1)).isInstanceOf(ValidationException.class);
            Product next = Product.of("green tea");
            next.replaces = "coffee";
            assertThatThrownBy(() -> products.save(next)).hasMessageContaining("is no product");
            next.replaces = "tea";
            assertThat(products.save(next).id).isNotNull();
        }
    }

    @Test
    void propertiesChangeTheDefaults(TestDatabase test) {
        try (ConfigurableApplicationContext app = start(
                test,
                Injected.class,
                "urva.checking=cast-only",
                "urva.build-indexes=false",
                "urva.type-key=kind",
                "urva.transactions=false")) {
            Products products = app.getBean(Products.class);
            products.sell(products.save(Product.of("tea")).id, 1);
            assertThat(Apps.stored(test.database(), "product").get(0))
                    .containsEntry("unitsLeft", new BsonInt32(-1))
                    .containsKey("kind");
            assertThat(test.database().getCollection("product").listIndexes()).hasSize(1);
            assertThat(app.getBeansOfType(PlatformTransactionManager.class)).isEmpty();
        }
        assertThatThrownBy(() -> start(
                        test, Injected.class, "urva.conventions=urva", "logging.level.org.springframework.boot=off"))
                .hasStackTraceContaining("declares what Urva does not act on");
    }

    @Test
    void eachPropertyIsDescribedForIdes() throws IOException {
        BsonDocument metadata = BsonDocument.parse(
                Files.readString(Path.of("target/classes/META-INF/spring-configuration-metadata.json")));
        assertThat(metadata.getArray("properties"))
                .hasSameSizeAs(UrvaProperties.class.getDeclaredFields())
                .allSatisfy(property -> assertThat(property.asDocument()).containsKey("description"));
    }

    static class Untyped {
        @Bean
        MappingMongoConverter converter(MongoMappingContext context) {
            MappingMongoConverter converter = new MappingMongoConverter(NoOpDbRefResolver.INSTANCE, context);
            converter.setTypeMapper(new DefaultMongoTypeMapper(null));
            return converter;
        }
    }

    @Test
    void springDatasOwnSettingsHold(TestDatabase test) {
        try (ConfigurableApplicationContext app = start(
                test,
                Untyped.class,
                "spring.data.mongodb.field-naming-strategy=" + SnakeCaseFieldNamingStrategy.class.getName())) {
            app.getBean(Products.class).save(Product.of("tea"));
            app.getBean(MongoTemplate.class).save(Product.of("jam"));
        }
        assertThat(Apps.stored(test.database(), "product"))
                .hasSize(2)
                .allSatisfy(stored -> assertThat(stored).containsOnlyKeys("_id", "sku", "units_left", "version"));
    }

    static class Hooked {
        final List<String> heard = new ArrayList<>();

        @Bean
        BeforeConvertCallback<Product> numbering(ObjectProvider<Products> products) {
            return (product, collection) -> {
                product.id =
                        product.id == null ? collection + products.getObject().count() : product.id;
                product.stockCode = product.stockCode.strip();
                return product;
            };
        }

        @Bean
        BeforeConvertCallback<Supplier> unrelated() {
            return (supplier, collection) -> {
                throw new AssertionError();
            };
        }

        @Bean
        SchemaCustomizer<Product> hook() {
            return schema -> schema.post(Event.SAVE, product -> heard.add("saved " + product.stockCode));
        }

        @EventListener
        void listen(BeforeConvertEvent<?> event) {
            heard.add("event");
        }
    }

    @Test
    void callbacksAndHooksRun(TestDatabase test) {
        try (ConfigurableApplicationContext app = start(test, Hooked.class)) {
            Products products = app.getBean(Products.class);
            products.saveAll(List.of(Product.of(" tea ")));
            products.patch("product0", Map.of("stockCode", " jam "));
            assertThat(app.getBean(Hooked.class).heard).containsExactly("event", "saved tea", "event", "saved jam");
        }
    }

    static class OwnModel {
        @Bean
        Model<Product> wares(Odm odm) {
            return odm.model(odm.schema(Product.class).collection("wares").build());
        }
    }

    @Test
    void aModelBeanIsTheRepositorysModel(TestDatabase test) {
        try (ConfigurableApplicationContext app = start(test, OwnModel.class)) {
            app.getBean(Products.class).save(Product.of("tea"));
        }
        assertThat(Apps.stored(test.database(), "wares")).hasSize(1);
    }

    static class Afterwards {
        @Bean
        ApplicationListener<AfterSaveEvent<?>> hearing() {
            return event -> {};
        }

        @EventListener
        void listen(AfterDeleteEvent<Product> event) {}

        @Bean
        AfterSaveCallback<Product> mailing() {
            return (product, document, collection) -> product;
        }

        @Bean
        AfterSaveCallback<Supplier> unrelated() {
            return (supplier, document, collection) -> supplier;
        }
    }

    @Test
    void aCallbackThatWouldNotRunStopsStartUp(TestDatabase test) {
        assertThat(failureOf(test, Afterwards.class))
                .hasMessageContaining("[mailing, hearing, Afterwards.listen] would not run for Products");
        start(test, Afterwards.class, "urva.ignored-callbacks=mailing,hearing,Afterwards.listen")
                .close();
    }

    @Test
    void soDoesAFailedIndex(TestDatabase test) {
        test.database()
                .getCollection("product")
                .insertMany(List.of(new org.bson.Document("sku", "tea"), new org.bson.Document("sku", "tea")));
        assertThat(failureOf(test, Injected.class)).hasMessageContainingAll("indexes of Product", "duplicate key");
    }

    record NeedsUnmappable(Model<Unmappable> model) {}

    @Test
    void andAnUnmappableClass(TestDatabase test) {
        assertThat(failureOf(test, NeedsUnmappable.class))
                .hasMessageContainingAll("Unmappable.worker", "no stored form");
    }

    @ParameterizedTest
    @ValueSource(strings = {"beside=Spring Data", Shop.WITHOUT_SPRING_DATA})
    void aServerWithoutTransactionsIsNamedAsTheCause(String setUp, TestDatabase test) {
        MongoServer embedded = new MongoServer(new MemoryBackend().version(ServerVersion.MONGO_5_0));
        embedded.bind("127.0.0.1", 0);
        try (ConfigurableApplicationContext app =
                start(test, Injected.class, setUp, "spring.mongodb.uri=" + embedded.getConnectionString() + "/shop")) {
            assertThatThrownBy(() -> app.getBean(TransactionTemplate.class).execute(status -> 1))
                    .isInstanceOf(CannotCreateTransactionException.class)
                    .hasMessageContaining("urva.transactions=false");
        } finally {
            embedded.shutdownNow();
        }
    }

    static class StandingIn {
        @Bean
        Products mock() {
            return (Products) Proxy.newProxyInstance(
                    getClass().getClassLoader(),
                    new Class<?>[] {Products.class},
                    (proxy, method, arguments) -> method.getName().equals("hashCode") ? 1 : null);
        }
    }

    @Test
    void aMockOfARepositoryIsLeftAlone(TestDatabase test) {
        try (ConfigurableApplicationContext app = start(test, StandingIn.class)) {
            assertThat(app.getBean("mock", Products.class).model()).isNull();
        }
    }

    @Test
    void furtherPackagesAreSearched(TestDatabase test) {
        try (ConfigurableApplicationContext app =
                start(test, Injected.class, "urva.packages=dev.urva.spring.elsewhere")) {
            assertThat(app.getBean(Depots.class).count()).isZero();
        }
    }
}
