package dev.urva.schema;

import dev.urva.document.QueryView;
import dev.urva.document.Scope;
import org.jspecify.annotations.Nullable;

/**
 * A check that also reads other paths.
 *
 * @param <V> the type of the checked value
 */
@FunctionalInterface
public interface Validator<V> {
    /**
     * Checks a value. An exception counts as a failure, and its message becomes the error's.
     *
     * @param value the value after casting; it may be null, but is never absent
     * @param self the document or subdocument on a save, a {@link QueryView} on an update
     * @return whether the value is valid
     */
    boolean test(@Nullable V value, Scope self);
}
