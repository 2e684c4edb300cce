package dev.urva.chain.standard;

import dev.urva.chain.internal.Copyable;
import dev.urva.chain.internal.commerce.Amounts.CurrencySettings;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** The options of {@code isCurrency}. Immutable: each method returns a changed copy. */
public final class CurrencyOptions extends Options<CurrencyOptions> {
    CurrencySettings settings = new CurrencySettings();

    private CurrencyOptions() {}

    /** {@return the default options} */
    public static CurrencyOptions defaults() {
        return new CurrencyOptions();
    }

    /**
     * Sets the symbol.
     *
     * @param value {@code "$"} unless set
     * @return the changed options
     */
    public CurrencyOptions symbol(String value) {
        return set(copy -> copy.symbol = value);
    }

    /**
     * Requires the symbol.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public CurrencyOptions requireSymbol(boolean value) {
        return set(copy -> copy.requireSymbol = value);
    }

    /**
     * Allows a space after the symbol.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public CurrencyOptions allowSpaceAfterSymbol(boolean value) {
        return set(copy -> copy.allowSpaceAfterSymbol = value);
    }

    /**
     * Puts the symbol last.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public CurrencyOptions symbolAfterDigits(boolean value) {
        return set(copy -> copy.symbolAfterDigits = value);
    }

    /**
     * Allows negative amounts.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public CurrencyOptions allowNegatives(boolean value) {
        return set(copy -> copy.allowNegatives = value);
    }

    /**
     * Writes negative amounts in parentheses.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public CurrencyOptions parensForNegatives(boolean value) {
        return set(copy -> copy.parensForNegatives = value);
    }

    /**
     * Puts the minus right before the digits.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public CurrencyOptions negativeSignBeforeDigits(boolean value) {
        return set(copy -> copy.negativeSignBeforeDigits = value);
    }

    /**
     * Puts the minus right after the digits.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public CurrencyOptions negativeSignAfterDigits(boolean value) {
        return set(copy -> copy.negativeSignAfterDigits = value);
    }

    /**
     * Allows a space where the minus would be.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public CurrencyOptions allowNegativeSignPlaceholder(boolean value) {
        return set(copy -> copy.allowNegativeSignPlaceholder = value);
    }

    /**
     * Sets the grouping mark.
     *
     * @param value {@code ","} unless set
     * @return the changed options
     */
    public CurrencyOptions thousandsSeparator(String value) {
        return set(copy -> copy.thousandsSeparator = value);
    }

    /**
     * Sets the decimal mark.
     *
     * @param value {@code "."} unless set
     * @return the changed options
     */
    public CurrencyOptions decimalSeparator(String value) {
        return set(copy -> copy.decimalSeparator = value);
    }

    /**
     * Allows a fraction.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public CurrencyOptions allowDecimal(boolean value) {
        return set(copy -> copy.allowDecimal = value);
    }

    /**
     * Requires a fraction.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public CurrencyOptions requireDecimal(boolean value) {
        return set(copy -> copy.requireDecimal = value);
    }

    /**
     * Sets the allowed numbers of decimals.
     *
     * @param value 2 unless set
     * @return the changed options
     */
    public CurrencyOptions digitsAfterDecimal(int... value) {
        return set(copy -> copy.digitsAfterDecimal = IntStream.of(value).boxed().toList());
    }

    /**
     * Allows a space after the digits.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public CurrencyOptions allowSpaceAfterDigits(boolean value) {
        return set(copy -> copy.allowSpaceAfterDigits = value);
    }

    private CurrencyOptions set(Consumer<CurrencySettings> change) {
        return with(copy -> copy.settings = Copyable.changed(settings, change));
    }
}
