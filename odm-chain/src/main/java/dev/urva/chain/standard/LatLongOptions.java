package dev.urva.chain.standard;

/** The options of {@code isLatLong}. Immutable: each method returns a changed copy. */
public final class LatLongOptions extends Options<LatLongOptions> {
    boolean checkDms;

    private LatLongOptions() {}

    /** {@return the default options} */
    public static LatLongOptions defaults() {
        return new LatLongOptions();
    }

    /**
     * Takes degrees, minutes and seconds, in place of decimals.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public LatLongOptions checkDms(boolean value) {
        return with(copy -> copy.checkDms = value);
    }
}
