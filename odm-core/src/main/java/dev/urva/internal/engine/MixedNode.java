package dev.urva.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.urva.document.Doc;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.CastException;
import dev.urva.internal.scalar.JavaScalars;
import dev.urva.internal.scalar.ScalarType;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.bson.BsonReader;
import org.bson.BsonType;
import org.bson.BsonWriter;
import org.jspecify.annotations.Nullable;

/** A path that holds any BSON value. Its objects and arrays are maps and arrays of Mixed. */
public final class MixedNode extends Node {
    static final MixedNode TRACKED = new MixedNode(true);
    private static final MixedNode PLAIN = new MixedNode(false);

    final ArrayNode asArray;
    final MapNode asMap;

    private MixedNode(boolean tracked) {
        super(new Declaration(), "inside Mixed");
        asArray = new ArrayNode(declared, this, tracked ? null : new ArrayNode.Shape(List.class, items -> items));
        asMap = new MapNode(
                declared,
                this,
                tracked
                        ? null
                        : new MapNode.Shape(
                                Map.class, new ScalarNode(declared, "inside Mixed", Basic.STRING), LinkedHashMap::new));
    }

    public MixedNode(Declaration declared, boolean tracked) {
        super(declared, "Mixed");
        asArray = (tracked ? TRACKED : PLAIN).asArray;
        asMap = (tracked ? TRACKED : PLAIN).asMap;
    }

    /** The node of a Mixed value that has no rules. */
    public static MixedNode any() {
        return TRACKED;
    }

    /** Returns the node that walks this value, or null for a scalar. */
    @Nullable
    Node containerOf(Object value) {
        if (value instanceof Map || value instanceof Doc) {
            return asMap;
        }
        return ArrayNode.isSequence(value) ? asArray : null;
    }

    @Override
    public String label() {
        return "Mixed";
    }

    @Override
    public Class<?> valueType() {
        return Object.class;
    }

    @Override
    @Nullable
    Object convert(Object input, int level) {
        Node container = containerOf(input);
        if (container != null) {
            return container.convert(input, level);
        }
        if (!(input instanceof Instant) && Bsons.wrap(input) != null) {
            return input;
        }
        if (input instanceof Float number) {
            return Basic.DOUBLE.cast(number);
        }
        ScalarType type = JavaScalars.ofValueClass(input.getClass());
        if (type == null) {
            throw CastException.wrongType(input, "a map, a list or a value that BSON can hold");
        }
        Object value = requireNonNull(type.cast(input));
        return Bsons.plain(Bsons.capture(writer -> type.write(writer, value)));
    }

    @Override
    void writeValue(BsonWriter writer, Object value) {
        Node container = containerOf(value);
        if (container != null) {
            container.writeValue(writer, value);
        } else {
            Bsons.write(writer, requireNonNull(Bsons.wrap(convert(value, 0))));
        }
    }

    @Override
    @Nullable
    Object readValue(BsonReader reader, BsonType type, Reading reading) {
        return switch (type) {
            case DOCUMENT -> asMap.readValue(reader, type, reading);
            case ARRAY -> asArray.readValue(reader, type, reading);
            default -> Bsons.plain(Bsons.read(reader));
        };
    }

    @Override
    boolean adjusts() {
        return true;
    }
}
