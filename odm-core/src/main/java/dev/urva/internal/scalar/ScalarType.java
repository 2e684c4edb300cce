package dev.urva.internal.scalar;

import org.bson.BsonReader;
import org.bson.BsonType;
import org.bson.BsonWriter;
import org.jspecify.annotations.Nullable;

/** How one kind of single value is cast, written and read. */
public interface ScalarType {
    /** The name in cast messages. */
    String label();

    Class<?> javaType();

    /** The basic type whose form is stored, or null where only a user's codec knows it. */
    @Nullable
    Basic stored();

    /** Returns the value in this type, or null for blank text; throws if it does not fit. */
    @Nullable
    Object cast(Object value);

    void write(BsonWriter writer, Object value);

    /** Reads a value that is stored in this type's own form; otherwise returns null and consumes nothing. */
    @Nullable
    Object readNative(BsonReader reader, BsonType type);

    /** Whether casting an instance of {@link #javaType()} can refuse or change it. */
    boolean adjustsOwnValues();
}
