package dev.urva.chain.standard;

import dev.urva.chain.internal.commerce.Amounts;
import dev.urva.chain.internal.commerce.Banks;
import dev.urva.chain.internal.commerce.Cards;
import dev.urva.chain.internal.commerce.Products;
import dev.urva.chain.internal.number.CheckDigits;
import dev.urva.chain.internal.region.Codes;

/**
 * Validators of money, accounts and product numbers.
 *
 * @param <R> a chain, or the function itself
 */
public interface CommerceValidators<R> extends Validating<R> {

    /**
     * Requires an amount of money.
     *
     * @return the validator, or on a chain the chain
     */
    default R isCurrency() {
        return isCurrency(CurrencyOptions.defaults());
    }

    /**
     * Requires an amount of money.
     *
     * @param options how
     * @return the validator, or on a chain the chain
     */
    default R isCurrency(CurrencyOptions options) {
        return satisfies(Amounts.of(options.settings));
    }

    /**
     * Requires a currency code that the JDK knows.
     *
     * @return the validator, or on a chain the chain
     */
    default R isISO4217() {
        return satisfies(Codes::isCurrency);
    }

    /**
     * Requires a card number.
     *
     * @return the validator, or on a chain the chain
     */
    default R isCreditCard() {
        return isCreditCard(CreditCardOptions.defaults());
    }

    /**
     * Requires a card number.
     *
     * @param options how
     * @return the validator, or on a chain the chain
     */
    default R isCreditCard(CreditCardOptions options) {
        return satisfies(Cards.of(options.provider));
    }

    /**
     * Requires a number with a Luhn check digit.
     *
     * @return the validator, or on a chain the chain
     */
    default R isLuhnNumber() {
        return satisfies(text -> CheckDigits.passesLuhn(Cards.withoutGaps(text)));
    }

    /**
     * Requires an IBAN.
     *
     * @return the validator, or on a chain the chain
     */
    default R isIBAN() {
        return isIBAN(IbanOptions.defaults());
    }

    /**
     * Requires an IBAN.
     *
     * @param options how
     * @return the validator, or on a chain the chain
     */
    default R isIBAN(IbanOptions options) {
        return satisfies(text -> Banks.isIban(text, options.whitelist, options.blacklist));
    }

    /**
     * Requires a BIC.
     *
     * @return the validator, or on a chain the chain
     */
    default R isBIC() {
        return satisfies(Banks::isBic);
    }

    /**
     * Requires an ABA routing number.
     *
     * @return the validator, or on a chain the chain
     */
    default R isAbaRouting() {
        return satisfies(Banks::isAbaRouting);
    }

    /**
     * Requires an ISIN.
     *
     * @return the validator, or on a chain the chain
     */
    default R isISIN() {
        return satisfies(Banks::isIsin);
    }

    /**
     * Requires the form of a Bitcoin address.
     *
     * @return the validator, or on a chain the chain
     */
    default R isBtcAddress() {
        return satisfies(Banks.BITCOIN);
    }

    /**
     * Requires the form of an Ethereum address.
     *
     * @return the validator, or on a chain the chain
     */
    default R isEthereumAddress() {
        return satisfies(Banks.ETHEREUM);
    }

    /**
     * Requires an EAN-8, EAN-13 or GTIN-14.
     *
     * @return the validator, or on a chain the chain
     */
    default R isEAN() {
        return satisfies(Products::isEan);
    }

    /**
     * Requires an ISBN.
     *
     * @return the validator, or on a chain the chain
     */
    default R isISBN() {
        return satisfies(text -> Products.isIsbn(text, 10) || Products.isIsbn(text, 13));
    }

    /**
     * Requires an ISBN of one length.
     *
     * @param version 10 or 13
     * @return the validator, or on a chain the chain
     */
    default R isISBN(int version) {
        return satisfies(text -> Products.isIsbn(text, version));
    }

    /**
     * Requires an ISSN.
     *
     * @return the validator, or on a chain the chain
     */
    default R isISSN() {
        return isISSN(IssnOptions.defaults());
    }

    /**
     * Requires an ISSN.
     *
     * @param options how
     * @return the validator, or on a chain the chain
     */
    default R isISSN(IssnOptions options) {
        return satisfies(text -> Products.isIssn(text, options.caseSensitive, options.requireHyphen));
    }

    /**
     * Requires an ISRC.
     *
     * @return the validator, or on a chain the chain
     */
    default R isISRC() {
        return satisfies(Products.ISRC);
    }

    /**
     * Requires an IMEI.
     *
     * @return the validator, or on a chain the chain
     */
    default R isIMEI() {
        return isIMEI(ImeiOptions.defaults());
    }

    /**
     * Requires an IMEI.
     *
     * @param options how
     * @return the validator, or on a chain the chain
     */
    default R isIMEI(ImeiOptions options) {
        return satisfies(text -> Products.isImei(text, options.allowHyphens));
    }

    /**
     * Requires a shipping container's number.
     *
     * @return the validator, or on a chain the chain
     */
    default R isISO6346() {
        return satisfies(Products::isContainer);
    }

    /**
     * Requires what {@link #isISO6346()} does.
     *
     * @return the validator, or on a chain the chain
     */
    default R isFreightContainerID() {
        return isISO6346();
    }
}
