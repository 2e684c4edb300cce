package dev.urva.chain.standard;

import dev.urva.chain.internal.number.Numerals.IntSettings;

/** The options of {@code isInt}. Immutable: each method returns a changed copy. */
public final class IntOptions extends Options<IntOptions> {
    private IntOptions() {
        super(new IntSettings());
    }

    IntSettings settings() {
        return (IntSettings) values;
    }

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
        return with(copy -> copy.settings().min = value);
    }

    /**
     * Sets the greatest value.
     *
     * @param value none unless set
     * @return the changed options
     */
    public IntOptions max(Number value) {
        return with(copy -> copy.settings().max = value);
    }

    /**
     * Sets a value that the number must exceed.
     *
     * @param value none unless set
     * @return the changed options
     */
    public IntOptions gt(Number value) {
        return with(copy -> copy.settings().gt = value);
    }

    /**
     * Sets a value that the number must stay below.
     *
     * @param value none unless set
     * @return the changed options
     */
    public IntOptions lt(Number value) {
        return with(copy -> copy.settings().lt = value);
    }

    /**
     * Allows zeroes in front.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public IntOptions allowLeadingZeroes(boolean value) {
        return with(copy -> copy.settings().allowLeadingZeroes = value);
    }
}
