package dev.urva.internal.engine;

import dev.urva.document.Doc;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.CastException;
import dev.urva.internal.scalar.ScalarType;
import java.util.UUID;
import java.util.function.UnaryOperator;
import org.bson.BsonReader;
import org.bson.BsonType;
import org.bson.BsonValue;
import org.bson.BsonWriter;
import org.bson.types.ObjectId;
import org.jspecify.annotations.Nullable;

/** A path that holds a single value. */
public final class ScalarNode extends Node {
    private final ScalarType type;

    public ScalarNode(Declaration declared, ScalarType type) {
        this(declared, type instanceof Basic ? type : "converted", type);
    }

    ScalarNode(Declaration declared, Object rulesOf, ScalarType type) {
        super(declared, rulesOf);
        this.type = type;
    }

    public ScalarType type() {
        return type;
    }

    @Override
    public String label() {
        return type.label();
    }

    @Override
    public Class<?> valueType() {
        return type.javaType();
    }

    @Override
    @Nullable
    Object convert(Object input, int level) {
        Object given = declared.reference != null && input instanceof Doc target ? target.id() : input;
        if (given == null) {
            return null;
        }
        if (declared.strictCasting && !isKindOf(given)) {
            throw CastException.wrongType(given, label() + " with no coercion");
        }
        Object value = type.cast(given);
        if (declared.setters.isEmpty()) {
            return value;
        }
        for (UnaryOperator<Object> setter : declared.setters) {
            value = value == null ? null : setter.apply(value);
        }
        return value == null ? null : type.cast(value);
    }

    private boolean isKindOf(Object value) {
        Basic stored = type.stored();
        return stored == null || stored.isKindOf(value) || type.javaType().isInstance(value);
    }

    @Override
    void writeValue(BsonWriter writer, Object value) {
        type.write(writer, value);
    }

    @Override
    public BsonValue toBson(@Nullable Object value) {
        BsonValue direct = type instanceof Basic ? Bsons.wrap(value) : null;
        return direct != null ? direct : super.toBson(value);
    }

    @Override
    @Nullable
    Object readValue(BsonReader reader, BsonType bsonType, Reading reading) {
        BsonValue stored = Bsons.read(reader);
        Object plain = Bsons.plain(stored);
        try {
            if (plain != null && (reading == Reading.EXACT || declared.strictCasting) && !isStoredForm(plain)) {
                throw CastException.wrongType(plain, label());
            }
            Object value = plain == null ? null : type.cast(plain);
            if (value == null && declared.primitive) {
                throw CastException.wrongType(null, label());
            }
            return value;
        } catch (RuntimeException e) {
            return Miscast.ofStored(stored, e);
        }
    }

    private boolean isStoredForm(Object plain) {
        // Spring Data keeps a String id as an ObjectId.
        return isKindOf(plain)
                || (declared.generated && plain instanceof ObjectId)
                || (type.stored() == Basic.BINARY && plain instanceof UUID);
    }

    @Override
    boolean adjusts() {
        return type.adjustsOwnValues();
    }
}
