package dev.urva.chain.standard;

import java.util.List;

/** The options of {@code isIBAN}. Immutable: each method returns a changed copy. */
public final class IbanOptions extends Options<IbanOptions> {
    List<String> whitelist = List.of();
    List<String> blacklist = List.of();

    private IbanOptions() {}

    /** {@return the default options} */
    public static IbanOptions defaults() {
        return new IbanOptions();
    }

    /**
     * Allows only these countries.
     *
     * @param value none unless set
     * @return the changed options
     */
    public IbanOptions whitelist(String... value) {
        return with(copy -> copy.whitelist = List.of(value));
    }

    /**
     * Refuses these countries.
     *
     * @param value none unless set
     * @return the changed options
     */
    public IbanOptions blacklist(String... value) {
        return with(copy -> copy.blacklist = List.of(value));
    }
}
