package dev.urva.chain.standard;

import dev.urva.chain.internal.number.Numerals.DecimalSettings;

/** The options of {@code isDecimal}. Immutable: each method returns a changed copy. */
public final class DecimalOptions extends Options<DecimalOptions> {
    private DecimalOptions() {
        super(new DecimalSettings());
    }

    DecimalSettings settings() {
        return (DecimalSettings) values;
    }

    /** {@return the default options} */
    public static DecimalOptions defaults() {
        return new DecimalOptions();
    }

    /**
     * Requires a fraction.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public DecimalOptions forceDecimal(boolean value) {
        return with(copy -> copy.settings().forceDecimal = value);
    }

    /**
     * Sets the number of decimals: a count, or a range with a comma.
     *
     * @param value {@code "1,"} unless set
     * @return the changed options
     */
    public DecimalOptions decimalDigits(String value) {
        return with(copy -> copy.settings().decimalDigits = value);
    }

    /**
     * Chooses the decimal mark by locale.
     *
     * @param value {@code "en-US"} unless set
     * @return the changed options
     */
    public DecimalOptions locale(String value) {
        return with(copy -> copy.settings().locale = value);
    }
}
