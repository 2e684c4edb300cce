package dev.urva.chain.standard;

import dev.urva.chain.internal.number.Numerals;

/**
 * Validators of numbers and booleans.
 *
 * @param <R> a chain, or the function itself
 */
public interface NumberValidators<R> extends Validating<R> {

    /**
     * Requires true, false, 1 or 0.
     *
     * @return the validator, or on a chain the chain
     */
    default R isBoolean() {
        return isBoolean(BooleanOptions.defaults());
    }

    /**
     * Requires true, false, 1 or 0.
     *
     * @param options how
     * @return the validator, or on a chain the chain
     */
    default R isBoolean(BooleanOptions options) {
        return satisfies(text -> Numerals.isBoolean(text, options.loose));
    }

    /**
     * Requires a whole number.
     *
     * @return the validator, or on a chain the chain
     */
    default R isInt() {
        return isInt(IntOptions.defaults());
    }

    /**
     * Requires a whole number.
     *
     * @param options how
     * @return the validator, or on a chain the chain
     */
    default R isInt(IntOptions options) {
        return satisfies(text -> Numerals.isInt(text, options.allowLeadingZeroes, options.bounds));
    }

    /**
     * Requires a number, which may have a fraction and an exponent.
     *
     * @return the validator, or on a chain the chain
     */
    default R isFloat() {
        return isFloat(FloatOptions.defaults());
    }

    /**
     * Requires a number, which may have a fraction and an exponent.
     *
     * @param options how
     * @return the validator, or on a chain the chain
     */
    default R isFloat(FloatOptions options) {
        return satisfies(Numerals.floats(options.locale, options.bounds));
    }

    /**
     * Requires digits, with a sign and a decimal mark at most.
     *
     * @return the validator, or on a chain the chain
     */
    default R isNumeric() {
        return isNumeric(NumericOptions.defaults());
    }

    /**
     * Requires digits, with a sign and a decimal mark at most.
     *
     * @param options how
     * @return the validator, or on a chain the chain
     */
    default R isNumeric(NumericOptions options) {
        return satisfies(Numerals.numerics(options.noSymbols, options.locale));
    }

    /**
     * Requires a decimal number.
     *
     * @return the validator, or on a chain the chain
     */
    default R isDecimal() {
        return isDecimal(DecimalOptions.defaults());
    }

    /**
     * Requires a decimal number.
     *
     * @param options how
     * @return the validator, or on a chain the chain
     */
    default R isDecimal(DecimalOptions options) {
        return satisfies(Numerals.decimals(options.forceDecimal, options.decimalDigits, options.locale));
    }

    /**
     * Requires a multiple of a number.
     *
     * @param divisor the divisor
     * @return the validator, or on a chain the chain
     */
    default R isDivisibleBy(long divisor) {
        return satisfies(text -> Numerals.isDivisibleBy(text, divisor));
    }

    /**
     * Requires a hexadecimal number.
     *
     * @return the validator, or on a chain the chain
     */
    default R isHexadecimal() {
        return satisfies(Numerals.HEXADECIMAL);
    }

    /**
     * Requires an octal number.
     *
     * @return the validator, or on a chain the chain
     */
    default R isOctal() {
        return satisfies(Numerals.OCTAL);
    }

    /**
     * Requires a port number.
     *
     * @return the validator, or on a chain the chain
     */
    default R isPort() {
        return isInt(IntOptions.defaults().allowLeadingZeroes(false).min(0).max(65_535));
    }
}
