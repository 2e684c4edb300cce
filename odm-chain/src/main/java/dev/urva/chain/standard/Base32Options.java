package dev.urva.chain.standard;

/** The options of {@code isBase32}. Immutable: each method returns a changed copy. */
public final class Base32Options extends Options<Base32Options> {
    boolean crockford;

    private Base32Options() {}

    /** {@return the default options} */
    public static Base32Options defaults() {
        return new Base32Options();
    }

    /**
     * Uses Crockford's alphabet.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public Base32Options crockford(boolean value) {
        return with(copy -> copy.crockford = value);
    }
}
