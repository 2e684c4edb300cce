package dev.urva.chain.standard;

import org.jspecify.annotations.Nullable;

/** The options of {@code isBase64}. Immutable: each method returns a changed copy. */
public final class Base64Options extends Options<Base64Options> {
    boolean urlSafe;

    @Nullable
    Boolean padding;

    private Base64Options() {}

    /** {@return the default options} */
    public static Base64Options defaults() {
        return new Base64Options();
    }

    /**
     * Uses the alphabet for URLs.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public Base64Options urlSafe(boolean value) {
        return with(copy -> copy.urlSafe = value);
    }

    /**
     * Requires or refuses padding; otherwise only the standard alphabet has it.
     *
     * @param value none unless set
     * @return the changed options
     */
    public Base64Options padding(Boolean value) {
        return with(copy -> copy.padding = value);
    }
}
