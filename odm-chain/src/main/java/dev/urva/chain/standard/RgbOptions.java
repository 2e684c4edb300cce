package dev.urva.chain.standard;

/** The options of {@code isRgbColor}. Immutable: each method returns a changed copy. */
public final class RgbOptions extends Options<RgbOptions> {
    boolean includePercentValues = true;
    boolean allowSpaces;

    private RgbOptions() {}

    /** {@return the default options} */
    public static RgbOptions defaults() {
        return new RgbOptions();
    }

    /**
     * Allows percentages.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public RgbOptions includePercentValues(boolean value) {
        return with(copy -> copy.includePercentValues = value);
    }

    /**
     * Allows blanks.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public RgbOptions allowSpaces(boolean value) {
        return with(copy -> copy.allowSpaces = value);
    }
}
