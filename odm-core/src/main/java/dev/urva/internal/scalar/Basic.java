package dev.urva.internal.scalar;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.time.Instant;
import java.time.temporal.Temporal;
import java.util.Date;
import java.util.UUID;
import org.bson.BsonType;
import org.bson.BsonValue;
import org.bson.types.Binary;
import org.bson.types.Decimal128;
import org.bson.types.ObjectId;
import org.jspecify.annotations.Nullable;

/** The scalar types of a schema. One enum with switches keeps the hot calls monomorphic. */
public enum Basic implements ScalarType {
    STRING("String", String.class, BsonType.STRING),
    NUMBER("Number", Number.class, BsonType.INT32),
    INT32("Int32", Integer.class, BsonType.INT32),
    INT64("Int64", Long.class, BsonType.INT64),
    DOUBLE("Double", Double.class, BsonType.DOUBLE),
    DECIMAL("Decimal128", BigDecimal.class, null),
    BOOLEAN("Boolean", Boolean.class, BsonType.BOOLEAN),
    DATE("Date", Instant.class, BsonType.DATE_TIME),
    OBJECT_ID("ObjectId", ObjectId.class, BsonType.OBJECT_ID),
    UUID("UUID", java.util.UUID.class, null),
    BINARY("Binary", Binary.class, null);

    private final String label;
    private final Class<?> javaType;
    private final @Nullable BsonType nativeType;

    Basic(String label, Class<?> javaType, @Nullable BsonType nativeType) {
        this.nativeType = nativeType;
        this.label = label;
        this.javaType = javaType;
    }

    @Override
    public String label() {
        return label;
    }

    @Override
    public Class<?> javaType() {
        return javaType;
    }

    @Override
    public Basic stored() {
        return this;
    }

    public boolean isNumeric() {
        return Number.class.isAssignableFrom(javaType);
    }

    @Override
    public boolean adjustsOwnValues() {
        return this == NUMBER || this == DECIMAL || this == DATE;
    }

    /** Whether the value is of this type's family already, so that casting it is no coercion. */
    public boolean isKindOf(Object value) {
        return switch (this) {
            case STRING -> value instanceof CharSequence || value instanceof Enum<?>;
            case NUMBER, INT32, INT64, DOUBLE, DECIMAL -> value instanceof Number;
            case DATE -> value instanceof Temporal || value instanceof Date;
            case BINARY -> value instanceof Binary || value instanceof byte[];
            case BOOLEAN, OBJECT_ID, UUID -> javaType.isInstance(value);
        };
    }

    @Override
    public @Nullable Object cast(Object value) {
        return switch (this) {
            case STRING -> Casts.toText(value);
            case NUMBER -> Numbers.toNumber(value);
            case INT32 -> Numbers.toInt(value);
            case INT64 -> Numbers.toLong(value);
            case DOUBLE -> Numbers.toDouble(value);
            case DECIMAL -> Numbers.toDecimal(value);
            case BOOLEAN -> Casts.toBoolean(value);
            case DATE -> Dates.toInstant(value);
            case OBJECT_ID -> Casts.toObjectId(value);
            case UUID -> Casts.toUuid(value);
            case BINARY -> Casts.toBinary(value);
        };
    }

    @Override
    public BsonValue toBson(Object value) {
        return requireNonNull(Bsons.wrap(value instanceof BigDecimal decimal ? new Decimal128(decimal) : value));
    }

    /** The BSON type whose every value fits as it is. There is none where some, such as NaN, need checking. */
    public @Nullable BsonType nativeType() {
        return nativeType;
    }

    /** Whether this type itself stores values as that BSON type. */
    public boolean isStoredAs(BsonType type) {
        return switch (this) {
            case NUMBER -> type == BsonType.INT32 || type == BsonType.INT64 || type == BsonType.DOUBLE;
            case DECIMAL -> type == BsonType.DECIMAL128;
            case UUID, BINARY -> type == BsonType.BINARY;
            default -> type == nativeType;
        };
    }
}
