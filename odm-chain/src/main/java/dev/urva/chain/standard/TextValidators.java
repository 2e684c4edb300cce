package dev.urva.chain.standard;

import dev.urva.chain.internal.Casing;
import dev.urva.chain.internal.JsValues;
import dev.urva.chain.internal.text.Alphabets;
import dev.urva.chain.internal.text.Passwords;
import dev.urva.chain.internal.text.Texts;
import dev.urva.internal.text.Blanks;
import dev.urva.internal.text.Regexes;
import java.util.Collection;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Validators of text as such.
 *
 * @param <R> a chain, or the function itself
 */
public interface TextValidators<R> extends Validating<R> {

    /**
     * Requires some text to occur.
     *
     * @param part what to find
     * @return the validator, or on a chain the chain
     */
    default R contains(String part) {
        return contains(part, ContainsOptions.defaults());
    }

    /**
     * Requires some text to occur.
     *
     * @param part what to find
     * @param options how
     * @return the validator, or on a chain the chain
     */
    default R contains(String part, ContainsOptions options) {
        return satisfies(Texts.contains(part, options.ignoreCase, options.minOccurrences));
    }

    /**
     * Requires exactly this text.
     *
     * @param expected the text
     * @return the validator, or on a chain the chain
     */
    default R equalTo(String expected) {
        return satisfies(expected::equals);
    }

    /**
     * Requires a pattern to be found. Its running time is the pattern's own.
     *
     * @param pattern the pattern
     * @return the validator, or on a chain the chain
     */
    default R matches(Pattern pattern) {
        return satisfies(text -> pattern.matcher(text).find());
    }

    /**
     * Requires a pattern to be found.
     *
     * @param regex a Java pattern, in which {@code $} means the very end
     * @return the validator, or on a chain the chain
     */
    default R matches(String regex) {
        return matches(Regexes.withStrictEnd(regex));
    }

    /**
     * Requires one of some values.
     *
     * @param values the values, which are compared as text
     * @return the validator, or on a chain the chain
     */
    default R isIn(Collection<?> values) {
        return satisfies(values.stream().map(JsValues::toText).collect(Collectors.toSet())::contains);
    }

    /**
     * Requires empty text.
     *
     * @return the validator, or on a chain the chain
     */
    default R isEmpty() {
        return isEmpty(EmptyOptions.defaults());
    }

    /**
     * Requires empty text.
     *
     * @param options how
     * @return the validator, or on a chain the chain
     */
    default R isEmpty(EmptyOptions options) {
        return satisfies(text -> (options.ignoreWhitespace ? Blanks.trim(text) : text).isEmpty());
    }

    /**
     * Requires a length in code points, less variation selectors.
     *
     * @param min the least length
     * @param max the greatest length
     * @return the validator, or on a chain the chain
     */
    default R isLength(int min, int max) {
        return isLength(LengthOptions.defaults().min(min).max(max));
    }

    /**
     * Requires a length in code points, less variation selectors.
     *
     * @param options the lengths
     * @return the validator, or on a chain the chain
     */
    default R isLength(LengthOptions options) {
        return satisfies(text -> options.allows(Texts.visibleLength(text)));
    }

    /**
     * Requires a length in UTF-8 bytes.
     *
     * @param options the lengths
     * @return the validator, or on a chain the chain
     */
    default R isByteLength(LengthOptions options) {
        return satisfies(text -> options.allows(Texts.byteLength(text)));
    }

    /**
     * Requires only letters of one alphabet.
     *
     * @return the validator, or on a chain the chain
     */
    default R isAlpha() {
        return isAlpha(AlphaOptions.defaults());
    }

    /**
     * Requires only letters of one alphabet.
     *
     * @param options how
     * @return the validator, or on a chain the chain
     */
    default R isAlpha(AlphaOptions options) {
        return satisfies(Alphabets.only(options.locale, options.ignore, options.ignoreMatches, false));
    }

    /**
     * Requires only letters of one alphabet, and digits.
     *
     * @return the validator, or on a chain the chain
     */
    default R isAlphanumeric() {
        return isAlphanumeric(AlphaOptions.defaults());
    }

    /**
     * Requires only letters of one alphabet, and digits.
     *
     * @param options how
     * @return the validator, or on a chain the chain
     */
    default R isAlphanumeric(AlphaOptions options) {
        return satisfies(Alphabets.only(options.locale, options.ignore, options.ignoreMatches, true));
    }

    /**
     * Requires only ASCII.
     *
     * @return the validator, or on a chain the chain
     */
    default R isAscii() {
        return satisfies(text -> !text.isEmpty() && !Texts.hasMultibyte(text));
    }

    /**
     * Requires a character beyond ASCII.
     *
     * @return the validator, or on a chain the chain
     */
    default R isMultibyte() {
        return satisfies(Texts::hasMultibyte);
    }

    /**
     * Requires a character beyond the Basic Multilingual Plane.
     *
     * @return the validator, or on a chain the chain
     */
    default R isSurrogatePair() {
        return satisfies(text -> text.codePoints().anyMatch(Character::isSupplementaryCodePoint));
    }

    /**
     * Requires a full-width character.
     *
     * @return the validator, or on a chain the chain
     */
    default R isFullWidth() {
        return satisfies(Texts::hasFullWidth);
    }

    /**
     * Requires a half-width character.
     *
     * @return the validator, or on a chain the chain
     */
    default R isHalfWidth() {
        return satisfies(Texts::hasHalfWidth);
    }

    /**
     * Requires both a full-width and a half-width character.
     *
     * @return the validator, or on a chain the chain
     */
    default R isVariableWidth() {
        return satisfies(text -> Texts.hasFullWidth(text) && Texts.hasHalfWidth(text));
    }

    /**
     * Refuses capitals.
     *
     * @return the validator, or on a chain the chain
     */
    default R isLowercase() {
        return satisfies(text -> Casing.lower(text).equals(text));
    }

    /**
     * Refuses small letters.
     *
     * @return the validator, or on a chain the chain
     */
    default R isUppercase() {
        return satisfies(text -> Casing.upper(text).equals(text));
    }

    /**
     * Requires only some characters.
     *
     * @param allowed the characters
     * @return the validator, or on a chain the chain
     */
    default R isWhitelisted(String allowed) {
        return satisfies(text -> text.chars().allMatch(c -> allowed.indexOf(c) >= 0));
    }

    /**
     * Requires a URL slug.
     *
     * @return the validator, or on a chain the chain
     */
    default R isSlug() {
        return satisfies(Texts.SLUG);
    }

    /**
     * Requires a length and a mix of characters.
     *
     * @return the validator, or on a chain the chain
     */
    default R isStrongPassword() {
        return isStrongPassword(PasswordOptions.defaults());
    }

    /**
     * Requires a length and a mix of characters.
     *
     * @param options how
     * @return the validator, or on a chain the chain
     */
    default R isStrongPassword(PasswordOptions options) {
        return satisfies(text -> Passwords.isStrong(text, options.settings));
    }
}
