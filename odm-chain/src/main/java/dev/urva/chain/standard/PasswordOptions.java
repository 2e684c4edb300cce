package dev.urva.chain.standard;

/** The options of {@code isStrongPassword} and {@link Standard#passwordScore}. Immutable: each method returns a changed copy. */
public final class PasswordOptions extends Options<PasswordOptions> {
    int minLength = 8;
    int minLowercase = 1;
    int minUppercase = 1;
    int minNumbers = 1;
    int minSymbols = 1;
    double pointsPerUnique = 1;
    double pointsPerRepeat = 0.5;
    double pointsForContainingLower = 10;
    double pointsForContainingUpper = 10;
    double pointsForContainingNumber = 10;
    double pointsForContainingSymbol = 10;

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
        return with(copy -> copy.minLength = value);
    }

    /**
     * Sets the least number of small letters.
     *
     * @param value {@code 1} unless set
     * @return the changed options
     */
    public PasswordOptions minLowercase(int value) {
        return with(copy -> copy.minLowercase = value);
    }

    /**
     * Sets the least number of capitals.
     *
     * @param value {@code 1} unless set
     * @return the changed options
     */
    public PasswordOptions minUppercase(int value) {
        return with(copy -> copy.minUppercase = value);
    }

    /**
     * Sets the least number of digits.
     *
     * @param value {@code 1} unless set
     * @return the changed options
     */
    public PasswordOptions minNumbers(int value) {
        return with(copy -> copy.minNumbers = value);
    }

    /**
     * Sets the least number of symbols.
     *
     * @param value {@code 1} unless set
     * @return the changed options
     */
    public PasswordOptions minSymbols(int value) {
        return with(copy -> copy.minSymbols = value);
    }

    /**
     * Scores each different character.
     *
     * @param value {@code 1} unless set
     * @return the changed options
     */
    public PasswordOptions pointsPerUnique(double value) {
        return with(copy -> copy.pointsPerUnique = value);
    }

    /**
     * Scores each repeated character.
     *
     * @param value {@code 0.5} unless set
     * @return the changed options
     */
    public PasswordOptions pointsPerRepeat(double value) {
        return with(copy -> copy.pointsPerRepeat = value);
    }

    /**
     * Scores having a small letter.
     *
     * @param value {@code 10} unless set
     * @return the changed options
     */
    public PasswordOptions pointsForContainingLower(double value) {
        return with(copy -> copy.pointsForContainingLower = value);
    }

    /**
     * Scores having a capital.
     *
     * @param value {@code 10} unless set
     * @return the changed options
     */
    public PasswordOptions pointsForContainingUpper(double value) {
        return with(copy -> copy.pointsForContainingUpper = value);
    }

    /**
     * Scores having a digit.
     *
     * @param value {@code 10} unless set
     * @return the changed options
     */
    public PasswordOptions pointsForContainingNumber(double value) {
        return with(copy -> copy.pointsForContainingNumber = value);
    }

    /**
     * Scores having a symbol.
     *
     * @param value {@code 10} unless set
     * @return the changed options
     */
    public PasswordOptions pointsForContainingSymbol(double value) {
        return with(copy -> copy.pointsForContainingSymbol = value);
    }
}
