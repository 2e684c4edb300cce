package dev.urva.internal.scalar;

import dev.urva.internal.text.Blanks;
import dev.urva.internal.text.Display;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.time.temporal.Temporal;
import java.util.Date;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Pattern;
import org.bson.BsonBinary;
import org.bson.BsonBinarySubType;
import org.bson.types.Binary;
import org.bson.types.ObjectId;

/** Casts to the scalar types that are neither numbers nor dates. */
final class Casts {
    private static final Pattern UUID_TEXT = Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");

    private Casts() {}

    static String toText(Object value) {
        if (value instanceof String text) {
            return text;
        }
        if (value instanceof Enum<?> constant) {
            return constant.name();
        }
        if (value instanceof Double number) {
            return Display.number(number);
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

    static Boolean toBoolean(Object value) {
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

    static ObjectId toObjectId(Object value) {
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

    static UUID toUuid(Object value) {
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
        return UUID.fromString(trimmed);
    }

    static Binary toBinary(Object value) {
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
