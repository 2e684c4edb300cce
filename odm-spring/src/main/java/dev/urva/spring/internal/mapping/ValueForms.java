package dev.urva.spring.internal.mapping;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.mapping.MappedPath;
import dev.urva.internal.mapping.Property;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.ScalarType;
import dev.urva.spring.internal.bridge.SpringDataMongo;
import java.math.BigInteger;
import java.util.Map;
import java.util.function.Function;
import org.bson.codecs.pojo.annotations.BsonRepresentation;
import org.jspecify.annotations.Nullable;

/** The stored forms of single values, where Spring Data's differ from Urva's. */
final class ValueForms {
    private static final Map<String, Basic> TARGETS = Map.of(
            "STRING",
            Basic.STRING,
            "INT32",
            Basic.INT32,
            "INT64",
            Basic.INT64,
            "DOUBLE",
            Basic.DOUBLE,
            "DECIMAL128",
            Basic.DECIMAL,
            "BOOLEAN",
            Basic.BOOLEAN,
            "DATE_TIME",
            Basic.DATE,
            "OBJECT_ID",
            Basic.OBJECT_ID,
            "BINARY",
            Basic.BINARY);

    private final Map<Class<?>, ScalarType> localTimes;
    private final @Nullable Conversions converted;

    ValueForms(MappingSettings mappingSettings) {
        localTimes = LocalTimes.in(mappingSettings.zone);
        converted = mappingSettings.conversions == null ? null : new Conversions(mappingSettings.conversions);
    }

    @Nullable
    ScalarType of(Class<?> type) {
        ScalarType usual = SpringDataMongo.isGeometry(type) ? Conversions.ofGeometry(type) : localTimes.get(type);
        ScalarType custom =
                converted == null ? null : converted.formOf(type, usual != null ? usual : ScalarType.of(type));
        return custom != null ? custom : usual;
    }

    /** Returns the form of a field's single values, whether it is Spring Data's or Urva's. */
    @Nullable
    ScalarType orUsual(Property field, Class<?> type) {
        ScalarType form = of(field, type);
        return form != null ? form : orUsual(type);
    }

    private @Nullable ScalarType orUsual(Class<?> type) {
        ScalarType form = of(type);
        return form != null ? form : ScalarType.of(type);
    }

    void requireUnconverted(Class<?> type) {
        if (converted != null && converted.handles(type)) {
            throw new IllegalArgumentException(
                    type.getSimpleName()
                            + " has a converter in MongoCustomConversions that Urva cannot use: it must be a field's value, and be converted both ways");
        }
    }

    void requireUnconverted(Class<?> owner, Property field) {
        if (converted != null && converted.convertsByItself(owner, field.name())) {
            throw SpringAnnotations.unsupported("A property converter", owner.getSimpleName() + "." + field.name());
        }
    }

    /** {@code type} is that of the field's single values. */
    @Nullable
    ScalarType of(Property field, Class<?> type) {

        SpringAnnotations annotations = SpringAnnotations.of(field);
        String target = annotations.text(SpringAnnotations.FIELD, "targetType");
        boolean isImplicit = target.isEmpty() || target.equals("IMPLICIT");
        if (field.storedName().equals(MappedPath.ID)
                && !field.type().has(BsonRepresentation.class)
                && (isImplicit ? !annotations.has(SpringAnnotations.MONGO_ID) : target.equals("OBJECT_ID"))) {
            return type == String.class ? ObjectIdForms.TEXT : type == BigInteger.class ? ObjectIdForms.NUMBER : null;
        }
        return isImplicit || target.equals("ARRAY") ? null : storedAs(type, target);
    }

    private @Nullable ScalarType storedAs(Class<?> type, String target) {
        ScalarType usual = orUsual(type);
        Basic wanted = TARGETS.get(target);
        Basic stored = usual == null ? null : usual.stored();
        if (wanted != null && wanted == stored) {
            return null;
        }
        if (type == String.class && wanted == Basic.OBJECT_ID) {
            return ScalarType.hexId();
        }
        ScalarType plain = ScalarType.of(type);
        if (plain != null && wanted != null && plain.stored() == wanted) {
            return plain;
        }
        if (plain == null || stored == null || wanted == null || !isLossless(stored, wanted)) {
            throw SpringAnnotations.unsupported("@Field(targetType = " + target + ")", "a " + type.getSimpleName());
        }
        Function<Object, Object> toStored =
                value -> requireNonNull(wanted.cast(wanted == Basic.STRING ? value.toString() : value));
        return new CustomForm(
                plain.label(),
                type,
                wanted,
                true,
                value -> {
                    Object cast = plain.cast(value);
                    return cast == null ? null : plain.cast(toStored.apply(cast));
                },
                value -> wanted.toBson(toStored.apply(value)));
    }

    /** A number that the other type cannot hold is refused when it is cast. */
    private static boolean isLossless(Basic from, Basic to) {
        return to == Basic.STRING
                ? from.isNumeric() || from == Basic.OBJECT_ID || from == Basic.UUID || from == Basic.BOOLEAN
                : from.isNumeric() && to.isNumeric();
    }
}
