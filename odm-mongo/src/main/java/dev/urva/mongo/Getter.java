package dev.urva.mongo;

import java.io.Serializable;

/**
 * A method reference to a record's accessor or a class's getter, such as {@code Cat::name}. A lambda will not do.
 *
 * @param <T> the class that has the property
 * @param <V> the property's type
 */
@FunctionalInterface
public interface Getter<T, V> extends Serializable {
    /**
     * Reads the property.
     *
     * @param owner the object
     * @return the value
     */
    V get(T owner);
}
