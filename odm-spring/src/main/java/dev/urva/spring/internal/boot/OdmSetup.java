package dev.urva.spring.internal.boot;

import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoDatabase;
import dev.urva.mongo.Odm;
import dev.urva.mongo.Options;
import dev.urva.mongo.internal.driver.LegacyUuids;
import dev.urva.schema.ClassSchema;
import dev.urva.spring.OdmCustomizer;
import dev.urva.spring.SchemaCustomizer;
import dev.urva.spring.internal.bridge.Generics;
import dev.urva.spring.internal.bridge.SpringDataSetup;
import dev.urva.spring.internal.error.SetupException;
import dev.urva.spring.internal.mapping.Habits;
import dev.urva.spring.internal.mapping.SpringDialect;
import java.time.Clock;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfigurationPackages;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.mongodb.autoconfigure.MongoConnectionDetails;
import org.springframework.boot.mongodb.autoconfigure.MongoProperties;
import org.springframework.context.ApplicationContext;
import org.springframework.core.annotation.AnnotationAwareOrderComparator;
import org.springframework.data.auditing.DateTimeProvider;
import org.springframework.data.domain.AuditorAware;
import org.springframework.util.function.SingletonSupplier;

/** Makes the {@link Odm} from an application's properties and beans. */
public record OdmSetup(ApplicationContext context, UrvaProperties properties, Validators validators) {
    public Odm build() {
        SpringDataSetup springData = SpringDataSetup.in(context);
        MongoClient client = springData.client().orElseGet(() -> context.getBean(MongoClient.class));
        MongoDatabase database = client.getDatabase(springData.databaseName().orElseGet(this::databaseName));
        Clock clock = bean(Clock.class).orElseGet(Clock::systemUTC);
        Habits habits = habits(springData);
        habits.clock = bean(DateTimeProvider.class)
                .<Clock>map(provider -> new ProvidedClock(provider, habits.zone))
                .orElse(clock);
        Odm.Builder odm = Odm.builder(database)
                .client(client)
                .clock(habits.clock)
                .autoIndex(properties.isBuildIndexes())
                .checking(
                        switch (properties.getChecking()) {
                            case CAST_ONLY -> Options.castOnly();
                            case RUN_VALIDATORS -> Options.runValidators();
                            case ENFORCE_SCHEMA -> Options.enforceSchema();
                        });
        if (properties.isStrictMapping()) {
            odm.strictMapping();
        }
        if (properties.getConventions() == UrvaProperties.Convention.SPRING_DATA) {
            odm.conventions(new SpringDialect(habits));
            if (LegacyUuids.formOf(database.getCodecRegistry()) != null) {
                odm.codec(database.getCodecRegistry().get(UUID.class));
            }
        }
        odm.eachClass(schema -> customize(schema.clock(clock).validatorFactory(validators::create)));
        context.getBeanProvider(OdmCustomizer.class).orderedStream().forEach(customizer -> customizer.customize(odm));
        return odm.build();
    }

    private <B> Optional<B> bean(Class<B> type) {
        return Optional.ofNullable(context.getBeanProvider(type).getIfUnique());
    }

    private String databaseName() {
        return bean(MongoProperties.class)
                .map(MongoProperties::getDatabase)
                .or(() -> bean(MongoConnectionDetails.class)
                        .map(details -> details.getConnectionString().getDatabase()))
                .orElseThrow(() -> new SetupException(
                        "No database is named; put one in spring.mongodb.uri, or set spring.mongodb.database"));
    }

    private Habits habits(SpringDataSetup springData) {
        Habits habits = new Habits();
        habits.resources = context;
        habits.packages = packagesOf(context, properties.getPackages());
        habits.conversions = springData.conversions().orElse(null);
        // Told to leave these types to the driver, Spring Data stores them in UTC.
        boolean usesUtc = habits.conversions != null && !habits.conversions.hasCustomWriteTarget(LocalDate.class);
        habits.zone = Objects.requireNonNullElse(properties.getTimeZone(), usesUtc ? ZoneOffset.UTC : habits.zone);
        habits.typeKey = Optional.ofNullable(properties.getTypeKey())
                .or(() -> springData.typeKey())
                .orElse(habits.typeKey);
        habits.aliases = springData.aliases().orElse(habits.aliases);
        String strategy = Binder.get(context.getEnvironment())
                .bind("spring.data.mongodb.field-naming-strategy", String.class)
                .orElse(null);
        habits.fieldNames = springData.fieldNames(strategy).orElse(habits.fieldNames);
        if (context.getBeanNamesForType(AuditorAware.class, true, false).length > 0) {
            // It may depend on a repository.
            Supplier<AuditorAware<?>> auditor = SingletonSupplier.of(() -> context.getBean(AuditorAware.class));
            habits.auditor = () -> auditor.get().getCurrentAuditor();
        }
        return habits;
    }

    static List<String> packagesOf(BeanFactory beans, List<String> more) {
        return Stream.concat(
                        (AutoConfigurationPackages.has(beans)
                                        ? AutoConfigurationPackages.get(beans)
                                        : List.<String>of())
                                .stream(),
                        more.stream())
                .toList();
    }

    /** Only the customizers of this class are made, as the others may depend on its repository. */
    @SuppressWarnings("unchecked") // Each is for this class or a supertype.
    private <T> void customize(ClassSchema.Builder<T> schema) {
        ConfigurableListableBeanFactory beans =
                (ConfigurableListableBeanFactory) context.getAutowireCapableBeanFactory();
        Stream.of(beans.getBeanNamesForType(SchemaCustomizer.class, true, false))
                .filter(name ->
                        Generics.argumentOf(beans, name, SchemaCustomizer.class).isAssignableFrom(schema.type()))
                .map(name -> (SchemaCustomizer<T>) beans.getBean(name))
                .sorted(AnnotationAwareOrderComparator.INSTANCE)
                .forEach(customizer -> customizer.customize(schema));
    }
}
