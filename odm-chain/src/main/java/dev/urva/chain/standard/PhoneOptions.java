package dev.urva.chain.standard;

import java.util.List;

/** The options of {@code isMobilePhone}. Immutable: each method returns a changed copy. */
public final class PhoneOptions extends Options<PhoneOptions> {
    List<String> locales = List.of();
    boolean strictMode;

    private PhoneOptions() {}

    /** {@return the default options} */
    public static PhoneOptions defaults() {
        return new PhoneOptions();
    }

    /**
     * Takes numbers of these locales only, such as en-GB.
     *
     * @param value none unless set
     * @return the changed options
     */
    public PhoneOptions locales(String... value) {
        return with(copy -> copy.locales = List.of(value));
    }

    /**
     * Requires a plus sign and the country code.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public PhoneOptions strictMode(boolean value) {
        return with(copy -> copy.strictMode = value);
    }
}
