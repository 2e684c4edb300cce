package dev.urva.chain.standard;

import dev.urva.chain.internal.number.Numerals.Bounds;

/** The options of {@code isFloat}. Immutable: each method returns a changed copy. */
public final class FloatOptions extends Options<FloatOptions> {
    Bounds bounds = Bounds.NONE;
    String locale = "en-US";

    private FloatOptions() {}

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
        return with(copy -> copy.bounds = new Bounds(value, bounds.max(), bounds.above(), bounds.below()));
    }

    /**
     * Sets the greatest value.
     *
     * @param value none unless set
     * @return the changed options
     */
    public FloatOptions max(Number value) {
        return with(copy -> copy.bounds = new Bounds(bounds.min(), value, bounds.above(), bounds.below()));
    }

    /**
     * Sets a value that the number must exceed.
     *
     * @param value none unless set
     * @return the changed options
     */
    public FloatOptions gt(Number value) {
        return with(copy -> copy.bounds = new Bounds(bounds.min(), bounds.max(), value, bounds.below()));
    }

    /**
     * Sets a value that the number must stay below.
     *
     * @param value none unless set
     * @return the changed options
     */
    public FloatOptions lt(Number value) {
        return with(copy -> copy.bounds = new Bounds(bounds.min(), bounds.max(), bounds.above(), value));
    }

    /**
     * Chooses the decimal mark by locale.
     *
     * @param value {@code "en-US"} unless set
     * @return the changed options
     */
    public FloatOptions locale(String value) {
        return with(copy -> copy.locale = value);
    }
}
