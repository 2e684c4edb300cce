package dev.urva.chain.standard;

import dev.urva.chain.internal.number.Numerals;
import dev.urva.chain.internal.text.Passwords;
import dev.urva.chain.internal.time.Calendars;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The standard validators and sanitizers as plain, thread-safe functions, for use alone or in a schema. */
public final class Standard {
    private Standard() {}

    /** {@return the validators, each as a predicate} Null passes, as it does with a schema's built-in rules. */
    public static StandardValidators<Predicate<@Nullable String>> validators() {
        return test -> text -> text == null || test.test(text);
    }

    /** {@return the sanitizers that give text, each as a function} */
    public static TextSanitizers<UnaryOperator<String>> sanitizers() {
        return change -> change;
    }

    /**
     * Reads the whole number that text starts with, so {@code 12px} is 12.
     *
     * @param text the text
     * @param radix 2 to 36
     * @return an {@code Integer}, a {@code Long} or a {@code Double}, whichever is the first to hold it; NaN if there is none
     */
    public static Number toInt(String text, int radix) {
        return Numerals.toInt(text, radix);
    }

    /**
     * Reads a number.
     *
     * @param text the text
     * @return the number; NaN unless {@code isFloat} holds
     */
    public static double toFloat(String text) {
        return Numerals.toFloat(text);
    }

    /**
     * Reads a boolean.
     *
     * @param text the text
     * @param strict whether only 1 and true are true; otherwise all is but 0, false and empty text
     * @return the boolean
     */
    public static boolean toBoolean(String text, boolean strict) {
        return strict
                ? text.equals("1") || text.equalsIgnoreCase("true")
                : !(text.isEmpty() || text.equals("0") || text.equalsIgnoreCase("false"));
    }

    /**
     * Reads a date as a schema does: ISO 8601, or with the month's English name. A time with no zone is UTC.
     *
     * @param text the text
     * @return the instant, if the text is one
     */
    public static Optional<Instant> toDate(String text) {
        return Optional.ofNullable(Calendars.parse(text));
    }

    /**
     * Scores a password by its variety.
     *
     * @param text the password
     * @param options the points to give
     * @return the score
     */
    public static double passwordScore(String text, PasswordOptions options) {
        return Passwords.score(text, options.settings);
    }
}
