package dev.urva.internal.scalar;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonBinary;
import org.bson.BsonBinarySubType;
import org.bson.BsonBoolean;
import org.bson.BsonDateTime;
import org.bson.BsonDecimal128;
import org.bson.BsonDocument;
import org.bson.BsonDocumentReader;
import org.bson.BsonDocumentWriter;
import org.bson.BsonDouble;
import org.bson.BsonInt32;
import org.bson.BsonInt64;
import org.bson.BsonNull;
import org.bson.BsonObjectId;
import org.bson.BsonReader;
import org.bson.BsonSerializationException;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.bson.BsonWriter;
import org.bson.RawBsonDocument;
import org.bson.codecs.BsonDocumentCodec;
import org.bson.codecs.BsonValueCodec;
import org.bson.codecs.Codec;
import org.bson.codecs.DecoderContext;
import org.bson.codecs.EncoderContext;
import org.bson.types.Binary;
import org.bson.types.Decimal128;
import org.bson.types.ObjectId;
import org.jspecify.annotations.Nullable;

/** Moves single values between BSON's classes and Java's, without loss. */
public final class Bsons {
    private static final BsonValueCodec CODEC = new BsonValueCodec();
    private static final BsonDocumentCodec TREES = new BsonDocumentCodec();
    private static final DecoderContext DECODING = DecoderContext.builder().build();
    private static final EncoderContext ENCODING = EncoderContext.builder().build();

    private Bsons() {}

    /** Unwraps a BSON scalar that has a Java counterpart. Anything else is returned as it is. */
    public static @Nullable Object plain(@Nullable Object value) {
        if (!(value instanceof BsonValue bson)) {
            return value;
        }
        return switch (bson.getBsonType()) {
            case NULL, UNDEFINED -> null;
            case STRING -> bson.asString().getValue();
            case INT32 -> bson.asInt32().getValue();
            case INT64 -> bson.asInt64().getValue();
            case DOUBLE -> bson.asDouble().getValue();
            case DECIMAL128 -> bson.asDecimal128().getValue();
            case BOOLEAN -> bson.asBoolean().getValue();
            case DATE_TIME -> Instant.ofEpochMilli(bson.asDateTime().getValue());
            case OBJECT_ID -> bson.asObjectId().getValue();
            case BINARY -> binary(bson.asBinary());
            default -> bson;
        };
    }

    /** Wraps one of the Java values that {@link #plain} gives, or returns null if it is none. */
    public static @Nullable BsonValue wrap(@Nullable Object value) {
        if (value == null) {
            return BsonNull.VALUE;
        }
        if (value instanceof String text) {
            return new BsonString(text);
        }
        if (value instanceof Integer number) {
            return new BsonInt32(number);
        }
        if (value instanceof Long number) {
            return new BsonInt64(number);
        }
        if (value instanceof Double number) {
            return new BsonDouble(number);
        }
        if (value instanceof ObjectId id) {
            return new BsonObjectId(id);
        }
        if (value instanceof Boolean flag) {
            return BsonBoolean.valueOf(flag);
        }
        if (value instanceof Instant instant) {
            return new BsonDateTime(instant.toEpochMilli());
        }
        if (value instanceof Decimal128 decimal) {
            return new BsonDecimal128(decimal);
        }
        if (value instanceof UUID uuid) {
            return new BsonBinary(uuid);
        }
        if (value instanceof Binary binary) {
            return new BsonBinary(binary.getType(), binary.getData());
        }
        return value instanceof BsonValue bson ? bson : null;
    }

    public static void write(BsonWriter writer, BsonValue value) {
        CODEC.encode(writer, value, ENCODING);
    }

    public static <J> BsonValue encode(Codec<J> codec, J value) {
        BsonDocumentWriter writer = new BsonDocumentWriter(new BsonDocument());
        writer.writeStartDocument();
        writer.writeName("v");
        codec.encode(writer, value, ENCODING);
        return requireNonNull(writer.getDocument().get("v"));
    }

    public static <J> J decode(Codec<J> codec, BsonValue value) {
        BsonReader reader = new BsonDocumentReader(new BsonDocument("v", value));
        reader.readStartDocument();
        reader.readName();
        return codec.decode(reader, DECODING);
    }

    /** Returns a deep copy that can be changed, which the clone of a raw document cannot. */
    public static BsonDocument tree(BsonDocument document) {
        return document instanceof RawBsonDocument raw ? raw.decode(TREES) : decode(TREES, document);
    }

    public static RawBsonDocument raw(BsonDocument document) {
        return document instanceof RawBsonDocument raw ? raw : new RawBsonDocument(document, TREES);
    }

    public static ByteBuffer bytes(BsonDocument document) {
        return raw(document).getByteBuffer().asNIO();
    }

    /** Whether two documents have the same fields and values, in any order. */
    public static boolean areEqual(RawBsonDocument first, RawBsonDocument second) {
        return first.getByteLength() == second.getByteLength()
                && (bytes(first).equals(bytes(second)) || tree(first).equals(tree(second)));
    }

