package dev.urva.chain.standard;

import dev.urva.chain.internal.commerce.Cards.CreditCardSettings;

/** The options of {@code isCreditCard}. Immutable: each method returns a changed copy. */
public final class CreditCardOptions extends Options<CreditCardOptions> {
    private CreditCardOptions() {
        super(new CreditCardSettings());
    }

    CreditCardSettings settings() {
        return (CreditCardSettings) values;
    }

    /** {@return the default options} */
    public static CreditCardOptions defaults() {
        return new CreditCardOptions();
    }

    /**
     * Requires one of amex, dinersclub, discover, jcb, mastercard, unionpay and visa.
     *
     * @param value none unless set
     * @return the changed options
     */
    public CreditCardOptions provider(String value) {
        return with(copy -> copy.settings().provider = value);
    }
}
