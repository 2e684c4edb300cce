package dev.urva.chain.internal.text;

import dev.urva.chain.internal.Copyable;
import java.util.function.IntPredicate;

/** The make-up of a password. */
public final class Passwords {
    private Passwords() {}

    public static boolean isStrong(String text, PasswordSettings options) {
        return text.length() >= options.minLength
                && count(text, Passwords::isLower) >= options.minLowercase
                && count(text, Passwords::isUpper) >= options.minUppercase
                && count(text, Passwords::isDigit) >= options.minNumbers
                && count(text, Passwords::isSymbol) >= options.minSymbols;
    }

    public static double score(String text, PasswordSettings options) {
        long unique = text.codePoints().distinct().count();
        return unique * options.pointsPerUnique
                + (text.length() - unique) * options.pointsPerRepeat
                + Math.signum(count(text, Passwords::isLower)) * options.pointsForContainingLower
                + Math.signum(count(text, Passwords::isUpper)) * options.pointsForContainingUpper
                + Math.signum(count(text, Passwords::isDigit)) * options.pointsForContainingNumber
                + Math.signum(count(text, Passwords::isSymbol)) * options.pointsForContainingSymbol;
    }

    private static int count(String text, IntPredicate kind) {
        int count = 0;
        for (int i = 0; i < text.length(); i++) {
            count += kind.test(text.charAt(i)) ? 1 : 0;
        }
        return count;
    }

    private static boolean isLower(int c) {
        return c >= 'a' && c <= 'z';
    }

    private static boolean isUpper(int c) {
        return c >= 'A' && c <= 'Z';
    }

    private static boolean isDigit(int c) {
        return c >= '0' && c <= '9';
    }

    private static boolean isSymbol(int c) {
        return c == '£' || (c >= ' ' && c <= '~' && !Character.isLetterOrDigit(c));
    }

    /** The values of {@code PasswordOptions}. */
    public static final class PasswordSettings extends Copyable {
        public int minLength = 8;
        public int minLowercase = 1;
        public int minUppercase = 1;
        public int minNumbers = 1;
        public int minSymbols = 1;
        public double pointsPerUnique = 1;
        public double pointsPerRepeat = 0.5;
        public double pointsForContainingLower = 10;
        public double pointsForContainingUpper = 10;
        public double pointsForContainingNumber = 10;
        public double pointsForContainingSymbol = 10;
    }
}
