package dev.urva.chain.internal.text;

import dev.urva.chain.internal.Casing;
import dev.urva.chain.internal.Settings;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.function.Predicate;

/** Tests on text as such. */
public final class Texts {
    private static final Predicate<String> SLUG = Formats.whole("[a-z0-9]++(?:[-_][a-z0-9]++)*+");

    private Texts() {}

    public static Predicate<String> contains(String part, ContainsSettings options) {
        String wanted = options.ignoreCase ? Casing.lower(part) : part;
        return given -> {
            String text = options.ignoreCase ? Casing.lower(given) : given;
            if (wanted.isEmpty()) {
                return text.length() > options.minOccurrences;
            }
            int count = 0;
            for (int at = text.indexOf(wanted); at >= 0; at = text.indexOf(wanted, at + wanted.length())) {
                count++;
            }
            return count >= options.minOccurrences;
        };
    }

    public static boolean fits(int length, LengthSettings options) {
        return length >= options.min
                && length <= options.max
                && (options.discreteLengths.isEmpty() || options.discreteLengths.contains(length));
    }

    /** A variation selector counts only where it has no character to vary, so that a run of them cannot hide. */
    public static int visibleLength(String text) {
        int length = text.codePointCount(0, text.length());
        for (int i = 1; i < text.length(); i++) {
            if (isSelector(text.charAt(i)) && !isSelector(text.charAt(i - 1))) {
                length--;
            }
        }
        return length;
    }

    private static boolean isSelector(char c) {
        return c == 0xFE0E || c == 0xFE0F;
    }

    public static int byteLength(String text) {
        return text.getBytes(StandardCharsets.UTF_8).length;
    }

    public static boolean hasMultibyte(String text) {
        return text.chars().anyMatch(c -> c >= 0x80);
    }

    public static boolean hasHalfWidth(String text) {
        return text.chars().anyMatch(Texts::isHalfWidth);
    }

    public static boolean hasFullWidth(String text) {
        return !text.chars().allMatch(Texts::isHalfWidth);
    }

    private static boolean isHalfWidth(int c) {
        return (c >= ' ' && c <= '~') || (c >= 0xFF61 && c <= 0xFFDC) || (c >= 0xFFE8 && c <= 0xFFEE);
    }

    public static boolean isSlug(String text) {
        return SLUG.test(text);
    }

    /** The values of {@code ContainsOptions}. */
    public static final class ContainsSettings extends Settings {
        public boolean ignoreCase;
        public int minOccurrences = 1;
    }

    /** The values of {@code EmptyOptions}. */
    public static final class EmptySettings extends Settings {
        public boolean ignoreWhitespace;
    }

    /** The values of {@code LengthOptions}. */
    public static final class LengthSettings extends Settings {
        public int min;
        public int max = Integer.MAX_VALUE;
        public List<Integer> discreteLengths = List.of();
    }
}
