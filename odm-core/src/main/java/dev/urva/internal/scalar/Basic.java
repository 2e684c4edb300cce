package dev.urva.internal.scalar;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.text.Blanks;
import dev.urva.internal.text.Display;
import java.math.BigDecimal;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.temporal.Temporal;
import java.util.Date;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Pattern;
import org.bson.BsonBinary;
import org.bson.BsonBinarySubType;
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

    private static final Pattern UUID_TEXT = Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");

    private final String label;
    private final Class<?> javaType;

    /** The BSON type whose every value fits as it is. There is none where some, such as NaN, need checking. */
    public final @Nullable BsonType nativeType;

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
            case STRING -> toText(value);
            case NUMBER -> Numbers.toNumber(value);
            case INT32 -> Numbers.toInt(value);
            case INT64 -> Numbers.toLong(value);
            case DOUBLE -> Numbers.toDouble(value);
            case DECIMAL -> Numbers.toDecimal(value);
            case BOOLEAN -> toBoolean(value);
            case DATE -> Dates.toInstant(value);
            case OBJECT_ID -> toObjectId(value);
            case UUID -> toUuid(value);
            case BINARY -> toBinary(value);
        };
    }

    @Override
    public BsonValue toBson(Object value) {
        return requireNonNull(Bsons.wrap(value instanceof BigDecimal decimal ? new Decimal128(decimal) : value));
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

    private static String toText(Object value) {
        if (value instanceof String text) {
            return text;
        }
        if (value instanceof Enum<?> constant) {
            return constant.name();
        }
        if (value instanceof Double number) {
            return Display.number(number);
        }
        if (value instanceof BigDecimal number) {
            return Display.decimal(number);
        }
        if (value instanceof Date date) {
            return Dates.instantOf(date).toString();
        }
        if (value instanceof CharSequence
                || value instanceof Character
                || value instanceof Number
                || value instanceof Boolean
                || value instanceof ObjectId
                || value instanceof UUID
                || value instanceof Temporal
                || value instanceof URI) {
            return value.toString();
        }
        throw CastException.wrongType(value, "text");
    }

    private static Boolean toBoolean(Object value) {
        if (value instanceof Boolean flag) {
            return flag;
        }
        if (value instanceof Number number) {
            if (number.doubleValue() == 0 || number.doubleValue() == 1) {
                return number.doubleValue() == 1;
            }
            throw new CastException("of the numbers, only 0 and 1 are booleans");
        }
        if (!(value instanceof CharSequence text)) {
            throw CastException.wrongType(value, "a boolean");
        }
        return switch (Blanks.trim(text.toString()).toLowerCase(Locale.ROOT)) {
            case "true", "1", "yes", "on" -> true;
            case "false", "0", "no", "off" -> false;
            default -> throw new CastException("expected true, false, yes, no, on, off, 1 or 0");
        };
    }

    private static ObjectId toObjectId(Object value) {
        Object id = value instanceof Map<?, ?> map && map.get("_id") != null ? Bsons.plain(map.get("_id")) : value;
        if (id instanceof ObjectId objectId) {
            return objectId;
        }
        if (!(id instanceof CharSequence text)) {
            throw CastException.wrongType(value, "an ObjectId");
        }
        String hex = Blanks.trim(text.toString());
        if (!ObjectId.isValid(hex)) {
            throw new CastException("an ObjectId is 24 hexadecimal digits");
        }
        return new ObjectId(hex);
    }

    private static UUID toUuid(Object value) {
        if (value instanceof UUID uuid) {
            return uuid;
        }
        if (value instanceof Binary binary) {
            throw new CastException(
                    "a UUID is binary subtype 4, not " + binary.getType() + ", whose byte order is unknown");
        }
        if (!(value instanceof CharSequence text)) {
            throw CastException.wrongType(value, "a UUID");
        }
        String trimmed = Blanks.trim(text.toString());
        if (!UUID_TEXT.matcher(trimmed).matches()) {
            throw new CastException("a UUID is hexadecimal digits in groups of 8-4-4-4-12");
        }
        return java.util.UUID.fromString(trimmed);
    }

    private static Binary toBinary(Object value) {
        if (value instanceof Binary binary) {
            return binary;
        }
        if (value instanceof byte[] bytes) {
            return new Binary(bytes);
        }
        if (value instanceof UUID uuid) {
            return new Binary(BsonBinarySubType.UUID_STANDARD, new BsonBinary(uuid).getData());
        }
        if (value instanceof CharSequence text) {
            return new Binary(text.toString().getBytes(StandardCharsets.UTF_8));
        }
        throw CastException.wrongType(value, "bytes");
    }
}
