package dev.urva.chain.standard;

import dev.urva.chain.internal.network.Mailboxes;
import dev.urva.chain.internal.text.Cleaning;
import dev.urva.internal.text.Blanks;
import java.util.function.UnaryOperator;

/**
 * Sanitizers that turn text into text.
 *
 * @param <R> a chain, or the function itself
 */
public interface TextSanitizers<R> {
    /**
     * Makes a function on text a standard sanitizer: on a chain, it gets the value as text, and each item of an array in turn.
     *
     * @param change the function
     * @return the sanitizer, or on a chain the chain
     */
    R transform(UnaryOperator<String> change);

    /**
     * Strips white space from both ends.
     *
     * @return the sanitizer, or on a chain the chain
     */
    default R trim() {
        return transform(Blanks::trim);
    }

    /**
     * Strips some characters from both ends.
     *
     * @param characters the characters
     * @return the sanitizer, or on a chain the chain
     */
    default R trim(String characters) {
        return transform(text -> Cleaning.stripEnd(Cleaning.stripStart(text, characters), characters));
    }

    /**
     * Strips white space from the start.
     *
     * @return the sanitizer, or on a chain the chain
     */
    default R ltrim() {
        return ltrim("");
    }

    /**
     * Strips some characters from the start.
     *
     * @param characters the characters
     * @return the sanitizer, or on a chain the chain
     */
    default R ltrim(String characters) {
        return transform(text -> Cleaning.stripStart(text, characters));
    }

    /**
     * Strips white space from the end.
     *
     * @return the sanitizer, or on a chain the chain
     */
    default R rtrim() {
        return rtrim("");
    }

    /**
     * Strips some characters from the end.
     *
     * @param characters the characters
     * @return the sanitizer, or on a chain the chain
     */
    default R rtrim(String characters) {
        return transform(text -> Cleaning.stripEnd(text, characters));
    }

    /**
     * Removes some characters.
     *
     * @param characters written as in a character class, such as {@code a-z}
     * @return the sanitizer, or on a chain the chain
     */
    default R blacklist(String characters) {
        return transform(Cleaning.removing(characters, false));
    }

    /**
     * Removes all but some characters.
     *
     * @param characters written as in a character class, such as {@code 0-9}
     * @return the sanitizer, or on a chain the chain
     */
    default R whitelist(String characters) {
        return transform(Cleaning.removing(characters, true));
    }

    /**
     * Removes ASCII control characters.
     *
     * @return the sanitizer, or on a chain the chain
     */
    default R stripLow() {
        return stripLow(false);
    }

    /**
     * Removes ASCII control characters.
     *
     * @param keepNewLines whether line breaks stay
     * @return the sanitizer, or on a chain the chain
     */
    default R stripLow(boolean keepNewLines) {
        return blacklist(keepNewLines ? "\\x00-\\x09\\x0b\\x0c\\x0e-\\x1f\\x7f" : "\\x00-\\x1f\\x7f");
    }

    /**
     * Replaces the characters that are special in HTML with entities.
     *
     * @return the sanitizer, or on a chain the chain
     */
    default R escape() {
        return transform(Cleaning::escape);
    }

    /**
     * Undoes {@link #escape()}.
     *
     * @return the sanitizer, or on a chain the chain
     */
    default R unescape() {
        return transform(Cleaning::unescape);
    }

    /**
     * Gives an address its provider's canonical form. Where that leaves no name, a chain gives false and the function alone throws.
     *
     * @return the sanitizer, or on a chain the chain
     */
    default R normalizeEmail() {
        return normalizeEmail(NormalizeEmailOptions.defaults());
    }

    /**
     * Gives an address its provider's canonical form. Where that leaves no name, a chain gives false and the function alone throws.
     *
     * @param options how
     * @return the sanitizer, or on a chain the chain
     */
    default R normalizeEmail(NormalizeEmailOptions options) {
        return transform(text -> Mailboxes.normalize(text, options.settings));
    }
}
