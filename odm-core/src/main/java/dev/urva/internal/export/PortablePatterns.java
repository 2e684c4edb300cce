package dev.urva.internal.export;

import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Translates the part of Java's pattern syntax that PCRE is known to read the same way. */
final class PortablePatterns {
    private static final String LINE_ENDS = "\\n\\r\\x{85}\\x{2028}\\x{2029}";
    private static final String SHARED_ESCAPES = "dDwWsStnrfAz";
    private static final String IGNORE_CASE = "(?i)";

    private PortablePatterns() {}

    /** Returns the pattern for PCRE, or null if it uses anything that the two might read differently. */
    static @Nullable String translate(Pattern pattern) {
        String source = pattern.pattern().startsWith(IGNORE_CASE)
                ? pattern.pattern().substring(IGNORE_CASE.length())
                : pattern.pattern();
        boolean ignoresCase = pattern.flags() == Pattern.CASE_INSENSITIVE;
        // PCRE folds more letters than Java does, which only a negation could turn into a rejection.
        if (ignoresCase ? source.contains("[^") || source.contains("(?!") : pattern.flags() != 0) {
            return null;
        }
        StringBuilder out = new StringBuilder(ignoresCase ? IGNORE_CASE : "");
        boolean inClass = false;
        int i = 0;
        while (i < source.length()) {
            char c = source.charAt(i++);
            if (c == '\\') {
                char escaped = source.charAt(i++);
                boolean isClass = "dDwWsS".indexOf(escaped) >= 0;
                if (Character.isLetterOrDigit(escaped) && SHARED_ESCAPES.indexOf(escaped) < 0) {
                    return null;
                }
                out.append(c).append(escaped);
                // PCRE2 refuses what looks like a range that starts at a class.
                if (inClass && isClass && source.startsWith("-", i)) {
                    out.append('\\').append(source.charAt(i++));
                }
            } else if (c == 0
                    || (inClass && (c == '[' || source.startsWith("&&", i - 1)))
                    || (!inClass && !isSharedSyntax(source, i - 1))) {
                return null;
            } else {
                out.append(inClass ? String.valueOf(c) : outsideClass(c));
                inClass = inClass ? c != ']' : c == '[';
            }
        }
        return out.toString();
    }

    private static boolean isSharedSyntax(String source, int at) {
        if (source.startsWith("(?", at)) {
            return Stream.of("(?:", "(?=", "(?!").anyMatch(group -> source.startsWith(group, at));
        }
        return Stream.of("[]", "[^]", "[:", "[.", "[=").noneMatch(start -> source.startsWith(start, at));
    }

    private static String outsideClass(char c) {
        return switch (c) {
            case '.' -> "[^" + LINE_ENDS + "]";
            case '$' -> "(?=(?:\\r\\n|[" + LINE_ENDS + "])?\\z)";
            default -> String.valueOf(c);
        };
    }
}
