package dev.urva.chain.internal.text;

import dev.urva.chain.internal.Casing;
import java.nio.charset.StandardCharsets;
import java.util.function.Predicate;

/** Tests on text as such. */
public final class Texts {
    public static final Predicate<String> SLUG = Formats.whole("[a-z0-9]++(?:[-_][a-z0-9]++)*+");

    private Texts() {}

    public static Predicate<String> contains(String part, boolean ignoreCase, int minOccurrences) {
        String wanted = ignoreCase ? Casing.lower(part) : part;
        return given -> {
            String text = ignoreCase ? Casing.lower(given) : given;
            if (wanted.isEmpty()) {
                return text.length() > minOccurrences;
            }
            int count = 0;
            for (int at = text.indexOf(wanted); at >= 0; at = text.indexOf(wanted, at + wanted.length())) {
                count++;
            }
            return count >= minOccurrences;
        };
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
}
