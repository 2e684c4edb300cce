package dev.urva.spring.internal.bridge;

import com.mongodb.ReadPreference;
import com.mongodb.TransactionOptions;
import com.mongodb.client.MongoClient;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.bson.Document;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.BeanUtils;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.data.convert.CustomConversions;
import org.springframework.data.mapping.model.FieldNamingStrategy;
import org.springframework.data.mongodb.MongoClusterCapable;
import org.springframework.data.mongodb.MongoDatabaseFactory;
import org.springframework.data.mongodb.MongoTransactionManager;
import org.springframework.data.mongodb.core.convert.MappingMongoConverter;
import org.springframework.data.mongodb.core.convert.MongoCustomConversions;
import org.springframework.data.mongodb.core.mapping.MongoMappingContext;
import org.springframework.data.mongodb.core.mapping.MongoPersistentProperty;
import org.springframework.transaction.support.AbstractPlatformTransactionManager;
import org.springframework.util.ClassUtils;

/** Reads the set-up from Spring Data MongoDB's beans. */
record SpringDataBeans(ListableBeanFactory beans) implements SpringDataSetup {
    /** Shows how classes and fields are named. */
    private record Sample(String twoWords) {}

    private <B> Optional<B> bean(Class<B> type) {
        return Optional.ofNullable(beans.getBeanProvider(type).getIfUnique());
    }

    @Override
    public Optional<String> databaseName() {
        return bean(MongoDatabaseFactory.class)
                .map(factory -> factory.getMongoDatabase().getName());
    }

    @Override
    public Optional<MongoClient> client() {
        return bean(MongoDatabaseFactory.class)
                .map(factory -> factory instanceof MongoClusterCapable capable
                                && capable.getMongoCluster() instanceof MongoClient client
                        ? client
                        : null);
    }

    @Override
    public Optional<AbstractPlatformTransactionManager> transactionManager() {
        return bean(MongoDatabaseFactory.class)
                .map(factory -> new MongoTransactionManager(
                        factory,
                        TransactionOptions.builder()
                                .readPreference(ReadPreference.primary())
                                .build()));
    }

    @Override
    public Optional<CustomConversions> conversions() {
        return bean(MongoCustomConversions.class).map(CustomConversions.class::cast);
    }

    @Override
    public Optional<BiFunction<Class<?>, String, @Nullable String>> fieldNames(@Nullable String strategy) {
        return bean(MongoMappingContext.class)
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
        return bean(MappingMongoConverter.class)
                .map(converter -> typeOf(converter, Sample.class).keySet().stream()
                        .findFirst()
                        .orElse(""));
    }

    @Override
    public Optional<Function<Class<?>, @Nullable String>> aliases() {
        return bean(MappingMongoConverter.class)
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
