package dev.urva.chain.standard;

/** The options of {@code isHexColor}. Immutable: each method returns a changed copy. */
public final class HexColorOptions extends Options<HexColorOptions> {
    boolean requireHashtag;

    private HexColorOptions() {}

    /** {@return the default options} */
    public static HexColorOptions defaults() {
        return new HexColorOptions();
    }

    /**
     * Requires the leading hash sign.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public HexColorOptions requireHashtag(boolean value) {
        return with(copy -> copy.requireHashtag = value);
    }
}
