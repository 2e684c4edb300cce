package dev.urva.chain.standard;

/** The options of {@code isISO8601}. Immutable: each method returns a changed copy. */
public final class Iso8601Options extends Options<Iso8601Options> {
    boolean strict;
    boolean strictSeparator;

    private Iso8601Options() {}

    /** {@return the default options} */
    public static Iso8601Options defaults() {
        return new Iso8601Options();
    }

    /**
     * Requires the day to exist.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public Iso8601Options strict(boolean value) {
        return with(copy -> copy.strict = value);
    }

    /**
     * Requires a T between date and time.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public Iso8601Options strictSeparator(boolean value) {
        return with(copy -> copy.strictSeparator = value);
    }
}
