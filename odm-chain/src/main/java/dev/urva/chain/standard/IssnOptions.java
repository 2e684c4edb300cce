package dev.urva.chain.standard;

import dev.urva.chain.internal.commerce.Products.IssnSettings;

/** The options of {@code isISSN}. Immutable: each method returns a changed copy. */
public final class IssnOptions extends Options<IssnOptions> {
    private IssnOptions() {
        super(new IssnSettings());
    }

    IssnSettings settings() {
        return (IssnSettings) values;
    }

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
        return with(copy -> copy.settings().caseSensitive = value);
    }

    /**
     * Requires the hyphen.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public IssnOptions requireHyphen(boolean value) {
        return with(copy -> copy.settings().requireHyphen = value);
    }
}
