package dev.urva.chain.standard;

/** The options of {@code isEmpty} and {@code notEmpty}. Immutable: each method returns a changed copy. */
public final class EmptyOptions extends Options<EmptyOptions> {
    boolean ignoreWhitespace;

    private EmptyOptions() {}

    /** {@return the default options} */
    public static EmptyOptions defaults() {
        return new EmptyOptions();
    }

    /**
     * Takes blank text for empty.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public EmptyOptions ignoreWhitespace(boolean value) {
        return with(copy -> copy.ignoreWhitespace = value);
    }
}
