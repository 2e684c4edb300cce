package dev.urva.chain.standard;

import dev.urva.chain.internal.Copyable;
import dev.urva.chain.internal.network.Hosts.DomainSettings;
import java.util.function.Consumer;

/** The options of {@code isFQDN}. Immutable: each method returns a changed copy. */
public final class DomainOptions extends Options<DomainOptions> {
    DomainSettings settings = new DomainSettings();

    private DomainOptions() {}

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
        return set(copy -> copy.requireTld = value);
    }

    /**
     * Allows underscores in the domain.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public DomainOptions allowUnderscores(boolean value) {
        return set(copy -> copy.allowUnderscores = value);
    }

    /**
     * Lifts the limits on the length of names.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public DomainOptions ignoreMaxLength(boolean value) {
        return set(copy -> copy.ignoreMaxLength = value);
    }

    /**
     * Allows a final dot.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public DomainOptions allowTrailingDot(boolean value) {
        return set(copy -> copy.allowTrailingDot = value);
    }

    /**
     * Allows a top-level domain with digits.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public DomainOptions allowNumericTld(boolean value) {
        return set(copy -> copy.allowNumericTld = value);
    }

    /**
     * Allows a star as the first label.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public DomainOptions allowWildcard(boolean value) {
        return set(copy -> copy.allowWildcard = value);
    }

    private DomainOptions set(Consumer<DomainSettings> change) {
        return with(copy -> copy.settings = Copyable.changed(settings, change));
    }
}
