package dev.urva.chain.standard;

/** The options of {@code isBoolean}. Immutable: each method returns a changed copy. */
public final class BooleanOptions extends Options<BooleanOptions> {
    boolean loose;

    private BooleanOptions() {}

    /** {@return the default options} */
    public static BooleanOptions defaults() {
        return new BooleanOptions();
    }

    /**
     * Also takes yes and no, in any letter case.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public BooleanOptions loose(boolean value) {
        return with(copy -> copy.loose = value);
    }
}
