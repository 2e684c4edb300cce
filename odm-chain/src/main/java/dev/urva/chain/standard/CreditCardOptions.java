package dev.urva.chain.standard;

import org.jspecify.annotations.Nullable;

/** The options of {@code isCreditCard}. Immutable: each method returns a changed copy. */
public final class CreditCardOptions extends Options<CreditCardOptions> {
    @Nullable
    String provider;

    private CreditCardOptions() {}

    /** {@return the default options} */
    public static CreditCardOptions defaults() {
        return new CreditCardOptions();
    }

    /**
     * Requires one of amex, dinersclub, discover, jcb, mastercard, mir, unionpay and visa.
     *
     * @param value none unless set
     * @return the changed options
     */
    public CreditCardOptions provider(String value) {
        return with(copy -> copy.provider = value);
    }
}
