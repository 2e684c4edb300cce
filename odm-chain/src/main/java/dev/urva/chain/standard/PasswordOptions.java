package dev.urva.chain.standard;

import dev.urva.chain.internal.Copyable;
import dev.urva.chain.internal.text.Passwords.PasswordSettings;
import java.util.function.Consumer;

/** The options of {@code isStrongPassword} and {@link Standard#passwordScore}. Immutable: each method returns a changed copy. */
public final class PasswordOptions extends Options<PasswordOptions> {
    PasswordSettings settings = new PasswordSettings();

    private PasswordOptions() {}

    /** {@return the default options} */
    public static PasswordOptions defaults() {
        return new PasswordOptions();
    }

    /**
     * Sets the least length.
     *
     * @param value {@code 8} unless set
     * @return the changed options
     */
    public PasswordOptions minLength(int value) {
        return set(copy -> copy.minLength = value);
    }

    /**
     * Sets the least number of small letters.
     *
     * @param value {@code 1} unless set
     * @return the changed options
     */
    public PasswordOptions minLowercase(int value) {
        return set(copy -> copy.minLowercase = value);
    }

    /**
     * Sets the least number of capitals.
     *
     * @param value {@code 1} unless set
     * @return the changed options
     */
    public PasswordOptions minUppercase(int value) {
        return set(copy -> copy.minUppercase = value);
    }

    /**
     * Sets the least number of digits.
     *
     * @param value {@code 1} unless set
     * @return the changed options
     */
    public PasswordOptions minNumbers(int value) {
        return set(copy -> copy.minNumbers = value);
    }

    /**
     * Sets the least number of symbols.
     *
     * @param value {@code 1} unless set
     * @return the changed options
     */
    public PasswordOptions minSymbols(int value) {
        return set(copy -> copy.minSymbols = value);
    }

    /**
     * Scores each different character.
     *
     * @param value {@code 1} unless set
     * @return the changed options
     */
    public PasswordOptions pointsPerUnique(double value) {
        return set(copy -> copy.pointsPerUnique = value);
    }

    /**
     * Scores each repeated character.
     *
     * @param value {@code 0.5} unless set
     * @return the changed options
     */
    public PasswordOptions pointsPerRepeat(double value) {
        return set(copy -> copy.pointsPerRepeat = value);
    }

    /**
     * Scores having a small letter.
     *
     * @param value {@code 10} unless set
     * @return the changed options
     */
    public PasswordOptions pointsForContainingLower(double value) {
        return set(copy -> copy.pointsForContainingLower = value);
    }

    /**
     * Scores having a capital.
     *
     * @param value {@code 10} unless set
     * @return the changed options
     */
    public PasswordOptions pointsForContainingUpper(double value) {
        return set(copy -> copy.pointsForContainingUpper = value);
    }

    /**
     * Scores having a digit.
     *
     * @param value {@code 10} unless set
     * @return the changed options
     */
    public PasswordOptions pointsForContainingNumber(double value) {
        return set(copy -> copy.pointsForContainingNumber = value);
    }

    /**
     * Scores having a symbol.
     *
     * @param value {@code 10} unless set
     * @return the changed options
     */
    public PasswordOptions pointsForContainingSymbol(double value) {
        return set(copy -> copy.pointsForContainingSymbol = value);
    }

    private PasswordOptions set(Consumer<PasswordSettings> change) {
        return with(copy -> copy.settings = Copyable.changed(settings, change));
    }
}
