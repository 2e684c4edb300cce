package dev.urva.spring.internal.web;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.urva.document.Doc;
import dev.urva.document.Ref;
import dev.urva.error.UrvaException;
import dev.urva.internal.mapping.MappedPath;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.ScalarType;
import dev.urva.mongo.Page;
import dev.urva.mongo.internal.spi.ModelAccess;
import dev.urva.schema.Schema;
import dev.urva.schema.Strict;
import dev.urva.spring.internal.mapping.OmittedFields;
import dev.urva.spring.internal.mapping.ReferenceProxy;
import dev.urva.spring.internal.mapping.SpringAnnotations;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.bson.codecs.pojo.annotations.BsonId;
import org.bson.types.Binary;
import org.bson.types.Decimal128;
import org.bson.types.ObjectId;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.JsonParser;
import tools.jackson.core.util.JsonParserDelegate;
import tools.jackson.databind.BeanDescription;
import tools.jackson.databind.BeanProperty;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.KeyDeserializer;
import tools.jackson.databind.SerializationConfig;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.jsontype.TypeSerializer;
import tools.jackson.databind.module.SimpleModule;
import tools.jackson.databind.ser.BeanPropertyWriter;
import tools.jackson.databind.ser.ValueSerializerModifier;

/** Reads and writes Urva's types, and the driver's, as plain JSON. */
public final class UrvaJson extends SimpleModule {
    private static final long serialVersionUID = 1L;

    /** A document that is read from JSON has no model yet, and so takes any field. */
    private static final Schema OPEN =
            Schema.builder().withoutId().withoutVersionKey().strict(Strict.KEEP).build();

    /** How Jackson is to see a {@link Page}. */
    @SuppressWarnings("unused") // Jackson reads the annotations.
    private abstract static class PageShape<T> {
        @JsonCreator
        PageShape(@JsonProperty("items") List<T> items, @JsonProperty("next") @Nullable String next) {}

        @JsonProperty
        abstract List<T> items();

        @JsonProperty
        abstract Optional<String> next();
    }

    public UrvaJson() {
        super("urva");
        writeAs(ObjectId.class, ObjectId::toHexString);
        writeAs(Binary.class, Binary::getData);
        writeAs(
                Decimal128.class,
                decimal -> decimal.isFinite() ? new BigDecimal(decimal.toString()) : decimal.toString());
        writeAs(Doc.class, ModelAccess::shown);
        writeAs(ReferenceProxy.class, ReferenceProxy::urvaTarget);
        writeAs(Ref.class, ModelAccess::shown);
        readAs(ObjectId.class, value -> Basic.OBJECT_ID.cast(value));
        addDeserializer(Ref.class, new RefReader("id"));
        readAs(Doc.class, UrvaJson::docOf);
        addKeyDeserializer(ObjectId.class, new KeyDeserializer() {
            @Override
            public Object deserializeKey(String key, DeserializationContext context) {
                return ObjectId.isValid(key)
                        ? new ObjectId(key)
                        : context.handleWeirdKey(ObjectId.class, key, "expected 24 hexadecimal digits");
            }
        });
        setMixInAnnotation(Page.class, PageShape.class);
        setSerializerModifier(new Omitter());
    }

    /** Only writing is changed, so that a request can still give such a field. */
    private static final class Omitter extends ValueSerializerModifier {
        private static final long serialVersionUID = 1L;

        @Override
        public List<BeanPropertyWriter> changeProperties(
                SerializationConfig config, BeanDescription.Supplier bean, List<BeanPropertyWriter> properties) {
            properties.removeIf(property -> property.getMember() != null
                    && OmittedFields.has(
                            bean.getBeanClass(), property.getMember().getName()));
            return properties;
        }
    }

    /** A populated reference was written as its target, whose class says what its id is called. */
    private static final class RefReader extends ValueDeserializer<Ref<?>> {
        private final String idName;

        RefReader(String idName) {
            this.idName = idName;
        }

        @Override
        public RefReader createContextual(DeserializationContext context, @Nullable BeanProperty property) {
            List<String> marked = new ArrayList<>();
            ReflectionUtils.doWithFields(
                    context.getContextualType().containedTypeOrUnknown(0).getRawClass(),
                    field -> marked.add(field.getName()),
                    field -> SpringAnnotations.on(field).has(SpringAnnotations.ID)
                            || field.isAnnotationPresent(BsonId.class));
            return marked.isEmpty() ? this : new RefReader(marked.get(0));
        }

        @Override
        public Ref<?> deserialize(JsonParser json, DeserializationContext context) {
            Object value = context.readValue(json, Object.class);
            Object id = value instanceof Map<?, ?> target
                    ? target.get(target.containsKey(idName) ? idName : MappedPath.ID)
                    : value;
            return id == null || id instanceof Map || id instanceof Collection
                    ? context.reportInputMismatch(
                            Ref.class, "Cannot read Ref: expected an id, or an object that has one")
                    : Ref.to(id);
        }
    }

    @SuppressWarnings("unchecked") // The keys of a JSON object are text.
    private static Object docOf(Object value) {
        if (!(value instanceof Map)) {
            throw ScalarType.wrongType(value, "an object");
        }
        Doc doc = OPEN.newDocument((Map<String, ?>) value);
        doc.validateSync().throwIfInvalid();
        return doc;
    }

    private <T> void writeAs(Class<T> type, Function<T, Object> plain) {
        addSerializer(type, new ValueSerializer<T>() {
            @Override
            public void serialize(T value, JsonGenerator json, SerializationContext context) {
                context.writeValue(json, plain.apply(value));
            }

            @Override
            public void serializeWithType(
                    T value, JsonGenerator json, SerializationContext context, TypeSerializer unused) {
                serialize(value, json, context);
            }
        });
    }

    private <T> void readAs(Class<T> type, Function<Object, @Nullable Object> cast) {
        addDeserializer(type, new ValueDeserializer<T>() {
            @Override
            public @Nullable T deserialize(JsonParser json, DeserializationContext context) {
                JsonParser keepingScale = new JsonParserDelegate(json) {
                    @Override
                    public NumberTypeFP getNumberTypeFP() {
                        return isNaN() || ModelAccess.jsonNumber(getString()) instanceof Double
                                ? NumberTypeFP.DOUBLE64
                                : NumberTypeFP.BIG_DECIMAL;
                    }
                };
                try {
                    return type.cast(cast.apply(context.readValue(keepingScale, Object.class)));
                } catch (UrvaException | IllegalArgumentException e) {
                    return context.reportInputMismatch(
                            type, "Cannot read %s: %s", type.getSimpleName(), e.getMessage());
                }
            }
        });
    }
}
