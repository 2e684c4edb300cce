package dev.urva.document;

import static java.util.Objects.requireNonNull;

import java.util.Optional;

/**
 * In a typed model, a reference to a document of another model. Only the id is stored; {@code populate} loads the target.
 * References are equal when their ids are. Only Urva implements this interface.
 *
 * @param <T> the class of the target
 */
public interface Ref<T> {
    /**
     * Refers to a document by its id.
     *
     * @param <T> the class of the target
     * @param id the target's id
     * @return the reference
     */
    static <T> Ref<T> to(Object id) {
        return new IdRef<>(requireNonNull(id, "id"));
    }

    /** {@return the target's id} */
    Object id();

    /**
     * {@return the target; empty if it does not exist}
     *
     * @throws IllegalStateException if the query did not populate this path
     */
    Optional<T> get();
}
