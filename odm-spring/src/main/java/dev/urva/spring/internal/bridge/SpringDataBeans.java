package dev.urva.spring.internal.bridge;

import com.mongodb.ClientSessionOptions;
import com.mongodb.ReadPreference;
import com.mongodb.TransactionOptions;
import com.mongodb.WriteConcern;
import com.mongodb.client.ClientSession;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoDatabase;
import dev.urva.spring.internal.error.SetupException;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.bson.Document;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.BeanUtils;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.data.convert.CustomConversions;
import org.springframework.data.mapping.model.FieldNamingStrategy;
import org.springframework.data.mongodb.MongoClusterCapable;
import org.springframework.data.mongodb.MongoDatabaseFactory;
import org.springframework.data.mongodb.MongoTransactionManager;
import org.springframework.data.mongodb.config.EnableMongoAuditing;
import org.springframework.data.mongodb.core.MongoTemplate;
import org.springframework.data.mongodb.core.convert.MappingMongoConverter;
import org.springframework.data.mongodb.core.convert.MongoCustomConversions;
import org.springframework.data.mongodb.core.mapping.MongoMappingContext;
import org.springframework.data.mongodb.core.mapping.MongoPersistentProperty;
import org.springframework.transaction.support.AbstractPlatformTransactionManager;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Reads the set-up from Spring Data MongoDB's beans. */
record SpringDataBeans(ListableBeanFactory beans) implements SpringDataSetup {
    /** Shows how classes and fields are named. */
    private record Sample(String twoWords) {}

    private static final Set<String> ROUTING = Set.of(
            "getMongoDatabase",
            "doGetMongoDatabase",
            "getDb",
            "doGetDatabase",
            "getCollectionName",
            "getCollection",
            "prepareCollection");

    /** The template that Spring Data's repositories use has the last word. */
    private Optional<MongoTemplate> template() {
        return Optional.ofNullable(
                beans.containsBean("mongoTemplate") && beans.getBean("mongoTemplate") instanceof MongoTemplate template
                        ? template
                        : null);
    }

    private Optional<MongoDatabaseFactory> factory() {
        return template().map(MongoTemplate::getMongoDatabaseFactory).or(() -> bean(MongoDatabaseFactory.class));
    }

    private Optional<MappingMongoConverter> converter() {
        return template()
                .map(template -> template.getConverter() instanceof MappingMongoConverter converter ? converter : null)
                .or(() -> bean(MappingMongoConverter.class));
    }

    private <B> Optional<B> bean(Class<B> type) {
        return Optional.ofNullable(beans.getBeanProvider(type).getIfUnique());
    }

    @Override
    public Optional<MongoDatabase> database() {
        Stream.concat(template().stream(), factory().stream())
                .flatMap(bean -> Stream.of(ReflectionUtils.getAllDeclaredMethods(bean.getClass())))
                .filter(method -> ROUTING.contains(method.getName())
                        && !method.getDeclaringClass().getName().startsWith("org.springframework."))
                .forEach(method -> {
                    throw new SetupException(
                            method.getDeclaringClass().getName() + "." + method.getName()
                                    + " may choose another database or collection on each call, but an Odm keeps to one. Declare the Odm bean yourself, for the repositories that need no such choice");
                });
        return factory()
                .map(MongoDatabaseFactory::getMongoDatabase)
                .map(database -> template()
                        .map(template -> withConcernsOf(template, database))
                        .orElse(database));
    }

    private static MongoDatabase withConcernsOf(MongoTemplate template, MongoDatabase database) {
        MongoDatabase reading =
                template.hasReadPreference() ? database.withReadPreference(template.getReadPreference()) : database;
        // It has no getter.
        return new DirectFieldAccessor(template).getPropertyValue("writeConcern") instanceof WriteConcern concern
                ? reading.withWriteConcern(concern)
                : reading;
    }

    @Override
    public Auditing auditing() {
        return Stream.of(beans.getBeanDefinitionNames())
                .map(name -> beans.findAnnotationOnBean(name, EnableMongoAuditing.class, false))
                .filter(Objects::nonNull)
                .findFirst()
                .map(given -> new Auditing(
                        given.auditorAwareRef(), given.dateTimeProviderRef(), given.setDates(), given.modifyOnCreate()))
                .orElseGet(SpringDataSetup.super::auditing);
    }

    @Override
    public boolean replacesDotsInKeys() {
        return converter()
                .map(converter -> new DirectFieldAccessor(converter).getPropertyValue("mapKeyDotReplacement"))
                .filter(replacement -> !replacement.equals("."))
                .isPresent();
    }

    @Override
    public Optional<MongoClient> client() {
        return factory()
                .map(factory -> factory instanceof MongoClusterCapable capable
                                && capable.getMongoCluster() instanceof MongoClient client
                        ? client
                        : null);
    }

    @Override
    public Optional<AbstractPlatformTransactionManager> transactionManager(Predicate<ClientSession> isOwn) {
        return factory()
                .filter(factory -> {
                    try (ClientSession session =
                            factory.getSession(ClientSessionOptions.builder().build())) {
                        return isOwn.test(session);
                    }
                })
                .map(factory -> new MongoTransactionManager(
                        factory,
                        TransactionOptions.builder()
                                .readPreference(ReadPreference.primary())
                                .build()));
    }

    @Override
    public Optional<CustomConversions> conversions() {
        return converter()
                .map(MappingMongoConverter::getCustomConversions)
                .or(() -> bean(MongoCustomConversions.class));
    }

    @Override
    public Optional<BiFunction<Class<?>, String, @Nullable String>> fieldNames(@Nullable String strategy) {
        return converter()
                .map(converter -> converter.getMappingContext() instanceof MongoMappingContext context ? context : null)
                .or(() -> bean(MongoMappingContext.class))
                .or(() -> Optional.ofNullable(strategy).map(SpringDataBeans::contextWith))
                .filter(context -> !"twoWords".equals(nameOf(context, Sample.class, "twoWords")))
                .map(context -> (owner, field) -> nameOf(context, owner, field));
    }

    private static MongoMappingContext contextWith(String strategy) {
        MongoMappingContext context = new MongoMappingContext();
        context.setFieldNamingStrategy(
                BeanUtils.instantiateClass(ClassUtils.resolveClassName(strategy, null), FieldNamingStrategy.class));
        context.setSimpleTypeHolder(SpringDataMongo.defaultConversions().getSimpleTypeHolder());
        return context;
    }

    private static @Nullable String nameOf(MongoMappingContext context, Class<?> owner, String field) {
        return Optional.ofNullable(context.getPersistentEntity(owner))
                .map(entity -> entity.getPersistentProperty(field))
                .map(MongoPersistentProperty::getFieldName)
                .orElse(null);
    }

    @Override
    public Optional<String> typeKey() {
        return converter()
                .map(converter -> typeOf(converter, Sample.class).keySet().stream()
                        .findFirst()
                        .orElse(""));
    }

    @Override
    public Optional<Function<Class<?>, @Nullable String>> aliases() {
        return converter()
                .filter(converter -> !typeOf(converter, Sample.class).containsValue(Sample.class.getName()))
                .map(converter -> type -> typeOf(converter, type).values().stream()
                        .findFirst()
                        .map(Object::toString)
                        .orElse(null));
    }

    private static Document typeOf(MappingMongoConverter converter, Class<?> type) {
        Document written = new Document();
        converter.getTypeMapper().writeType(type, written);
        return written;
    }
}
