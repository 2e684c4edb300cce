package dev.urva.internal.scalar;

import java.util.Collection;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Why a value could not be cast. The message never holds the value, which may be sensitive. */
public final class CastException extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;

    public CastException(String cause) {
        super(cause);
    }

    public static CastException wrongType(@Nullable Object value, String wanted) {
        String found =
                value == null ? "null" : "a value of type " + value.getClass().getSimpleName();
        String kind = value instanceof Map ? "an object" : value instanceof Collection ? "an array" : found;
        return new CastException("expected " + wanted + ", but found " + kind);
    }

    /** Bad input is routine, and its path says more than a stack trace would. */
    @Override
    public synchronized Throwable fillInStackTrace() {
        return this;
    }
}
