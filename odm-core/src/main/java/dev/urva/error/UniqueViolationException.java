package dev.urva.error;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A write, or an index build, that met a duplicate key. Uniqueness is the server's rule, not a validator. */
public final class UniqueViolationException extends UrvaException {
    private static final long serialVersionUID = 1L;

    /** The name of the violated index. */
    private final String index;

    /** The paths of that index. */
    private final String[] paths;

    /**
     * Makes the exception.
     *
     * @param collection the collection's name
     * @param index the index's name
     * @param paths the index's paths
     * @param cause the driver's exception, unless it would show a sensitive value
     */
    public UniqueViolationException(String collection, String index, List<String> paths, @Nullable Throwable cause) {
        super(
                "E11000 duplicate key error in `" + collection + "`: index `" + index + "` needs " + paths
                        + " to be unique",
                cause);
        this.index = index;
        this.paths = paths.toArray(String[]::new);
    }

    /** {@return the name of the violated index} */
    public String index() {
        return index;
    }

    /** {@return the paths of the violated index, in its order} */
    public List<String> paths() {
        return List.of(paths);
    }
}
