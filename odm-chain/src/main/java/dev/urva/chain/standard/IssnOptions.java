package dev.urva.chain.standard;

/** The options of {@code isISSN}. Immutable: each method returns a changed copy. */
public final class IssnOptions extends Options<IssnOptions> {
    boolean caseSensitive;
    boolean requireHyphen;

    private IssnOptions() {}

    /** {@return the default options} */
    public static IssnOptions defaults() {
        return new IssnOptions();
    }

    /**
     * Refuses a small x.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public IssnOptions caseSensitive(boolean value) {
        return with(copy -> copy.caseSensitive = value);
    }

    /**
     * Requires the hyphen.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public IssnOptions requireHyphen(boolean value) {
        return with(copy -> copy.requireHyphen = value);
    }
}
