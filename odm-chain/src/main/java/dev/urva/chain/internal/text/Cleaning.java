package dev.urva.chain.internal.text;

import dev.urva.internal.text.Blanks;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/** The work of the text sanitizers. */
public final class Cleaning {
    private static final String SPECIAL = "&\"'<>/\\`";
    private static final List<String> ENTITIES =
            List.of("&amp;", "&quot;", "&#x27;", "&lt;", "&gt;", "&#x2F;", "&#x5C;", "&#96;");

    private Cleaning() {}

    public static String stripStart(String text, String characters) {
        int start = 0;
        while (start < text.length() && isAmong(text.charAt(start), characters)) {
            start++;
        }
        return text.substring(start);
    }

    public static String stripEnd(String text, String characters) {
        int end = text.length();
        while (end > 0 && isAmong(text.charAt(end - 1), characters)) {
            end--;
        }
        return text.substring(0, end);
    }

    private static boolean isAmong(char c, String characters) {
        return characters.isEmpty() ? Blanks.isBlank(c) : characters.indexOf(c) >= 0;
    }

    /** Returns what removes the characters of a class, or with {@code others} all the rest. */
    public static UnaryOperator<String> removing(String characterClass, boolean others) {
        if (characterClass.isEmpty()) {
            return text -> others ? "" : text;
        }
        // In Java alone, a bracket or two ampersands inside a class start an operation on classes.
        String members = characterClass
                .replaceAll("(\\\\.)|([\\[\\]&])", "$1\\\\Q$2\\\\E")
                .replace("\\Q\\E", "");
        Pattern removed = Pattern.compile((others ? "[^" : "[") + members + "]++");
        return text -> removed.matcher(text).replaceAll("");
    }

    public static String escape(String text) {
        String escaped = text;
        for (int i = 0; i < SPECIAL.length(); i++) {
            escaped = escaped.replace(SPECIAL.substring(i, i + 1), ENTITIES.get(i));
        }
        return escaped;
    }

    /** The ampersand comes last, so that nothing is unescaped twice. */
    public static String unescape(String text) {
        String plain = text;
        for (int i = SPECIAL.length() - 1; i >= 0; i--) {
            plain = plain.replace(ENTITIES.get(i), SPECIAL.substring(i, i + 1));
        }
        return plain;
    }
}
