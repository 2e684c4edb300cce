package dev.urva.internal.text;

import java.util.regex.Pattern;

/** Compiles patterns that were given as text. */
public final class Regexes {
    private Regexes() {}

    /** Returns a pattern that matches just this text, in Java and on the server, which can take a prefix from it for an index. */
    public static String literal(String text) {
        return text.replaceAll("[\\p{Punct}\\s]", "\\\\$0").replace("\0", "\\x00");
    }

    /** Compiles a pattern in which {@code $} means the very end, not "before a final newline". */
    public static Pattern withStrictEnd(String regex) {
        StringBuilder out = new StringBuilder();
        int classDepth = 0;
        int i = 0;
        while (i < regex.length()) {
            char c = regex.charAt(i);
            int end = i + 1;
            if (regex.startsWith("\\Q", i)) {
                int close = regex.indexOf("\\E", i);
                end = close < 0 ? regex.length() : close + 2;
            } else if (c == '\\') {
                end = Math.min(i + 2, regex.length());
            } else if (c == '[') {
                classDepth++;
                // A bracket right at the start of a class is a member, not its end.
                end += regex.startsWith("^]", end) ? 2 : regex.startsWith("]", end) ? 1 : 0;
            } else if (c == ']' && classDepth > 0) {
                classDepth--;
            }
            out.append(c == '$' && classDepth == 0 ? "\\z" : regex.substring(i, end));
            i = end;
        }
        return Pattern.compile(out.toString());
    }
}
