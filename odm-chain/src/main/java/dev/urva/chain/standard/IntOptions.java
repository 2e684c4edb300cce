package dev.urva.chain.standard;

import dev.urva.chain.internal.number.Numerals.Bounds;

/** The options of {@code isInt}. Immutable: each method returns a changed copy. */
public final class IntOptions extends Options<IntOptions> {
    Bounds bounds = Bounds.NONE;
    boolean allowLeadingZeroes = true;

    private IntOptions() {}

    /** {@return the default options} */
    public static IntOptions defaults() {
        return new IntOptions();
    }

    /**
     * Sets the least value.
     *
     * @param value none unless set
     * @return the changed options
     */
    public IntOptions min(Number value) {
        return with(copy -> copy.bounds = new Bounds(value, bounds.max(), bounds.above(), bounds.below()));
    }

    /**
     * Sets the greatest value.
     *
     * @param value none unless set
     * @return the changed options
     */
    public IntOptions max(Number value) {
        return with(copy -> copy.bounds = new Bounds(bounds.min(), value, bounds.above(), bounds.below()));
    }

    /**
     * Sets a value that the number must exceed.
     *
     * @param value none unless set
     * @return the changed options
     */
    public IntOptions gt(Number value) {
        return with(copy -> copy.bounds = new Bounds(bounds.min(), bounds.max(), value, bounds.below()));
    }

    /**
     * Sets a value that the number must stay below.
     *
     * @param value none unless set
     * @return the changed options
     */
    public IntOptions lt(Number value) {
        return with(copy -> copy.bounds = new Bounds(bounds.min(), bounds.max(), bounds.above(), value));
    }

    /**
     * Allows zeroes in front.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public IntOptions allowLeadingZeroes(boolean value) {
        return with(copy -> copy.allowLeadingZeroes = value);
    }
}
