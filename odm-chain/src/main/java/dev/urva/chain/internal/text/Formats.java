package dev.urva.chain.internal.text;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.text.Display;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** Patterns, and the tables of them in this package's resources. */
public final class Formats {
    /** White space as JavaScript counts it, for the inside of a character class. */
    public static final String BLANKS = "\\t-\\r\\p{Z}\\ufeff";

    public static final String BLANK = "[" + BLANKS + "]";
    private static final Pattern BLANK_RUNS = Pattern.compile(BLANK + "++");

    private Formats() {}

    /** Returns a test of the whole text. A repeated group must be possessive, or long text overflows the stack. */
    public static Predicate<String> whole(String regex) {
        return Pattern.compile(regex).asMatchPredicate();
    }

    /** Like {@link #whole}, where # is a digit, @ a capital letter, % either of those and _ a blank. */
    public static Predicate<String> mask(String format) {
        return whole(format.replace("#", "\\d")
                .replace("@", "[A-Z]")
                .replace("%", "[A-Z0-9]")
                .replace("_", BLANK));
    }

    public static String replaceBlanks(String text, String replacement) {
        return BLANK_RUNS.matcher(text).replaceAll(replacement);
    }

    /** Reads lines of the form {@code key key = value}. */
    public static SortedMap<String, String> table(String resource) {
        try (InputStream source = requireNonNull(Formats.class.getResourceAsStream(resource), resource)) {
            SortedMap<String, String> table = new TreeMap<>();
            new String(source.readAllBytes(), StandardCharsets.UTF_8)
                    .lines()
                    .filter(line -> !line.startsWith(";"))
                    .forEach(line -> {
                        int split = line.indexOf(" =");
                        for (String key : line.substring(0, split).split(" ", -1)) {
                            table.put(key, line.substring(split + 2).strip());
                        }
                    });
            return table;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static Map<String, Predicate<String>> masks(String resource) {
        Map<String, Predicate<String>> masks = new TreeMap<>();
        table(resource).forEach((key, format) -> masks.put(key, mask(format)));
        return masks;
    }

    public static <V> V choose(Map<String, V> known, String key) {
        V value = known.get(key);
        if (value == null) {
            throw new IllegalArgumentException(
                    "`" + Display.line(key) + "` is not one of " + new TreeSet<>(known.keySet()));
        }
        return value;
    }

    public static Predicate<String> chooseOrAny(Map<String, Predicate<String>> known, String key) {
        return key.equals("any")
                ? text -> known.values().stream().anyMatch(test -> test.test(text))
                : choose(known, key);
    }

    public static boolean isDigits(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) < '0' || text.charAt(i) > '9') {
                return false;
            }
        }
        return !text.isEmpty();
    }

    public static int number(String text, int from, int to) {
        return Integer.parseInt(text, from, to, 10);
    }
}
