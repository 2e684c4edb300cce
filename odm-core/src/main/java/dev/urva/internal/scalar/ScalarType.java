package dev.urva.internal.scalar;

import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** How one kind of single value is cast, written and read. */
public interface ScalarType {
    /** Returns Urva's own type for a Java class; null if that is no single value. */
    static @Nullable ScalarType of(Class<?> type) {
        return JavaScalars.of(type);
    }

    /** Returns the type of a String that is stored as an ObjectId. */
    static ScalarType hexId() {
        return CustomScalar.HEX_ID;
    }

    /** Returns an exception for {@link #cast} to throw. Its message is shown even for a sensitive path, so it must not quote the value. */
    static IllegalArgumentException refusal(String cause) {
        return new CastException(cause);
    }

    static IllegalArgumentException wrongType(Object value, String wanted) {
        return CastException.wrongType(value, wanted);
    }

    /** The name in cast messages. */
    String label();

    Class<?> javaType();

    /** The basic type whose form is stored, or null where only a user's codec knows it. */
    @Nullable
    Basic stored();

    /** Returns the value in this type, or null for blank text; throws if it does not fit. */
    @Nullable
    Object cast(Object value);

    /** The same for a value from the database, where the server's arithmetic may have widened it. */
    default @Nullable Object load(Object stored) {
        return cast(stored);
    }

    BsonValue toBson(Object value);

    /** Whether casting an instance of {@link #javaType()} can refuse or change it. */
    boolean adjustsOwnValues();

    /** Returns the value in its basic type, or null where only {@link #toBson} knows its form. */
    default @Nullable Object toStored(Object value) {
        return null;
    }

    /** Returns the value for one of its basic type, or null where only {@link #cast} can tell. */
    default @Nullable Object fromStored(Object stored) {
        return null;
    }
}
