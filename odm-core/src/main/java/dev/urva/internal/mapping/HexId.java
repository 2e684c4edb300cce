package dev.urva.internal.mapping;

import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.ScalarType;
import org.bson.BsonWriter;
import org.bson.types.ObjectId;

/** A String that is stored as an ObjectId. */
final class HexId implements ScalarType {
    @Override
    public String label() {
        return Basic.OBJECT_ID.label();
    }

    @Override
    public Class<?> javaType() {
        return String.class;
    }

    @Override
    public Basic stored() {
        return Basic.OBJECT_ID;
    }

    @Override
    public Object cast(Object value) {
        return String.valueOf(Basic.OBJECT_ID.cast(value));
    }

    @Override
    public void write(BsonWriter writer, Object value) {
        writer.writeObjectId(new ObjectId((String) value));
    }

    @Override
    public boolean adjustsOwnValues() {
        return true;
    }
}
