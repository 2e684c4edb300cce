package dev.urva.chain.internal.text;

import java.util.BitSet;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The letters of each language. */
public final class Alphabets {
    private static final Map<String, String> LETTERS = Formats.table("alphabets.txt");

    private Alphabets() {}

    public static Predicate<String> only(
            String locale, String ignore, @Nullable Pattern ignoreMatches, boolean withDigits) {
        String key = LETTERS.containsKey(locale) ? locale : locale.split("-", -1)[0];
        String[] parts = Formats.choose(LETTERS, key).split(" \\| ", -1);
        String letters = withDigits ? parts[0] + (parts.length > 1 ? parts[1] : "0-9") : parts[0];
        // Java's case-insensitive matching would take the Turkish i and the Kelvin sign for ASCII letters.
        Predicate<String> isLetter = Formats.whole("[" + letters.replace("\\s", Formats.BLANKS) + "]");
        BitSet allowed = new BitSet();
        for (char c = 0; c < Character.MAX_VALUE; c++) {
            if (isLetter.test(String.valueOf(c))) {
                allowed.set(c);
                allowed.set(Character.toUpperCase(c));
            }
        }
        return given -> {
            String text =
                    ignoreMatches == null ? given : ignoreMatches.matcher(given).replaceAll("");
            int counted = 0;
            for (int i = 0; i < text.length(); i++) {
                if (ignore.indexOf(text.charAt(i)) >= 0) {
                    continue;
                }
                if (!allowed.get(text.charAt(i))) {
                    return false;
                }
                counted++;
            }
            return counted > 0;
        };
    }
}
