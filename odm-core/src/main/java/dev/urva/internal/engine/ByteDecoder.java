package dev.urva.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.ScalarType;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.bson.BsonBinaryReader;
import org.bson.BsonSerializationException;
import org.bson.BsonType;
import org.bson.types.ObjectId;
import org.jspecify.annotations.Nullable;

/**
 * Reads a value straight from BSON bytes, matching field names without making strings of them. Whatever is not among the
 * common types, in its own stored form, goes through a {@link BsonReader} and the node's own reading.
 */
final class ByteDecoder {
    private static final VarHandle INTS = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final int OBJECT_ID_BYTES = 12;

    private final byte[] bytes;
    private final Reading reading;
    private int at;

    private ByteDecoder(byte[] bytes, int offset, Reading reading) {
        this.bytes = bytes;
        this.at = offset;
        this.reading = reading;
    }

    /** Reads the document that starts at an offset. */
    static Object read(Plan plan, byte[] bytes, int offset, Reading reading) {
        try {
            return requireNonNull(new ByteDecoder(bytes, offset, reading).value(plan.root(), BsonType.DOCUMENT));
        } catch (IndexOutOfBoundsException e) {
            throw new BsonSerializationException("The BSON document is damaged: " + e.getMessage());
        }
    }

    private @Nullable Object value(Node node, BsonType type) {
        if (node instanceof ScalarNode scalar) {
            Object value = scalar(scalar.type(), type);
            if (value != null) {
                return value;
            }
        } else if (node instanceof ObjectNode object
                && type == BsonType.DOCUMENT
                && object.plan().spec.variants.isEmpty()) {
            return object(object.plan());
        } else if (node instanceof ArrayNode array && type == BsonType.ARRAY) {
            return array(array);
        }
        return throughReader(node, type);
    }

    private Object object(Plan plan) {
        @Nullable Object[] values = plan.blankValues();
        Map<String, @Nullable Object> extras = null;
        int expected = 0;
        at += Integer.BYTES;
        for (BsonType type = nextType(); type != BsonType.END_OF_DOCUMENT; type = nextType()) {
            // Fields mostly come in the order that they were written in.
            String name = expected < values.length && skipsName(plan.encodedNames[expected]) ? null : name();
            int slot = name == null ? expected : ObjectCodec.slotOfStored(plan, name, values);
            if (slot >= 0) {
                values[slot] = value(plan.nodes[slot], type);
                expected = slot + 1;
            } else if (plan.isTyped()) {
                at += sizeOf(type);
            } else {
                extras = extras == null ? new LinkedHashMap<>() : extras;
                extras.put(name, throughReader(MixedNode.TRACKED, type));
            }
        }
        return ObjectCodec.loaded(plan, values, extras, reading);
    }

    private Object array(ArrayNode array) {
        List<@Nullable Object> items = new ArrayList<>();
        at += Integer.BYTES;
        for (BsonType type = nextType(); type != BsonType.END_OF_DOCUMENT; type = nextType()) {
            at = endOfName(at);
            items.add(value(array.element(), type));
        }
        return array.finish(items);
    }

    /** Returns null, and consumes nothing, unless the value is in the type's own form and fits it. */
    private @Nullable Object scalar(ScalarType scalar, BsonType type) {
        Basic stored = scalar.stored();
        if (stored == null || stored.nativeType() != type) {
            return null;
        }
        Object plain = switch (type) {
            case STRING -> new String(bytes, at + Integer.BYTES, intAt(at) - 1, StandardCharsets.UTF_8);
            case INT32 -> intAt(at);
            case INT64 -> (long) LONGS.get(bytes, at);
            case DOUBLE -> Double.longBitsToDouble((long) LONGS.get(bytes, at));
            case DATE_TIME -> Instant.ofEpochMilli((long) LONGS.get(bytes, at));
            case OBJECT_ID -> new ObjectId(ByteBuffer.wrap(bytes, at, OBJECT_ID_BYTES));
            default -> bytes[at] != 0;
        };
        Object value = scalar == stored ? plain : scalar.fromStored(plain);
        if (value != null) {
            at += sizeOf(type);
        }
        return value;
    }

    private @Nullable Object throughReader(Node node, BsonType type) {
        int size = sizeOf(type);
        Objects.checkFromIndexSize(at, size, bytes.length);
        // A reader needs a document around the value: a size, the type, an empty name, the value and an end.
        ByteBuffer wrapped = ByteBuffer.allocate(size + 7)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(size + 7)
                .put((byte) type.getValue())
                .put((byte) 0)
                .put(bytes, at, size);
        at += size;
        try (BsonBinaryReader reader = new BsonBinaryReader(wrapped.rewind())) {
            reader.readStartDocument();
            reader.readName();
            return node.read(reader, reading);
        }
    }

    private int sizeOf(BsonType type) {
        return switch (type) {
            case END_OF_DOCUMENT, NULL, UNDEFINED, MIN_KEY, MAX_KEY -> 0;
            case BOOLEAN -> 1;
            case INT32 -> Integer.BYTES;
            case INT64, DOUBLE, DATE_TIME, TIMESTAMP -> Long.BYTES;
            case OBJECT_ID -> OBJECT_ID_BYTES;
            case DECIMAL128 -> 2 * Long.BYTES;
            case DOCUMENT, ARRAY, JAVASCRIPT_WITH_SCOPE -> lengthAt(at);
            case STRING, SYMBOL, JAVASCRIPT -> Integer.BYTES + lengthAt(at);
            case BINARY -> Integer.BYTES + 1 + lengthAt(at);
            case DB_POINTER -> Integer.BYTES + lengthAt(at) + OBJECT_ID_BYTES;
            case REGULAR_EXPRESSION -> endOfName(endOfName(at)) - at;
        };
    }

    private BsonType nextType() {
        BsonType type = BsonType.findByValue(bytes[at++]);
        if (type == null) {
            throw new BsonSerializationException("The BSON document has an unknown type at byte " + (at - 1));
        }
        return type;
    }

    private boolean skipsName(byte[] name) {
        for (int i = 0; i < name.length; i++) {
            if (bytes[at + i] != name[i]) {
                return false;
            }
        }
        at += name.length;
        return true;
    }

    private String name() {
        int start = at;
        at = endOfName(start);
        return new String(bytes, start, at - 1 - start, StandardCharsets.UTF_8);
    }

    private int endOfName(int start) {
        int end = start;
        while (bytes[end] != 0) {
            end++;
        }
        return end + 1;
    }

    private int lengthAt(int position) {
        return Objects.checkIndex(intAt(position), bytes.length + 1);
    }

    private int intAt(int position) {
        return (int) INTS.get(bytes, position);
    }
}
