package dev.urva.chain.standard;

import dev.urva.chain.internal.commerce.Banks.IbanSettings;
import java.util.List;

/** The options of {@code isIBAN}. Immutable: each method returns a changed copy. */
public final class IbanOptions extends Options<IbanOptions> {
    private IbanOptions() {
        super(new IbanSettings());
    }

    IbanSettings settings() {
        return (IbanSettings) values;
    }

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
        return with(copy -> copy.settings().whitelist = List.of(value));
    }

    /**
     * Refuses these countries.
     *
     * @param value none unless set
     * @return the changed options
     */
    public IbanOptions blacklist(String... value) {
        return with(copy -> copy.settings().blacklist = List.of(value));
    }
}