    /** Returns the document under a name, adding an empty one if there is none. */
    public static BsonDocument open(BsonDocument parent, String name) {
        return parent.computeIfAbsent(name, unused -> new BsonDocument()).asDocument();
    }

    public static BsonArray array(BsonValue... elements) {
        return new BsonArray(List.of(elements));
    }

    public static <E> BsonArray map(Collection<E> elements, Function<? super E, ? extends BsonValue> convert) {
        return new BsonArray(elements.stream().map(convert).toList());
    }

    /** Returns a new document with the same names, in their order, and the values that a function gives for each name and value. */
    public static BsonDocument mapValues(
            BsonDocument document, BiFunction<String, BsonValue, ? extends BsonValue> convert) {
        BsonDocument result = new BsonDocument();
        document.forEach((name, value) -> result.put(name, convert.apply(name, value)));
        return result;
    }

    /** Returns a new array with each element converted. Any other value is returned as it is. */
    public static BsonValue mapElements(BsonValue value, UnaryOperator<BsonValue> convert) {
        return value instanceof BsonArray elements ? map(elements, convert) : value;
    }

    /** Returns the elements of an array, any other value alone, and nothing for null. */
    public static Stream<BsonValue> oneOrMany(@Nullable BsonValue value) {
        return value instanceof BsonArray elements ? elements.stream() : Stream.ofNullable(value);
    }

    /** Returns an operator with its list of operands, such as <code>{$and: [a, b]}</code>. */
    public static BsonDocument call(String operator, BsonValue... operands) {
        return new BsonDocument(operator, array(operands));
    }

    /** Returns the value at a dotted path through documents and array positions, or null if there is none. */
    public static @Nullable BsonValue at(BsonDocument document, String path) {
        BsonValue value = document;
        for (String segment : path.split("\\.", -1)) {
            value = child(value, segment);
        }
        return value;
    }

    /** Returns the field of a document or the element of an array that one segment names, or null if there is none. */
    public static @Nullable BsonValue child(@Nullable BsonValue parent, String segment) {
        if (parent instanceof BsonDocument document) {
            return document.get(segment);
        }
        int index = parent instanceof BsonArray && segment.matches("\\d{1,9}") ? Integer.parseInt(segment) : -1;
        return parent instanceof BsonArray array && index >= 0 && index < array.size() ? array.get(index) : null;
    }

    /**
     * Puts a value at a dotted path, making the documents on the way and padding arrays with null. With no value, it removes
     * a field, or makes an element null. Returns false if a value on the way can hold no such path.
     */
    public static boolean put(BsonDocument document, String path, @Nullable BsonValue value) {
        String[] segments = path.split("\\.", -1);
        BsonValue parent = document;
        for (int i = 0; i < segments.length - 1; i++) {
            BsonValue child = child(parent, segments[i]);
            if (child == null) {
                child = new BsonDocument();
                if (value == null || !putChild(parent, segments[i], child)) {
                    return value == null;
                }
            }
            parent = child;
        }
        String last = segments[segments.length - 1];
        if (value != null) {
            return putChild(parent, last, value);
        }
        if (parent instanceof BsonDocument fields) {
            fields.remove(last);
        } else if (child(parent, last) != null) {
            putChild(parent, last, BsonNull.VALUE);
        }
        return true;
    }

    private static boolean putChild(BsonValue parent, String segment, BsonValue value) {
        if (parent instanceof BsonDocument fields) {
            fields.put(segment, value);
            return true;
        }
        if (!(parent instanceof BsonArray array) || !segment.matches("\\d{1,7}")) {
            return false;
        }
        int index = Integer.parseInt(segment);
        array.addAll(Collections.nCopies(Math.max(0, index + 1 - array.size()), BsonNull.VALUE));
        array.set(index, value);
        return true;
    }

    /** Whether a collation has a say in comparing a value. */
    public static boolean holdsText(BsonValue value) {
        Collection<BsonValue> parts = value instanceof BsonDocument fields
                ? fields.values()
                : value instanceof BsonArray items ? items : List.of();
        return value.isString() || value.isSymbol() || parts.stream().anyMatch(Bsons::holdsText);
    }

    /** Returns a deep copy of any value. */
    public static BsonValue copy(BsonValue value) {
        return value.isDocument() || value.isArray()
                ? requireNonNull(tree(new BsonDocument("v", value)).get("v"))
                : value;
    }

    /** Returns an aggregation expression that gives this value, whatever it looks like. */
    public static BsonValue literal(BsonValue value) {
        return new BsonDocument("$literal", value);
    }

    private static Object binary(BsonBinary binary) {
        boolean isUuid =
                binary.getType() == BsonBinarySubType.UUID_STANDARD.getValue() && binary.getData().length == 16;
        return isUuid ? binary.asUuid() : new Binary(binary.getType(), binary.getData());
    }

    /** Returns a name as BSON holds it. */
    public static byte[] encodedName(String name) {
        // The codec may be used with no validation before it, and a NUL would end the name early.
        if (name.indexOf('\0') >= 0) {
            throw new BsonSerializationException("A BSON field name cannot hold a NUL");
        }
        return (name + '\0').getBytes(StandardCharsets.UTF_8);
    }
}
