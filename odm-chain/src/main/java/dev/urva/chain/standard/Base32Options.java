package dev.urva.chain.standard;

import dev.urva.chain.internal.text.Encodings.Base32Settings;

/** The options of {@code isBase32}. Immutable: each method returns a changed copy. */
public final class Base32Options extends Options<Base32Options> {
    private Base32Options() {
        super(new Base32Settings());
    }

    Base32Settings settings() {
        return (Base32Settings) values;
    }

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
        return with(copy -> copy.settings().crockford = value);
    }
}
