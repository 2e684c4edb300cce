package dev.urva.chain.standard;

/** The options of {@code isDecimal}. Immutable: each method returns a changed copy. */
public final class DecimalOptions extends Options<DecimalOptions> {
    boolean forceDecimal;
    String decimalDigits = "1,";
    String locale = "en-US";

    private DecimalOptions() {}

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
        return with(copy -> copy.forceDecimal = value);
    }

    /**
     * Sets the number of decimals: a count, or a range with a comma.
     *
     * @param value {@code "1,"} unless set
     * @return the changed options
     */
    public DecimalOptions decimalDigits(String value) {
        return with(copy -> copy.decimalDigits = value);
    }

    /**
     * Chooses the decimal mark by locale.
     *
     * @param value {@code "en-US"} unless set
     * @return the changed options
     */
    public DecimalOptions locale(String value) {
        return with(copy -> copy.locale = value);
    }
}
