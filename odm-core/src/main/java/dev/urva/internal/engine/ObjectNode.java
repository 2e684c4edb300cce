package dev.urva.internal.engine;

import java.util.Map;
import java.util.function.Supplier;
import org.bson.BsonReader;
import org.bson.BsonType;
import org.bson.BsonWriter;
import org.jspecify.annotations.Nullable;

/** A path that holds a subdocument, a nested path's fields or a mapped object; also the document itself. */
public final class ObjectNode extends Node {
    private final Supplier<Plan> source;
    private final boolean nested;
    private volatile @Nullable Plan plan;

    /** The plan is fetched on first use, so that it may contain this node. */
    public ObjectNode(Declaration declared, Supplier<Plan> source, boolean nested) {
        super(declared, nested ? "Nested" : "Embedded");
        this.source = source;
        this.nested = nested;
    }

    public Plan plan() {
        Plan known = plan;
        if (known == null) {
            known = source.get();
            plan = known;
        }
        return known;
    }

    public boolean isNested() {
        return nested;
    }

    @Override
    public String label() {
        Binding binding = plan().binding;
        return binding != null ? binding.type().getSimpleName() : nested ? "Object" : "Embedded";
    }

    @Override
    public Class<?> valueType() {
        return plan().valueType();
    }

    @Override
    Object convert(Object input, int level) {
        return ObjectCaster.cast(plan(), input, level + 1);
    }

    @Override
    public @Nullable Object newDefault(int level) {
        return nested ? cast(Map.of(), level) : super.newDefault(level);
    }

    @Override
    void writeValue(BsonWriter writer, Object value) {
        ObjectCodec.write(plan().planOf(value), writer, value);
    }

    @Override
    Object readValue(BsonReader reader, BsonType type, Reading reading) {
        return type == BsonType.DOCUMENT ? ObjectCodec.read(plan(), reader, reading) : unfit(reader);
    }

    @Override
    boolean adjusts() {
        return plan().adjusts();
    }
}
