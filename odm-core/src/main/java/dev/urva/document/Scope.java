package dev.urva.document;

import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * Values that can be read by dotted path. As a validator's {@code self}, it is the document or subdocument on a save and
 * a {@link QueryView} on an update.
 */
public interface Scope {
    /**
     * Reads a path, such as {@code items.0.qty}.
     *
     * @param path a dotted path
     * @return the value, or null if it is null or absent
     */
    @Nullable
    Object get(String path);

    /**
     * Reads a path as a given type.
     *
     * @param <V> the value's type
     * @param path a dotted path
     * @param type the value's class
     * @return the value, or null if it is null or absent
     * @throws ClassCastException if the value is of another type
     */
    default <V> @Nullable V get(String path, Class<V> type) {
        Object value = get(path);
        if (value != null && !type.isInstance(value)) {
            throw new ClassCastException("Path `" + path + "` holds a "
                    + value.getClass().getSimpleName() + ", not a " + type.getSimpleName());
        }
        return type.cast(value);
    }

    /**
     * Reads text.
     *
     * @param path a dotted path
     * @return the text, or null if it is null or absent
     */
    default @Nullable String getString(String path) {
        return get(path, String.class);
    }

    /**
     * Reads a whole number.
     *
     * @param path a dotted path
     * @param fallback what to return if it is null or absent
     * @return the number
     * @throws ArithmeticException if an {@code int} cannot hold it exactly
     */
    default int getInt(String path, int fallback) {
        long value = getLong(path, fallback);
        if (value != (int) value) {
            throw new ArithmeticException("Path `" + path + "` holds a number too large for an int");
        }
        return (int) value;
    }

    /**
     * Reads a whole number.
     *
     * @param path a dotted path
     * @param fallback what to return if it is null or absent
     * @return the number
     * @throws ArithmeticException if a {@code long} cannot hold it exactly
     */
    default long getLong(String path, long fallback) {
        Number value = get(path, Number.class);
        if (value == null) {
            return fallback;
        }
        if (value instanceof Integer || value instanceof Long) {
            return value.longValue();
        }
        try {
            return new BigDecimal(value.toString()).longValueExact();
        } catch (ArithmeticException | NumberFormatException e) {
            throw new ArithmeticException(
                    "Path `" + path + "` holds a number that is not whole, or too large for a long");
        }
    }

    /**
     * Reads a number.
     *
     * @param path a dotted path
     * @param fallback what to return if it is null or absent
     * @return the number
     */
    default double getDouble(String path, double fallback) {
        Number value = get(path, Number.class);
        return value == null ? fallback : value.doubleValue();
    }

    /**
     * Reads a boolean.
     *
     * @param path a dotted path
     * @param fallback what to return if it is null or absent
     * @return the boolean
     */
    default boolean getBoolean(String path, boolean fallback) {
        Boolean value = get(path, Boolean.class);
        return value == null ? fallback : value;
    }
}
