package dev.urva.chain.standard;

import dev.urva.chain.internal.text.Texts.ContainsSettings;

/** The options of {@code contains}. Immutable: each method returns a changed copy. */
public final class ContainsOptions extends Options<ContainsOptions> {
    private ContainsOptions() {
        super(new ContainsSettings());
    }

    ContainsSettings settings() {
        return (ContainsSettings) values;
    }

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
        return with(copy -> copy.settings().ignoreCase = value);
    }

    /**
     * Sets how often the text must occur.
     *
     * @param value {@code 1} unless set
     * @return the changed options
     */
    public ContainsOptions minOccurrences(int value) {
        return with(copy -> copy.settings().minOccurrences = value);
    }
}
