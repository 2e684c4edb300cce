package dev.urva.internal.codec;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Link;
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
import dev.urva.internal.scalar.CastException;
import dev.urva.internal.scalar.ScalarType;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import org.bson.BsonDocument;
import org.bson.BsonReader;
import org.bson.BsonSerializationException;
import org.bson.BsonString;
import org.bson.BsonType;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.bson.types.ObjectId;
import org.jspecify.annotations.Nullable;

/**
 * Reads a value straight from BSON bytes, matching field names without making strings of them. A single value that is
 * not among the common types, in its own stored form, goes through a {@link BsonReader} and is cast.
 */
public final class Decoder {
    /** Gives the value of a node that holds links, with their targets in place. */
    public interface Links {
        @Nullable
        Object resolve(Node node, BsonValue stored);
    }

    private static final int OBJECT_ID_BYTES = 12;

    /** What comes before the one value in a document: a size, the type and an empty name. */
    private static final int WRAPPER_BYTES = Integer.BYTES + 2;

    private final byte[] bytes;
    private final Reading reading;
    private final @Nullable Links links;
    private @Nullable Runnable onFilled;
    private int at;

    /** Whether a name or a value was met that a save would write otherwise. */
    private boolean metOlderForm;

    private Decoder(BsonDocument document, int offset, Reading reading, @Nullable Links links) {
        ByteBuffer buffer = Bsons.bytes(document);
        this.links = links;
        this.bytes = buffer.array();
        this.at = buffer.arrayOffset() + buffer.position() + offset;
        this.reading = reading;
    }

    /** Reads a document, giving a {@link Miscast} if it cannot be made into the class. */
    public static Object read(Plan plan, RawBsonDocument stored, Reading reading) {
        return read(plan, stored, reading, null, null);
    }

    /** Reads the fields of a document, which need not be whole, without making an object of them. */
    public static Slots readSlots(Plan base, RawBsonDocument stored, @Nullable Links links) {
        Plan plan = base.variantOf(stored);
        Slots slots = new Slots(plan, plan.blankValues());
        new Decoder(stored, 0, Reading.LOAD, links).fields(plan, slots.values);
        return slots;
    }

    /**
     * Without {@code links}, a link gives a stand-in.
     *
     * @param onFilled hears if a class fills an absent field with what may differ on the next load, such as the time
     */
    static Object read(
            Plan plan, RawBsonDocument stored, Reading reading, @Nullable Links links, @Nullable Runnable onFilled) {
        try {
            Decoder decoder = new Decoder(stored, 0, reading, links);
            decoder.onFilled = onFilled;
            Object value = decoder.object(plan);
            if (!(value instanceof Miscast)) {
                plan.binding.readFrom(value, stored, decoder.metOlderForm);
            }
            return value;
        } catch (IndexOutOfBoundsException e) {
            throw new BsonSerializationException("The BSON document is damaged: " + e.getMessage());
        }
    }

    /** Reads one value of a node, giving a {@link Miscast} if it does not fit. */
    public static @Nullable Object read(Node node, BsonValue stored, Reading reading) {
        if (node instanceof ScalarNode || !(stored.isDocument() || stored.isArray())) {
            return single(node, stored, reading);
        }
        return new Decoder(new BsonDocument("", stored), WRAPPER_BYTES, reading, null)
                .value(node, stored.getBsonType());
    }

    private @Nullable Object value(Node node, BsonType type) {
        if (links != null && Link.in(node) != null) {
            int size = sizeOf(type);
            at += size;
            return links.resolve(node, throughReader(type, at - size, size));
        }
        Object value =
                node instanceof ScalarNode scalar && !scalar.hasFormerValues ? inOwnForm(scalar.type(), type) : null;
        if (value != null) {
            at += sizeOf(type);
            return value;
        }
        if (node instanceof ObjectNode object && type == BsonType.DOCUMENT) {
            return object(object.plan());
        }
        return (node instanceof ArrayNode array && type == BsonType.ARRAY) ? array(array) : uncommon(node, type);
    }

