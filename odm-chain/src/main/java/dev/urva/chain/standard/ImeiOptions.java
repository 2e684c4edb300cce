package dev.urva.chain.standard;

/** The options of {@code isIMEI}. Immutable: each method returns a changed copy. */
public final class ImeiOptions extends Options<ImeiOptions> {
    boolean allowHyphens;

    private ImeiOptions() {}

    /** {@return the default options} */
    public static ImeiOptions defaults() {
        return new ImeiOptions();
    }

    /**
     * Takes the form with hyphens, in place of bare digits.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public ImeiOptions allowHyphens(boolean value) {
        return with(copy -> copy.allowHyphens = value);
    }
}
