package dev.urva.spring.internal.boot;

import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoDatabase;
import dev.urva.mongo.Odm;
import dev.urva.mongo.Options;
import dev.urva.mongo.internal.spi.ModelAccess;
import dev.urva.spring.internal.bridge.SpringDataSetup;
import dev.urva.spring.internal.error.SetupException;
import dev.urva.spring.internal.mapping.MappingSettings;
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
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfigurationPackages;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.mongodb.autoconfigure.MongoConnectionDetails;
import org.springframework.boot.mongodb.autoconfigure.MongoProperties;
import org.springframework.context.ApplicationContext;
import org.springframework.data.auditing.DateTimeProvider;
import org.springframework.data.domain.AuditorAware;
import org.springframework.util.function.SingletonSupplier;

/** Makes the {@link Odm} from an application's properties and beans. */
public record OdmSetup(
        ApplicationContext context, UrvaProperties properties, Validators validators, Customizers customizers) {
    public Odm build() {
        SpringDataSetup springData = SpringDataSetup.in(context);
        MongoClient client = springData.client().orElseGet(() -> context.getBean(MongoClient.class));
        MongoDatabase database = springData.database().orElseGet(() -> client.getDatabase(databaseName()));
        Clock clock = bean(Clock.class).orElseGet(Clock::systemDefaultZone);
        MappingSettings mappingSettings = mappingSettings(springData);
        SpringDataSetup.Auditing auditing = springData.auditing();
        mappingSettings.setsDates = auditing.setsDates();
        mappingSettings.modifiesOnCreation = auditing.modifiesOnCreation();
        mappingSettings.auditor = auditorNamed(auditing.auditor());
        mappingSettings.clock = (auditing.time().isEmpty()
                        ? bean(DateTimeProvider.class)
                        : Optional.of(context.getBean(auditing.time(), DateTimeProvider.class)))
                .<Clock>map(provider -> new ProvidedClock(provider, mappingSettings.zone))
                .orElse(clock);
        Odm.Builder odm = Odm.builder(database)
                .client(client)
                .clock(mappingSettings.clock)
                .autoIndex(properties.isBuildIndexes())
                .checking(
                        switch (properties.getChecking()) {
                            case CAST_ONLY -> Options.castOnly();
                            case RUN_VALIDATORS -> Options.runValidators();
                            case ENFORCE_SCHEMA -> Options.enforceSchema();
                        });
        if (properties.getConventions() == UrvaProperties.Convention.SPRING_DATA) {
            odm.conventions(new SpringDialect(mappingSettings));
            if (ModelAccess.storesLegacyUuids(database.getCodecRegistry())) {
                odm.codec(database.getCodecRegistry().get(UUID.class));
            }
        }
        odm.eachClass(schema -> customizers.extend(schema.clock(clock).validatorFactory(validators::create)));
        customizers.finish(odm);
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

    private MappingSettings mappingSettings(SpringDataSetup springData) {
        MappingSettings mappingSettings = new MappingSettings();
        mappingSettings.resources = context;
        mappingSettings.packages = packagesOf(context, properties.getPackages());
        mappingSettings.conversions = springData.conversions().orElse(null);
        // Told to leave these types to the driver, Spring Data stores them in UTC.
        boolean usesUtc = mappingSettings.conversions != null
                && !mappingSettings.conversions.hasCustomWriteTarget(LocalDate.class);
        mappingSettings.zone =
                Objects.requireNonNullElse(properties.getTimeZone(), usesUtc ? ZoneOffset.UTC : mappingSettings.zone);
        mappingSettings.typeKey = Optional.ofNullable(properties.getTypeKey())
                .or(() -> springData.typeKey())
                .orElse(mappingSettings.typeKey);
        mappingSettings.aliases = springData.aliases().orElse(mappingSettings.aliases);
        String strategy = Binder.get(context.getEnvironment())
                .bind("spring.data.mongodb.field-naming-strategy", String.class)
                .orElse(null);
        mappingSettings.fieldNames = springData.fieldNames(strategy).orElse(mappingSettings.fieldNames);
        mappingSettings.replacesDotsInKeys = springData.replacesDotsInKeys();
        mappingSettings.messages = context;
        return mappingSettings;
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

    /** The bean is asked for on first use, as it may depend on a repository. */
    private @Nullable Supplier<Optional<?>> auditorNamed(String given) {
        List<String> all = List.of(context.getBeanNamesForType(AuditorAware.class, true, false));
        ConfigurableListableBeanFactory beans =
                (ConfigurableListableBeanFactory) context.getAutowireCapableBeanFactory();
        List<String> meant = !given.isEmpty()
                ? List.of(given)
                : all.size() < 2
                        ? all
                        : all.stream()
                                .filter(name -> beans.containsBeanDefinition(name)
                                        && beans.getBeanDefinition(name).isPrimary())
                                .toList();
        if (meant.size() != 1 && !all.isEmpty()) {
            throw new SetupException("Of the AuditorAware beans " + all + ", mark one @Primary");
        }
        Supplier<AuditorAware<?>> auditor =
                SingletonSupplier.of(() -> context.getBean(meant.get(0), AuditorAware.class));
        return meant.isEmpty() ? null : () -> auditor.get().getCurrentAuditor();
    }
}
