package dev.urva.chain.standard;

import java.util.List;

/** The options of {@code isISO31661Alpha2} and {@code isISO31661Alpha3}. Immutable: each method returns a changed copy. */
public final class CountryOptions extends Options<CountryOptions> {
    List<String> userAssignedCodes = List.of();

    private CountryOptions() {}

    /** {@return the default options} */
    public static CountryOptions defaults() {
        return new CountryOptions();
    }

    /**
     * Also takes these codes.
     *
     * @param value none unless set
     * @return the changed options
     */
    public CountryOptions userAssignedCodes(String... value) {
        return with(copy -> copy.userAssignedCodes = List.of(value));
    }
}
