package dev.urva.spring.shop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.ConnectionString;
import com.mongodb.WriteConcern;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoDatabase;
import dev.urva.mongo.Model;
import dev.urva.mongo.Odm;
import dev.urva.schema.ClassSchema;
import dev.urva.spring.Apps;
import dev.urva.spring.SchemaCustomizer;
import dev.urva.spring.SpringDataConventions;
import dev.urva.test.TestDatabase;
import dev.urva.test.UrvaExtension;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Size;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.mongodb.autoconfigure.MongoConnectionDetails;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.MessageSource;
import org.springframework.context.annotation.Bean;
import org.springframework.context.support.StaticMessageSource;
import org.springframework.data.annotation.CreatedBy;
import org.springframework.data.annotation.CreatedDate;
import org.springframework.data.annotation.LastModifiedBy;
import org.springframework.data.domain.AuditorAware;
import org.springframework.data.mongodb.MongoDatabaseFactory;
import org.springframework.data.mongodb.config.EnableMongoAuditing;
import org.springframework.data.mongodb.core.MongoOperations;
import org.springframework.data.mongodb.core.MongoTemplate;
import org.springframework.data.mongodb.core.SimpleMongoClientDatabaseFactory;
import org.springframework.data.mongodb.core.convert.MappingMongoConverter;
import org.springframework.data.mongodb.core.convert.MongoCustomConversions;
import org.springframework.data.mongodb.core.convert.NoOpDbRefResolver;
import org.springframework.data.mongodb.core.mapping.MongoMappingContext;
import org.springframework.data.mongodb.repository.config.EnableMongoRepositories;
import org.springframework.data.mongodb.repository.query.MongoEntityInformation;
import org.springframework.data.mongodb.repository.support.SimpleMongoRepository;

/** What an application has set up for itself either holds, or stops start-up. */
@ExtendWith(UrvaExtension.class)
class OwnSetUpTest {
    @Retention(RetentionPolicy.RUNTIME)
    @interface Refused {
        String value();
    }

    record Labelled(String id, Map<String, String> labels) {}

    @Refused("getMongoDatabase may choose another database")
    static class Tenants {
        @Bean
        MongoDatabaseFactory factory(MongoConnectionDetails connection) {
            return new SimpleMongoClientDatabaseFactory(connection.getConnectionString()) {
                @Override
                public MongoDatabase getMongoDatabase() {
                    return getMongoDatabase("tenant");
                }
            };
        }

        @Bean
        MongoConnectionDetails connection(@Value("${spring.mongodb.uri}") String uri) {
            return () -> new ConnectionString(uri);
        }
    }

    static class SoftDeleting<T, I> extends SimpleMongoRepository<T, I> {
        SoftDeleting(MongoEntityInformation<T, I> information, MongoOperations operations) {
            super(information, operations);
        }
    }

    @Refused("SoftDeleting, which Urva does not use")
    @EnableMongoRepositories(repositoryBaseClass = SoftDeleting.class)
    static class OwnBase {}

    @Refused("the template `second`")
    @EnableMongoRepositories(mongoTemplateRef = "second")
    static class SecondTemplate {}

    @Refused("A property converter on Product.secret")
    static class Encrypting {
        @Bean
        MongoCustomConversions conversions() {
            return MongoCustomConversions.create(all -> all.configurePropertyConversions(
                    each -> each.registerConverter(Product.class, "secret", String.class)
                            .writing(text -> "!" + text)
                            .reading(text -> text.substring(1))));
        }
    }

    @Refused("dots in keys on the map Labelled.labels")
    static class Dotted {
        @Bean
        MappingMongoConverter converter(MongoMappingContext context) {
            MappingMongoConverter converter = new MappingMongoConverter(NoOpDbRefResolver.INSTANCE, context);
            converter.setMapKeyDotReplacement("#");
            return converter;
        }

        @Bean
        String needs(Model<Labelled> model) {
            return model.name();
        }
    }

