package dev.urva.chain.standard;

/** The options of {@code isNumeric}. Immutable: each method returns a changed copy. */
public final class NumericOptions extends Options<NumericOptions> {
    boolean noSymbols;
    String locale = "en-US";

    private NumericOptions() {}

    /** {@return the default options} */
    public static NumericOptions defaults() {
        return new NumericOptions();
    }

    /**
     * Allows digits only.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public NumericOptions noSymbols(boolean value) {
        return with(copy -> copy.noSymbols = value);
    }

    /**
     * Chooses the decimal mark by locale.
     *
     * @param value {@code "en-US"} unless set
     * @return the changed options
     */
    public NumericOptions locale(String value) {
        return with(copy -> copy.locale = value);
    }
}
