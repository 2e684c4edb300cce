package dev.urva.schema;

import dev.urva.internal.rule.Checks;
import java.util.List;

/**
 * An array path. It defaults to the empty array, which satisfies {@code required}.
 *
 * @param <E> the type of its elements
 */
public final class ArrayType<E> extends PathType<List<E>, ArrayType<E>> {
    ArrayType(PathSpec spec) {
        super(spec, ArrayType::new);
    }

    /**
     * Sets the least number of elements. The message may use {@code {MIN}} and {@code {LENGTH}}.
     *
     * @param size the least number
     * @return the new declaration
     */
    public ArrayType<E> minSize(int size) {
        String message = "Path `{PATH}` has {LENGTH} elements, fewer than the minimum allowed ({MIN}).";
        return rule("minsize", new Checks.Size(size, Integer.MAX_VALUE), message, "MIN", size);
    }

    /**
     * Sets the greatest number of elements. The message may use {@code {MAX}} and {@code {LENGTH}}.
     *
     * @param size the greatest number
     * @return the new declaration
     */
    public ArrayType<E> maxSize(int size) {
        String message = "Path `{PATH}` has {LENGTH} elements, more than the maximum allowed ({MAX}).";
        return rule("maxsize", new Checks.Size(0, size), message, "MAX", size);
    }
}
