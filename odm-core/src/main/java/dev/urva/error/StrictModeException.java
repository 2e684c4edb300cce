package dev.urva.error;

import dev.urva.internal.text.Display;

/** A filter, sort or index names a path that the schema lacks; or a write does, or changes an immutable one, where that is refused. */
public final class StrictModeException extends UrvaException {
    private static final long serialVersionUID = 1L;

    /** The refused path. */
    private final String path;

    /**
     * Makes the exception.
     *
     * @param path the refused path
     * @param problem what is wrong with it, such as "is not in the schema"
     */
    public StrictModeException(String path, String problem) {
        super("Path `" + Display.of(path) + "` " + problem, null);
        this.path = path;
    }

    /** {@return the refused path} */
    public String path() {
        return path;
    }
}
