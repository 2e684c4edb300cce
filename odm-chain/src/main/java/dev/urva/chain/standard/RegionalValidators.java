package dev.urva.chain.standard;

import dev.urva.chain.internal.region.Codes;
import dev.urva.chain.internal.region.Coordinates;
import dev.urva.chain.internal.region.IdentityCards;
import dev.urva.chain.internal.region.NationalNumbers;
import dev.urva.chain.internal.region.Phones;
import dev.urva.chain.internal.region.TaxIds;
import dev.urva.chain.internal.region.VatNumbers;

/**
 * Validators of places, languages and national numbers. An unknown locale or country is refused at once, with the known ones.
 *
 * @param <R> a chain, or the function itself
 */
public interface RegionalValidators<R> extends Validating<R> {

    /**
     * Requires a latitude and a longitude.
     *
     * @return the validator, or on a chain the chain
     */
    default R isLatLong() {
        return isLatLong(LatLongOptions.defaults());
    }

    /**
     * Requires a latitude and a longitude.
     *
     * @param options how
     * @return the validator, or on a chain the chain
     */
    default R isLatLong(LatLongOptions options) {
        return satisfies(text -> Coordinates.isValid(text, options.checkDms));
    }

    /**
     * Requires a BCP 47 language tag.
     *
     * @return the validator, or on a chain the chain
     */
    default R isLocale() {
        return satisfies(Codes::isLanguageTag);
    }

    /**
     * Requires a two-letter language code.
     *
     * @return the validator, or on a chain the chain
     */
    default R isISO6391() {
        return satisfies(Codes::isLanguage);
    }

    /**
     * Requires a script code.
     *
     * @return the validator, or on a chain the chain
     */
    default R isISO15924() {
        return satisfies(Codes::isScript);
    }

    /**
     * Requires a two-letter country code.
     *
     * @return the validator, or on a chain the chain
     */
    default R isISO31661Alpha2() {
        return isISO31661Alpha2(CountryOptions.defaults());
    }

    /**
     * Requires a two-letter country code.
     *
     * @param options how
     * @return the validator, or on a chain the chain
     */
    default R isISO31661Alpha2(CountryOptions options) {
        return satisfies(text -> Codes.isCountry(text, 2, options.userAssignedCodes));
    }

    /**
     * Requires a three-letter country code.
     *
     * @return the validator, or on a chain the chain
     */
    default R isISO31661Alpha3() {
        return isISO31661Alpha3(CountryOptions.defaults());
    }

    /**
     * Requires a three-letter country code.
     *
     * @param options how
     * @return the validator, or on a chain the chain
     */
    default R isISO31661Alpha3(CountryOptions options) {
        return satisfies(text -> Codes.isCountry(text, 3, options.userAssignedCodes));
    }

    /**
     * Requires a three-digit country code.
     *
     * @return the validator, or on a chain the chain
     */
    default R isISO31661Numeric() {
        return satisfies(Codes::isCountryNumber);
    }

    /**
     * Requires a mobile number that libphonenumber holds valid.
     *
     * @return the validator, or on a chain the chain
     */
    default R isMobilePhone() {
        return isMobilePhone(PhoneOptions.defaults());
    }

    /**
     * Requires a mobile number that libphonenumber holds valid.
     *
     * @param options how
     * @return the validator, or on a chain the chain
     */
    default R isMobilePhone(PhoneOptions options) {
        return satisfies(Phones.of(options.locales, options.strictMode));
    }

    /**
     * Requires a postal code.
     *
     * @param country a two-letter code, or {@code any}
     * @return the validator, or on a chain the chain
     */
    default R isPostalCode(String country) {
        return satisfies(NationalNumbers.postalCodes(country));
    }

    /**
     * Requires the form of a passport number.
     *
     * @param country a two-letter code
     * @return the validator, or on a chain the chain
     */
    default R isPassportNumber(String country) {
        return satisfies(NationalNumbers.passports(country));
    }

    /**
     * Requires the form of a licence plate.
     *
     * @param locale such as {@code de-DE}, or {@code any}
     * @return the validator, or on a chain the chain
     */
    default R isLicensePlate(String locale) {
        return satisfies(NationalNumbers.plates(locale));
    }

    /**
     * Requires a VAT number.
     *
     * @param country a two-letter code
     * @return the validator, or on a chain the chain
     */
    default R isVAT(String country) {
        return satisfies(VatNumbers.of(country));
    }

    /**
     * Requires an identity card's number.
     *
     * @param locale such as {@code ES} or {@code zh-CN}, or {@code any}
     * @return the validator, or on a chain the chain
     */
    default R isIdentityCard(String locale) {
        return satisfies(IdentityCards.of(locale));
    }

    /**
     * Requires a tax identification number.
     *
     * @param locale such as {@code en-US}
     * @return the validator, or on a chain the chain
     */
    default R isTaxID(String locale) {
        return satisfies(TaxIds.of(locale));
    }
}