    /** Returns null unless the value is in the type's own form and fits it. */
    private @Nullable Object inOwnForm(ScalarType scalar, BsonType type) {
        Basic stored = scalar.stored();
        Object plain = stored != null && stored.nativeType == type ? common(type) : null;
        return plain == null || scalar == stored ? plain : scalar.fromStored(plain);
    }

    private @Nullable Object uncommon(Node node, BsonType type) {
        if (node instanceof MapNode map && type == BsonType.DOCUMENT) {
            return map(map);
        }
        if (node instanceof MixedNode mixed && (type == BsonType.DOCUMENT || type == BsonType.ARRAY)) {
            return type == BsonType.DOCUMENT ? map(mixed.asMap) : array(mixed.asArray);
        }
        Object plain = node instanceof MixedNode mixed ? mixed.held(common(type)) : null;
        int size = sizeOf(type);
        at += size;
        if (plain != null) {
            return plain;
        }
        BsonValue stored = throughReader(type, at - size, size);
        Object value = single(node, stored, reading);
        metOlderForm |= node instanceof ScalarNode scalar
                && !(value instanceof Miscast)
                && (!scalar.hasTodaysType(stored)
                        || (stored instanceof BsonString text
                                && node.declared.formerValues.containsKey(text.getValue())));
        return value;
    }

    private static @Nullable Object single(Node node, BsonValue stored, Reading reading) {
        Object plain = stored instanceof BsonString text
                ? node.declared.formerValues.getOrDefault(text.getValue(), text.getValue())
                : Bsons.plain(stored);
        if (node instanceof MixedNode mixed) {
            return mixed.held(plain);
        }
        if (stored.isNull() && !node.declared.primitive) {
            return null;
        }
        try {
            if (!(node instanceof ScalarNode scalar)
                    || (plain != null
                            && (reading == Reading.EXACT || node.declared.strictCasting)
                            && !isStoredForm(scalar, plain))) {
                throw CastException.wrongType(plain, node.label());
            }
            Object value = plain == null ? null : scalar.type().load(plain);
            if (value == null && node.declared.primitive) {
                throw CastException.wrongType(null, node.label());
            }
            return value;
        } catch (RuntimeException e) {
            return Miscast.ofStored(stored, e);
        }
    }

    private static boolean isStoredForm(ScalarNode node, Object plain) {
        return node.isKindOf(plain)
                || (node.mayHoldObjectId() && plain instanceof ObjectId)
                || (node.type().stored() == Basic.BINARY && plain instanceof UUID);
    }

    private Object object(Plan base) {
        int start = at;
        Plan plan = base.spec.variants.isEmpty() ? base : base.variantOf(documentAt(start));
        @Nullable Object[] values = plan.blankValues();
        Map<String, @Nullable Object> unknown = fields(plan, values);
        if (!plan.spec.variants.isEmpty()) {
            nameForeignSubtype(plan, values, start);
        }
        @Nullable Object[] stored = onFilled != null && lacksAny(values) ? values.clone() : null;
        Object value = plan.binding.restore(plan, values, unknown, reading == Reading.LOAD);
        for (int slot = 0; stored != null && !(value instanceof Miscast) && slot < stored.length; slot++) {
            if (stored[slot] == NoValue.ABSENT
                    && !plan.nodes[slot].declared.primitive
                    && mayVary(plan.valueAt(value, slot))) {
                requireNonNull(onFilled).run();
            }
        }
        return value;
    }

    private static boolean lacksAny(@Nullable Object[] values) {
        for (Object value : values) {
            if (value == NoValue.ABSENT) {
                return true;
            }
        }
        return false;
    }

    private static boolean mayVary(@Nullable Object filled) {
        return !(filled instanceof NoValue
                || filled instanceof Boolean
                || filled instanceof Enum
                || (filled instanceof Collection<?> elements && elements.isEmpty())
                || (filled instanceof Map<?, ?> entries && entries.isEmpty()));
    }

