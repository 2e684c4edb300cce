package dev.urva.internal.codec;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.cast.Caster;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.plan.Slots;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.ScalarType;
import dev.urva.internal.validate.Validation;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.bson.BsonBinaryWriter;
import org.bson.BsonNull;
import org.bson.BsonType;
import org.bson.BsonValue;
import org.bson.BsonWriter;
import org.bson.RawBsonDocument;
import org.bson.io.BasicOutputBuffer;
import org.bson.types.ObjectId;
import org.jspecify.annotations.Nullable;

/**
 * Writes a value straight to BSON bytes, with field names encoded beforehand. That spares the state checks which a
 * {@link BsonWriter} makes at every step; whatever is not among the common types still goes through one.
 */
public final class Encoder {
    static final VarHandle INTS = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
    static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    /** Room for a type, a short name and a fixed-size value. */
    private static final int HEADROOM = 32;

    private static final byte[][] POSITIONS = IntStream.range(0, 128)
            .mapToObj(i -> Bsons.encodedName(String.valueOf(i)))
            .toArray(byte[][]::new);

    private byte[] bytes;
    private int size;
    private boolean writesInput;

    private Encoder(int capacity) {
        bytes = new byte[capacity + HEADROOM];
    }

    /** Returns one value of a node in stored form. */
    public static BsonValue toBson(Node node, @Nullable Object value) {
        return toBson(node, value, false);
    }

    /** The same for a clause that is yet to be cast, where {@link ScalarNode#hasLookalikeForm} would have it converted twice. */
    public static BsonValue toInput(Node node, @Nullable Object value) {
        return toBson(node, value, true);
    }

    private static BsonValue toBson(Node node, @Nullable Object value, boolean asInput) {
        if (value == null) {
            return BsonNull.VALUE;
        }
        if (node instanceof ScalarNode
                || value instanceof Miscast
                || (node instanceof MixedNode mixed && mixed.containerOf(value) == null)) {
            return single(node, value, asInput);
        }
        Encoder encoder = new Encoder(node instanceof ObjectNode object ? object.plan().usualSize : 0);
        encoder.writesInput = asInput;
        int start = encoder.open(0);
        encoder.member(POSITIONS[0], node, value, 0);
        encoder.close(start);
        return requireNonNull(Bsons.tree(encoder.result()).get("0"));
    }

    /** Whether input can be cast, and would then be stored as the value that is held. */
    public static boolean storesAlike(Node node, @Nullable Object input, @Nullable Object held) {
        if (input instanceof NoValue || held instanceof NoValue || held instanceof Miscast) {
            return false;
        }
        Object cast = Caster.cast(node, input, 1);
        return Validation.castErrors("", node, cast, false).isValid()
                && toBson(node, cast).equals(toBson(node, held));
    }

    private static BsonValue single(Node node, Object value, boolean asInput) {
        if (value instanceof Miscast bad) {
            if (bad.stored() == null) {
                throw new IllegalStateException("A value that could not be cast to " + node.label()
                        + " cannot be written; validate the document first");
            }
            return bad.stored();
        }
        return node instanceof ScalarNode scalar
                ? (asInput ? scalar.inputType() : scalar.type()).toBson(value)
                : requireNonNull(Bsons.wrap(Caster.mixedScalar(value)));
    }

    /** Encodes a document or mapped object. */
    public static RawBsonDocument encode(Plan plan, Object value) {
        Encoder encoder = new Encoder(plan.usualSize);
        encoder.object(plan.planOf(value), value, 1);
        if (encoder.size > plan.usualSize || encoder.size < plan.usualSize / 2) {
            plan.usualSize = Math.min(encoder.size, 1 << 14);
        }
        if (encoder.size > Limits.DOCUMENT_BYTES) {
            throw Limits.documentTooLarge(null);
        }
        return encoder.result();
    }

    private RawBsonDocument result() {
        return new RawBsonDocument(bytes, 0, size);
    }

    private void object(Plan plan, Object holder, int level) {
        int start = open(level);
        for (int slot = 0; slot < plan.nodes.length; slot++) {
            Object value = plan.valueAt(holder, slot);
            Node node = plan.nodes[slot];
            if (value instanceof NoValue ? node.declared.storesNull : !Slots.isVacant(value)) {
                member(plan.encodedNames[slot], node, value instanceof NoValue ? null : value, level);
            }
        }
        Map<String, @Nullable Object> unknown = plan.binding.unknownFields(holder);
        if (unknown != null) {
            entries(MixedNode.PLAIN.asMap, unknown, level);
        }
        close(start);
    }

    private void entries(MapNode map, Object value, int level) {
        MapNode.entries(value)
                .forEach((key, entry) -> member(Bsons.encodedName(map.nameOf(key)), map.entry(), entry, level));
    }

    private void array(Node element, Object value, int level) {
        int start = open(level);
        List<? extends @Nullable Object> items = ArrayNode.elements(value);
        for (int i = 0; i < items.size(); i++) {
            byte[] name = i < POSITIONS.length ? POSITIONS[i] : Bsons.encodedName(String.valueOf(i));
            member(name, element, items.get(i), level);
        }
        close(start);
    }

