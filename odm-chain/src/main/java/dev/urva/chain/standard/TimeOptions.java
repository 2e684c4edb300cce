package dev.urva.chain.standard;

/** The options of {@code isTime}. Immutable: each method returns a changed copy. */
public final class TimeOptions extends Options<TimeOptions> {
    boolean twelveHours;
    boolean allowSeconds;
    boolean requireSeconds;

    private TimeOptions() {}

    /** {@return the default options} */
    public static TimeOptions defaults() {
        return new TimeOptions();
    }

    /**
     * Takes 1 to 12 with AM or PM, in place of 0 to 23.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public TimeOptions twelveHours(boolean value) {
        return with(copy -> copy.twelveHours = value);
    }

    /**
     * Allows seconds.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public TimeOptions allowSeconds(boolean value) {
        return with(copy -> copy.allowSeconds = value);
    }

    /**
     * Requires seconds.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public TimeOptions requireSeconds(boolean value) {
        return with(copy -> copy.requireSeconds = value);
    }
}