    @Refused("[rules, urva.checking] would have no effect")
    static class OwnOdm {
        @Bean
        Odm own(MongoClient client, MongoConnectionDetails connection) {
            return Odm.builder(
                            client.getDatabase(connection.getConnectionString().getDatabase()))
                    .eachClass(schema -> schema.validatorFactory(type -> new Known.Check(null)))
                    .conventions(SpringDataConventions.builder().build())
                    .build();
        }

        @Bean
        SchemaCustomizer<Product> rules() {
            return schema -> {};
        }
    }

    @Refused("that also stores Part")
    static class Embedded {
        @Bean
        SchemaCustomizer<Product.Part> rules() {
            return schema -> {};
        }
    }

    @Refused("odm.schema")
    static class OwnSchema {
        @Bean
        Model<Product> model(Odm odm) {
            return odm.model(ClassSchema.builder(Product.class)
                    .conventions(SpringDataConventions.builder().build())
                    .validatorFactory(type -> new Known.Check(null))
                    .build());
        }

        @Bean
        SchemaCustomizer<Product> rules() {
            return schema -> {};
        }
    }

    @Refused("mark one @Primary")
    static class TwoAuditors {
        @Bean
        AuditorAware<String> first() {
            return () -> Optional.of("first");
        }

        @Bean
        AuditorAware<String> second() {
            return () -> Optional.of("second");
        }
    }

    static Stream<Class<?>> refused() {
        return Stream.of(OwnSetUpTest.class.getDeclaredClasses())
                .filter(type -> type.isAnnotationPresent(Refused.class));
    }

    @ParameterizedTest
    @MethodSource("refused")
    void whatCannotHoldIsNamed(Class<?> configuration, TestDatabase test) {
        assertThatThrownBy(() -> Apps.start(
                                test,
                                List.of(Shop.class, configuration),
                                "urva.checking=enforce-schema",
                                "logging.level.org.springframework.boot=off")
                        .close())
                .hasStackTraceContaining(
                        configuration.getAnnotation(Refused.class).value());
    }

    static class OwnTemplate {
        @Bean
        MongoTemplate mongoTemplate(MongoClient client, @Value("${elsewhere}") String database) {
            MongoTemplate template = new MongoTemplate(client, database);
            template.setWriteConcern(WriteConcern.W1);
            return template;
        }
    }

    @Test
    void theTemplateOfTheRepositoriesNamesTheDatabase(TestDatabase test) {
        try (ConfigurableApplicationContext app = Apps.start(
                test,
                List.of(Shop.class, OwnTemplate.class),
                "spring.mongodb.database=unused",
                "elsewhere=" + test.database().getName())) {
            app.getBean(Products.class).save(Product.of("tea"));
            assertThat(app.getBean(Odm.class).database().getWriteConcern()).isEqualTo(WriteConcern.W1);
        }
        assertThat(Apps.stored(test.database(), "product")).hasSize(1);
    }

    record Signed(
            @Size(max = 24) String id,
            @NotNull(message = "{shop.name}") String name,
            @CreatedDate Instant made,
            @CreatedBy String maker,
            @LastModifiedBy String editor) {}

    @EnableMongoAuditing(auditorAwareRef = "second", setDates = false, modifyOnCreate = false)
    static class Chosen extends TwoAuditors {
        @Bean
        MessageSource messageSource() {
            StaticMessageSource messages = new StaticMessageSource();
            messages.setUseCodeAsDefaultMessage(true);
            messages.addMessage("shop.name", Locale.ROOT, "needs a name");
            return messages;
        }
    }

    @Test
    void theAttributesOfAuditingAndTheMessageSourceHold(TestDatabase test) {
        try (ConfigurableApplicationContext app = Apps.start(test, List.of(Shop.class, Chosen.class))) {
            Model<Signed> model = app.getBean(Odm.class).model(Signed.class);
            assertThat(model.save(new Signed(null, "a", null, "forged", null)))
                    .extracting(Signed::made, Signed::maker, Signed::editor)
                    .containsExactly(null, "second", null);
            assertThatThrownBy(() -> model.save(new Signed("x".repeat(25), null, null, null, null)))
                    .hasMessageContainingAll("name: needs a name", "size must be");
        }
    }
}
