package dev.urva.internal.engine;

import dev.urva.internal.scalar.CastException;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.RandomAccess;
import java.util.function.Function;
import org.bson.BsonReader;
import org.bson.BsonType;
import org.bson.BsonWriter;
import org.jspecify.annotations.Nullable;

/** A path that holds an array. */
public final class ArrayNode extends Node {
    /** How a typed model's collection or array is made from its elements. */
    public record Shape(Class<?> javaType, Function<List<@Nullable Object>, Object> build) {}

    private final Node element;
    private final @Nullable Shape shape;

    /** Without a shape, the values are tracked lists. */
    public ArrayNode(Declaration declared, Node element, @Nullable Shape shape) {
        super(declared, "Array");
        this.element = element;
        this.shape = shape;
    }

    public Node element() {
        return element;
    }

    @Override
    public String label() {
        return "Array";
    }

    @Override
    public Class<?> valueType() {
        return shape == null ? List.class : shape.javaType();
    }

    /** Returns the elements of a value in this node, miscasts included. */
    public static List<? extends @Nullable Object> elements(Object value) {
        if (value instanceof TrackedList tracked) {
            return tracked.items;
        }
        if (value instanceof ArrayList<?> list) {
            return list;
        }
        if (value instanceof Collection<?> items) {
            return items instanceof RandomAccess && items instanceof List<?> list ? list : new ArrayList<>(items);
        }
        List<@Nullable Object> items = new ArrayList<>();
        for (int i = 0; i < Array.getLength(value); i++) {
            items.add(Array.get(value, i));
        }
        return items;
    }

    static boolean isSequence(Object value) {
        return value instanceof Collection || (value.getClass().isArray() && !(value instanceof byte[]));
    }

    @Override
    Object convert(Object input, int level) {
        Limits.checkDepth(level + 1);
        List<? extends @Nullable Object> given = elementsOfInput(input);
        List<@Nullable Object> items = new ArrayList<>(given.size());
        for (Object item : given) {
            Object value = Inputs.castChild(element, item, items.size(), level + 1);
            items.add(value);
            // As in Mongoose, one bad value refuses a document's whole array of scalars.
            if (shape == null
                    && element instanceof ScalarNode
                    && value instanceof Miscast bad
                    && bad.stored() == null) {
                Collections.fill(items, Gap.NOT_LOADED);
                items.set(items.size() - 1, value);
                return Miscast.ofPartial(items);
            }
        }
        return finish(items);
    }

    private List<? extends @Nullable Object> elementsOfInput(Object input) {
        if (isSequence(input)) {
            return elements(input);
        }
        if (input instanceof Inputs.Expanded expanded) {
            return expanded.asList();
        }
        if (declared.strictCasting) {
            throw CastException.wrongType(input, "an array");
        }
        return List.of(input);
    }

    Object finish(List<@Nullable Object> items) {
        if (shape == null) {
            return new TrackedList(this, items);
        }
        for (int i = 0; i < items.size(); i++) {
            if (items.get(i) instanceof Miscast) {
                return Miscast.ofPartial(items);
            }
        }
        try {
            return shape.build().apply(items);
        } catch (RuntimeException e) {
            return Miscast.of(items, e);
        }
    }

    @Override
    void writeValue(BsonWriter writer, Object value) {
        List<? extends @Nullable Object> items = elements(value);
        writer.writeStartArray();
        for (int i = 0; i < items.size(); i++) {
            element.write(writer, items.get(i));
        }
        writer.writeEndArray();
    }

    @Override
    Object readValue(BsonReader reader, BsonType type, Reading reading) {
        if (type != BsonType.ARRAY) {
            return unfit(reader);
        }
        List<@Nullable Object> items = new ArrayList<>();
        reader.readStartArray();
        while (reader.readBsonType() != BsonType.END_OF_DOCUMENT) {
            items.add(element.read(reader, reading));
        }
        reader.readEndArray();
        return finish(items);
    }

    @Override
    boolean adjusts() {
        return element.adjusts();
    }
}
