package dev.urva.chain.standard;

import dev.urva.chain.internal.network.Hosts.DomainSettings;

/** The options of {@code isFQDN}. Immutable: each method returns a changed copy. */
public final class DomainOptions extends Options<DomainOptions> {
    private DomainOptions() {
        super(new DomainSettings());
    }

    DomainSettings settings() {
        return (DomainSettings) values;
    }

    /** {@return the default options} */
    public static DomainOptions defaults() {
        return new DomainOptions();
    }

    /**
     * Requires a top-level domain.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public DomainOptions requireTld(boolean value) {
        return with(copy -> copy.settings().requireTld = value);
    }

    /**
     * Allows underscores in the domain.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public DomainOptions allowUnderscores(boolean value) {
        return with(copy -> copy.settings().allowUnderscores = value);
    }

    /**
     * Lifts the limits on the length of names.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public DomainOptions ignoreMaxLength(boolean value) {
        return with(copy -> copy.settings().ignoreMaxLength = value);
    }

    /**
     * Allows a final dot.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public DomainOptions allowTrailingDot(boolean value) {
        return with(copy -> copy.settings().allowTrailingDot = value);
    }

    /**
     * Allows a top-level domain with digits.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public DomainOptions allowNumericTld(boolean value) {
        return with(copy -> copy.settings().allowNumericTld = value);
    }

    /**
     * Allows a star as the first label.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public DomainOptions allowWildcard(boolean value) {
        return with(copy -> copy.settings().allowWildcard = value);
    }
}
