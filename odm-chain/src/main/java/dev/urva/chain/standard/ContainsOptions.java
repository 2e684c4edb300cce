package dev.urva.chain.standard;

/** The options of {@code contains}. Immutable: each method returns a changed copy. */
public final class ContainsOptions extends Options<ContainsOptions> {
    boolean ignoreCase;
    int minOccurrences = 1;

    private ContainsOptions() {}

    /** {@return the default options} */
    public static ContainsOptions defaults() {
        return new ContainsOptions();
    }

    /**
     * Ignores letter case.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public ContainsOptions ignoreCase(boolean value) {
        return with(copy -> copy.ignoreCase = value);
    }

    /**
     * Sets how often the text must occur.
     *
     * @param value {@code 1} unless set
     * @return the changed options
     */
    public ContainsOptions minOccurrences(int value) {
        return with(copy -> copy.minOccurrences = value);
    }
}
