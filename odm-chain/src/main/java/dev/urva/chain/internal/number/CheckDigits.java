package dev.urva.chain.internal.number;

import dev.urva.chain.internal.text.Formats;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Check-digit schemes. Unless said otherwise, the text is known to be digits. */
public final class CheckDigits {
    private CheckDigits() {}

    public static int digit(String text, int index) {
        return text.charAt(index) - '0';
    }

    /** Returns the sum of the first digits, each times its weight. */
    public static int weighted(String digits, int... weights) {
        int sum = 0;
        for (int i = 0; i < weights.length; i++) {
            sum += digit(digits, i) * weights[i];
        }
        return sum;
    }

    /** Returns the sum of the first {@code count} digits, with weights that fall by one from {@code firstWeight}. */
    public static int falling(String digits, int count, int firstWeight) {
        return weighted(
                digits, IntStream.range(0, count).map(i -> firstWeight - i).toArray());
    }

    /** Returns the digit that makes a sum a multiple of the modulus; with 11, that may be 10. */
    public static int complement(int sum, int modulus) {
        return Math.floorMod(-sum, modulus);
    }

    /** Takes any text. */
    public static boolean passesLuhn(String text) {
        if (!Formats.isDigits(text)) {
            return false;
        }
        int sum = 0;
        for (int i = 0; i < text.length(); i++) {
            int value = digit(text, text.length() - 1 - i) << (i % 2);
            sum = (sum + value / 10 + value % 10) % 10;
        }
        return sum == 0;
    }

    /** GS1's scheme, with weights of 3 and 1 from the right. */
    public static boolean passesGs1(String digits) {
        int last = digits.length() - 1;
        IntStream weighted = IntStream.rangeClosed(0, last).map(i -> digit(digits, last - i) * (i % 2 == 0 ? 1 : 3));
        return weighted.sum() % 10 == 0;
    }

    /** ISO 7064 MOD 11,10. */
    public static boolean passesMod1110(String digits) {
        int product = 10;
        for (int i = 0; i < digits.length() - 1; i++) {
            product = ((digit(digits, i) + product - 1) % 10 + 1) * 2 % 11;
        }
        return (product + digit(digits, digits.length() - 1)) % 10 == 1;
    }

    /** Verhoeff's scheme, computed in the dihedral group of order 10. */
    public static boolean passesVerhoeff(String digits) {
        int product = 0;
        for (int i = 0; i < digits.length(); i++) {
            int value = digit(digits, digits.length() - 1 - i);
            for (int round = 0; round < i % 8; round++) {
                value = digit("1576283094", value);
            }
            product = Math.floorMod(product < 5 ? product + value : product - value, 5)
                    + ((product < 5) == (value < 5) ? 0 : 5);
        }
        return product == 0;
    }

    /** Spells digits and capitals as digits, with A as 10. */
    public static String expandLetters(String text) {
        return text.chars()
                .mapToObj(c -> String.valueOf(Character.digit(c, 36)))
                .collect(Collectors.joining());
    }

    public static int remainder(String digits, int modulus) {
        return digits.chars().reduce(0, (rest, c) -> (rest * 10 + c - '0') % modulus);
    }
}