    private void member(byte[] name, Node node, @Nullable Object value, int level) {
        reserve(name.length + HEADROOM);
        int typeAt = size++;
        System.arraycopy(name, 0, bytes, size, name.length);
        size += name.length;
        BsonType type = value == null ? BsonType.NULL : value(node, value, level);
        bytes[typeAt] = (byte) type.getValue();
    }

    private BsonType value(Node node, Object value, int level) {
        if (value instanceof Miscast) {
            return throughWriter(node, value);
        }
        if (node instanceof ScalarNode scalar) {
            ScalarType type = writesInput ? scalar.inputType() : scalar.type();
            return plain(node, value, type instanceof Basic ? value : type.toStored(value));
        }
        if (node instanceof ObjectNode object) {
            object(object.plan().planOf(value), value, level + 1);
            return BsonType.DOCUMENT;
        }
        if (node instanceof ArrayNode array) {
            array(array.element(), value, level + 1);
            return BsonType.ARRAY;
        }
        if (node instanceof MapNode map) {
            int start = open(level + 1);
            entries(map, value, level + 1);
            close(start);
            return BsonType.DOCUMENT;
        }
        Node container = ((MixedNode) node).containerOf(value);
        return container != null ? value(container, value, level) : plain(node, value, value);
    }

    private BsonType plain(Node node, Object value, @Nullable Object stored) {
        BsonType type = scalar(stored);
        return type != null ? type : throughWriter(node, value);
    }

    private @Nullable BsonType scalar(@Nullable Object value) {
        if (value instanceof String text) {
            return text(text);
        }
        if (value instanceof Integer number) {
            INTS.set(bytes, size, number.intValue());
            size += Integer.BYTES;
            return BsonType.INT32;
        }
        if (value instanceof Long number) {
            return eightBytes(number, BsonType.INT64);
        }
        if (value instanceof Double number) {
            return eightBytes(Double.doubleToRawLongBits(number), BsonType.DOUBLE);
        }
        if (value instanceof Instant instant) {
            return eightBytes(instant.toEpochMilli(), BsonType.DATE_TIME);
        }
        if (value instanceof ObjectId id) {
            append(id.toByteArray(), 0, 12);
            return BsonType.OBJECT_ID;
        }
        if (!(value instanceof Boolean flag)) {
            return null;
        }
        bytes[size++] = (byte) (flag ? 1 : 0);
        return BsonType.BOOLEAN;
    }

    private BsonType eightBytes(long value, BsonType type) {
        LONGS.set(bytes, size, value);
        size += Long.BYTES;
        return type;
    }

    /** Returns null for text with surrogates, since {@code getBytes} would silently turn a lone one into a question mark. */
    private @Nullable BsonType text(String text) {
        reserve(text.length() + HEADROOM);
        int start = size + Integer.BYTES;
        int seen = 0;
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            seen |= c;
            bytes[start + i] = (byte) c;
        }
        if (seen >= 0x80 && text.chars().anyMatch(c -> Character.isSurrogate((char) c))) {
            return null;
        }
        size = start;
        if (seen < 0x80) {
            size += text.length();
        } else {
            byte[] encoded = text.getBytes(StandardCharsets.UTF_8);
            append(encoded, 0, encoded.length);
        }
        bytes[size++] = 0;
        INTS.set(bytes, start - Integer.BYTES, size - start);
        return BsonType.STRING;
    }

    private BsonType throughWriter(Node node, Object value) {
        BasicOutputBuffer buffer = new BasicOutputBuffer(64);
        try (BsonBinaryWriter writer = new BsonBinaryWriter(buffer)) {
            writer.writeStartDocument();
            writer.writeName("");
            Bsons.write(writer, single(node, value, writesInput));
        }
        // The value follows the document's size, its own type and its empty name.
        int start = Integer.BYTES + 2;
        append(buffer.getInternalBuffer(), start, buffer.getSize() - start);
        return BsonType.findByValue(buffer.getInternalBuffer()[Integer.BYTES]);
    }

    private int open(int level) {
        Limits.checkDepth(level);
        size += Integer.BYTES;
        return size - Integer.BYTES;
    }

    private void close(int start) {
        reserve(1);
        bytes[size++] = 0;
        INTS.set(bytes, start, size - start);
    }

    private void append(byte[] source, int from, int length) {
        reserve(length + 1);
        System.arraycopy(source, from, bytes, size, length);
        size += length;
    }

    private void reserve(int more) {
        if (more <= bytes.length - size) {
            return;
        }
        // A far larger document must not fill the heap before it is refused.
        int ceiling = Limits.DOCUMENT_BYTES + (1 << 16);
        if (more > ceiling - size) {
            throw Limits.documentTooLarge(null);
        }
        bytes = Arrays.copyOf(bytes, Math.min(ceiling, Math.max(2 * bytes.length, size + more)));
    }
}
