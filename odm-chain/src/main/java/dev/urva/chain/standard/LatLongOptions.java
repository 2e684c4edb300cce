package dev.urva.chain.standard;

import dev.urva.chain.internal.region.Coordinates.LatLongSettings;

/** The options of {@code isLatLong}. Immutable: each method returns a changed copy. */
public final class LatLongOptions extends Options<LatLongOptions> {
    private LatLongOptions() {
        super(new LatLongSettings());
    }

    LatLongSettings settings() {
        return (LatLongSettings) values;
    }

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
        return with(copy -> copy.settings().checkDms = value);
    }
}
