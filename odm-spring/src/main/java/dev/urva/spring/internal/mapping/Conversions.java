package dev.urva.spring.internal.mapping;

import static java.util.Objects.requireNonNull;

import com.mongodb.MongoClientSettings;
import dev.urva.internal.mapping.MappedPath;
import dev.urva.internal.reflect.TypeUse;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.ScalarType;
import dev.urva.spring.internal.bridge.SpringDataMongo;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonValue;
import org.bson.Document;
import org.bson.codecs.Codec;
import org.bson.types.Binary;
import org.bson.types.Decimal128;
import org.jspecify.annotations.Nullable;
import org.springframework.core.convert.ConversionFailedException;
import org.springframework.core.convert.converter.Converter;
import org.springframework.core.convert.converter.ConverterFactory;
import org.springframework.core.convert.converter.GenericConverter;
import org.springframework.core.convert.support.GenericConversionService;
import org.springframework.data.convert.CustomConversions;
import org.springframework.data.convert.SimplePropertyValueConversions;
import org.springframework.data.convert.ValueConverterRegistry;
import org.springframework.util.function.SingletonSupplier;

/** Stores values through the converters that an application has registered with Spring Data. */
public final class Conversions {
    private static final List<Class<?>> SOURCES = List.of(
            String.class,
            Date.class,
            Integer.class,
            Long.class,
            Double.class,
            Boolean.class,
            Decimal128.class,
            Binary.class,
            Document.class);
    private static final Supplier<Conversions> BUILT_IN =
            SingletonSupplier.of(() -> new Conversions(SpringDataMongo.defaultConversions()));
    private static final Codec<Document> DOCUMENTS =
            MongoClientSettings.getDefaultCodecRegistry().get(Document.class);

    private final CustomConversions registered;
    private final GenericConversionService all = new GenericConversionService();

    /** Without Spring Data's own converters, whose work Urva does itself. */
    private final GenericConversionService custom = new GenericConversionService() {
        @Override
        public void addConverter(Converter<?, ?> converter) {
            if (isCustom(converter)) {
                super.addConverter(converter);
            }
        }

        @Override
        public void addConverterFactory(ConverterFactory<?, ?> factory) {
            if (isCustom(factory)) {
                super.addConverterFactory(factory);
            }
        }

        @Override
        public void addConverter(GenericConverter converter) {
            if (isCustom(converter)) {
                super.addConverter(converter);
            }
        }
    };

    Conversions(CustomConversions registered) {
        this.registered = registered;
        registered.registerConvertersIn(all);
        registered.registerConvertersIn(custom);
    }

    /** A converter from Spring Data's {@code ConverterBuilder} has a class of Spring Data's, but wraps the application's functions. */
    private static boolean isCustom(Object converter) {
        String name = converter.getClass().getName();
        return !name.startsWith("org.springframework.data.") || name.contains("ConverterBuilder");
    }

    public static ScalarType ofGeometry(Class<?> type) {
        return BUILT_IN.get().through(type, Document.class);
    }

    boolean handles(Class<?> type) {
        return targetOf(type) != null || isRead(type);
    }

    boolean convertsByItself(Class<?> owner, String field) {
        ValueConverterRegistry<?> registry =
                registered.getPropertyValueConversions() instanceof SimplePropertyValueConversions simple
                        ? simple.getValueConverterRegistry()
                        : null;
        return registry != null
                && TypeUse.lineage(owner).stream().anyMatch(type -> registry.containsConverterFor(type, field));
    }

    private @Nullable Class<?> targetOf(Class<?> type) {
        boolean isBigNumber = type == BigDecimal.class || type == BigInteger.class;
        return registered
                .getCustomWriteTarget(type)
                .filter(target ->
                        isBigNumber ? target == String.class || converts(type, target) : converts(type, target))
                .orElse(null);
    }

    private boolean isRead(Class<?> type) {
        return SOURCES.stream().anyMatch(source -> converts(source, type));
    }

    private boolean converts(Class<?> from, Class<?> to) {
        return !to.isAssignableFrom(from) && custom.canConvert(from, to);
    }

    /** Returns null if the type has no converter, or none that can be used. {@code usual} is its form without one. */
    @Nullable
    ScalarType formOf(Class<?> type, @Nullable ScalarType usual) {
        Class<?> target = targetOf(type);
        if (target != null) {
            return usual != null || isRead(type) ? through(type, target, usual) : null;
        }
        return usual == null || usual instanceof Basic || !isRead(type)
                ? null
                : new CustomForm(
                        usual.label(),
                        type,
                        usual.stored(),
                        usual.adjustsOwnValues(),
                        value -> read(custom, value, type, usual),
                        usual::toBson);
    }

    private ScalarType through(Class<?> type, Class<?> target) {
        return through(type, target, null);
    }

    private ScalarType through(Class<?> type, Class<?> target, @Nullable ScalarType usual) {
        ScalarType base = ScalarType.of(target);
        Function<Object, BsonValue> write = value -> {
            Object written = all.convert(value, target);
            return written == null
                    ? BsonNull.VALUE
                    : requireNonNull(Bsons.encode(DOCUMENTS, new Document("v", written))
                            .asDocument()
                            .get("v"));
        };
        boolean adjusts = base != null && base.adjustsOwnValues();
        Function<Object, @Nullable Object> cast = value -> {
            if (type.isInstance(value) && !adjusts) {
                return value;
            }
            Object given = type.isInstance(value) ? Bsons.plain(write.apply(value)) : value;
            // A value in the converter's own type comes first, and then one that another of them reads.
            Object stored = given == null || base == null || isOlderType(given, base, type) ? given : base.cast(given);
            return stored == null ? null : read(all, stored, type, usual);
        };
        return new CustomForm(type.getSimpleName(), type, base == null ? null : base.stored(), adjusts, cast, write);
    }

    private boolean isOlderType(Object value, ScalarType base, Class<?> type) {
        return !base.javaType().isInstance(value)
                && converts(asDriverGivesIt(value).getClass(), type);
    }

    private static @Nullable Object read(
            GenericConversionService service, Object value, Class<?> type, @Nullable ScalarType usual) {
        Object stored = type.isInstance(value) ? value : asDriverGivesIt(value);
        if (!type.isInstance(stored) && service.canConvert(stored.getClass(), type)) {
            try {
                return service.convert(stored, type);
            } catch (ConversionFailedException e) {
                // Its message would quote the value, which may be sensitive.
                throw e.getCause() instanceof RuntimeException cause
                        ? cause
                        : ScalarType.refusal("its converter failed");
            }
        }
        if (usual == null && !type.isInstance(value)) {
            throw ScalarType.wrongType(value, "what its converter reads");
        }
        return usual == null ? value : usual.cast(value);
    }

    private static Object asDriverGivesIt(Object value) {
        if (value instanceof Map || value instanceof BsonArray) {
            BsonValue tree = value instanceof BsonValue bson ? bson : MappedPath.ANY.toBson(value);
            return requireNonNull(
                    Bsons.decode(DOCUMENTS, new BsonDocument("v", tree)).get("v"));
        }
        return value instanceof Instant instant ? Date.from(instant) : value;
    }
}
