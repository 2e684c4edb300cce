package dev.urva.document;

import static java.util.Objects.requireNonNull;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * In a typed model, a reference to a document of another model. Only the id is stored; {@code populate} loads the target.
 * References are equal when their ids are. Only Urva extends this class.
 *
 * @param <T> the class of the target
 */
public class Ref<T> {
    private final Object id;

    /**
     * For Urva's own references, which can hold their target.
     *
     * @param id the target's id
     */
    protected Ref(Object id) {
        this.id = requireNonNull(id, "id");
    }

    /**
     * Refers to a document by its id.
     *
     * @param <T> the class of the target
     * @param id the target's id
     * @return the reference
     */
    public static <T> Ref<T> to(Object id) {
        return new Ref<>(id);
    }

    /** {@return the target's id} */
    public final Object id() {
        return id;
    }

    /**
     * {@return the target; empty if it does not exist}
     *
     * @throws IllegalStateException if the query did not populate this path
     */
    public Optional<T> get() {
        throw new IllegalStateException("This reference holds only an id; load its document with populate(..)");
    }

    @Override
    public final boolean equals(@Nullable Object other) {
        return other instanceof Ref<?> ref && id.equals(ref.id);
    }

    @Override
    public final int hashCode() {
        return id.hashCode();
    }

    @Override
    public final String toString() {
        return "Ref[" + id + "]";
    }
}