    /** Fills in the slots, and returns the fields that have none. */
    private @Nullable Map<String, @Nullable Object> fields(Plan plan, @Nullable Object[] values) {
        int start = at;
        Map<String, @Nullable Object> unknown = null;
        int expected = 0;
        at += Integer.BYTES;
        for (BsonType type = nextType(); type != BsonType.END_OF_DOCUMENT; type = nextType()) {
            // Fields mostly come in the order that they were written in.
            String name = expected < values.length && skipsName(plan.encodedNames[expected]) ? null : name();
            int slot = name == null ? expected : slotOf(plan, name, start);
            if (slot >= 0) {
                values[slot] = value(plan.nodes[slot], type);
                expected = slot + 1;
            } else if (plan.binding.unknownNode() == null || plan.slotOfOtherName(requireNonNull(name)) >= 0) {
                at += sizeOf(type);
            } else {
                unknown = unknown == null ? new LinkedHashMap<>() : unknown;
                unknown.put(name, value(requireNonNull(plan.binding.unknownNode()), type));
            }
        }
        return unknown;
    }

    private int slotOf(Plan plan, String name, int start) {
        int slot = plan.slotOf(name);
        int other = slot >= 0 ? -1 : plan.slotOfOtherName(name);
        if (other < 0) {
            return slot;
        }
        metOlderForm = true;
        return plan.nameIn(documentAt(start), other).equals(name) ? other : -1;
    }

    /** Lets the error name a subtype that another mapper has stored, and that the class does not list. */
    private void nameForeignSubtype(Plan base, @Nullable Object[] values, int start) {
        int slot = base.slotOf(base.spec.discriminatorKey);
        for (String key : base.spec.foreignDiscriminators) {
            if (values[slot] == NoValue.ABSENT && documentAt(start).get(key) instanceof BsonString name) {
                values[slot] = name.getValue();
            }
        }
    }

    private BsonDocument documentAt(int start) {
        return new RawBsonDocument(bytes, start, lengthAt(start));
    }

    private Object map(MapNode map) {
        Map<String, @Nullable Object> entries = new LinkedHashMap<>();
        at += Integer.BYTES;
        for (BsonType type = nextType(); type != BsonType.END_OF_DOCUMENT; type = nextType()) {
            entries.put(name(), value(map.entry(), type));
        }
        ScalarNode keys = map.key();
        if (keys != null && keys.hasFormerValues) {
            keys.declared.formerValues.forEach((former, name) -> {
                if (entries.containsKey(former) && !entries.containsKey(name)) {
                    entries.put(name, entries.get(former));
                }
                entries.remove(former);
            });
        }
        return map.finish(entries);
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

    /** Returns the value if its type is a common one, and otherwise null. It consumes nothing. */
    private @Nullable Object common(BsonType type) {
        return switch (type) {
            case STRING -> new String(bytes, at + Integer.BYTES, intAt(at) - 1, StandardCharsets.UTF_8);
            case INT32 -> intAt(at);
            case INT64 -> (long) Encoder.LONGS.get(bytes, at);
            case DOUBLE -> Double.longBitsToDouble((long) Encoder.LONGS.get(bytes, at));
            case DATE_TIME -> Instant.ofEpochMilli((long) Encoder.LONGS.get(bytes, at));
            case OBJECT_ID -> new ObjectId(ByteBuffer.wrap(bytes, at, OBJECT_ID_BYTES));
            case BOOLEAN -> bytes[at] != 0;
            default -> null;
        };
    }

    private BsonValue throughReader(BsonType type, int start, int size) {
        Objects.checkFromIndexSize(start, size, bytes.length);
        // A reader needs a document around the value.
        ByteBuffer wrapped = ByteBuffer.allocate(WRAPPER_BYTES + size + 1).order(ByteOrder.LITTLE_ENDIAN);
        wrapped.putInt(wrapped.capacity())
                .put((byte) type.getValue())
                .put((byte) 0)
                .put(bytes, start, size);
        return requireNonNull(new RawBsonDocument(wrapped.array()).get(""));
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
        return (int) Encoder.INTS.get(bytes, position);
    }
}
