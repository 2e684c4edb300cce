package dev.urva.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.urva.document.Doc;
import dev.urva.document.Ref;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.CastException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.bson.BsonReader;
import org.bson.BsonType;
import org.bson.BsonWriter;
import org.jspecify.annotations.Nullable;

/** A path that holds values of one type under free keys. */
public final class MapNode extends Node {
    /** How a typed model's map is made, and what its keys are. */
    public record Shape(Class<?> javaType, ScalarNode key, Supplier<Map<Object, @Nullable Object>> create) {}

    private final Node entry;
    private final @Nullable Shape shape;

    /** Without a shape, the values are tracked maps. */
    public MapNode(Declaration declared, Node entry, @Nullable Shape shape) {
        super(declared, "Map");
        this.entry = entry;
        this.shape = shape;
    }

    public Node entry() {
        return entry;
    }

    /** The node of the keys, where a typed model gives them a type or rules. */
    public @Nullable ScalarNode key() {
        return shape == null ? null : shape.key();
    }

    @Override
    public String label() {
        return "Map";
    }

    @Override
    public Class<?> valueType() {
        return shape == null ? Map.class : shape.javaType();
    }

    /** Returns the entries of a value in this node, miscasts included. */
    static Map<?, ? extends @Nullable Object> entries(Object value) {
        return value instanceof TrackedMap tracked ? tracked.entries : (Map<?, ?>) value;
    }

    public static String keyText(@Nullable Object key) {
        if (key == null) {
            throw CastException.wrongType(null, "a key");
        }
        return key instanceof Ref<?> ref ? keyText(ref.id()) : String.valueOf(Basic.STRING.cast(key));
    }

    static Miscast unsafeKey(@Nullable Object value) {
        return Miscast.of(
                Bsons.plain(value), new CastException("a key must not be empty, start with $, or hold a dot or NUL"));
    }

    @Override
    Object convert(Object input, int level) {
        Limits.checkDepth(level + 1);
        Object source = input instanceof Doc doc ? doc.toMap() : input;
        if (!(source instanceof Map)) {
            throw CastException.wrongType(input, "an object");
        }
        Map<String, @Nullable Object> cast = new LinkedHashMap<>();
        entries(source).forEach((key, value) -> {
            String name = keyText(key);
            // Keys in a tracked map were checked on their way in, or are stored already.
            boolean safe = Paths.isSafeKey(name) || source instanceof TrackedMap;
            cast.put(name, safe ? Inputs.castChild(entry, value, name, level + 1) : unsafeKey(value));
        });
        return finish(cast);
    }

    Object finish(Map<String, @Nullable Object> cast) {
        if (shape == null) {
            return new TrackedMap(this, cast);
        }
        Map<Object, @Nullable Object> map = shape.create().get();
        boolean whole = true;
        for (Map.Entry<String, @Nullable Object> item : cast.entrySet()) {
            try {
                map.put(requireNonNull(shape.key().type().cast(item.getKey()), "the key is blank"), item.getValue());
            } catch (RuntimeException e) {
                item.setValue(Miscast.of(item.getKey(), e));
            }
            whole &= !(item.getValue() instanceof Miscast);
        }
        return whole ? map : Miscast.ofPartial(cast);
    }

    @Override
    void writeValue(BsonWriter writer, Object value) {
        writer.writeStartDocument();
        writeEntries(writer, value);
        writer.writeEndDocument();
    }

    void writeEntries(BsonWriter writer, Object value) {
        entries(value).forEach((key, item) -> {
            writer.writeName(keyText(key));
            entry.write(writer, item);
        });
    }

    @Override
    Object readValue(BsonReader reader, BsonType type, Reading reading) {
        if (type != BsonType.DOCUMENT) {
            return unfit(reader);
        }
        Map<String, @Nullable Object> read = new LinkedHashMap<>();
        reader.readStartDocument();
        while (reader.readBsonType() != BsonType.END_OF_DOCUMENT) {
            read.put(reader.readName(), entry.read(reader, reading));
        }
        reader.readEndDocument();
        return finish(read);
    }

    @Override
    boolean adjusts() {
        return true;
    }
}
