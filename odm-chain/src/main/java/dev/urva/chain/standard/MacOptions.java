package dev.urva.chain.standard;

/** The options of {@code isMACAddress}. Immutable: each method returns a changed copy. */
public final class MacOptions extends Options<MacOptions> {
    boolean noSeparators;
    int eui;

    private MacOptions() {}

    /** {@return the default options} */
    public static MacOptions defaults() {
        return new MacOptions();
    }

    /**
     * Takes bare digits only.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public MacOptions noSeparators(boolean value) {
        return with(copy -> copy.noSeparators = value);
    }

    /**
     * Requires 48 or 64 bits; 0 takes both.
     *
     * @param value {@code 0} unless set
     * @return the changed options
     */
    public MacOptions eui(int value) {
        return with(copy -> copy.eui = value);
    }
}
