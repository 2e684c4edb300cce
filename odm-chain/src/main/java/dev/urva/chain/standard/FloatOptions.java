package dev.urva.chain.standard;

import dev.urva.chain.internal.number.Numerals.FloatSettings;

/** The options of {@code isFloat}. Immutable: each method returns a changed copy. */
public final class FloatOptions extends Options<FloatOptions> {
    private FloatOptions() {
        super(new FloatSettings());
    }

    FloatSettings settings() {
        return (FloatSettings) values;
    }

    /** {@return the default options} */
    public static FloatOptions defaults() {
        return new FloatOptions();
    }

    /**
     * Sets the least value.
     *
     * @param value none unless set
     * @return the changed options
     */
    public FloatOptions min(Number value) {
        return with(copy -> copy.settings().min = value);
    }

    /**
     * Sets the greatest value.
     *
     * @param value none unless set
     * @return the changed options
     */
    public FloatOptions max(Number value) {
        return with(copy -> copy.settings().max = value);
    }

    /**
     * Sets a value that the number must exceed.
     *
     * @param value none unless set
     * @return the changed options
     */
    public FloatOptions gt(Number value) {
        return with(copy -> copy.settings().gt = value);
    }

    /**
     * Sets a value that the number must stay below.
     *
     * @param value none unless set
     * @return the changed options
     */
    public FloatOptions lt(Number value) {
        return with(copy -> copy.settings().lt = value);
    }

    /**
     * Chooses the decimal mark by locale.
     *
     * @param value {@code "en-US"} unless set
     * @return the changed options
     */
    public FloatOptions locale(String value) {
        return with(copy -> copy.settings().locale = value);
    }
}
