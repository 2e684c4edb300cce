package dev.urva.internal.jakarta;

import java.net.IDN;
import java.util.regex.Pattern;

/** The test behind {@code @Email}: RFC 5321's shapes and lengths, with letters beyond ASCII. Linear in its input. */
final class EmailAddresses {
    private static final int MAX_LOCAL_PART = 64;
    private static final int MAX_DOMAIN = 255;
    private static final int MAX_LABEL = 63;
    private static final String ATOM_SYMBOLS = "!#$%&'*+-/=?^_`{|}~";
    private static final Pattern ADDRESS_LITERAL =
            Pattern.compile("\\[(?:\\d{1,3}(?:\\.\\d{1,3}){3}|(?i:IPv6):[\\p{XDigit}.]*+(?::[\\p{XDigit}.]*+){2,7})]");

    private EmailAddresses() {}

    /** Empty text passes, as with other providers; {@code @NotEmpty} refuses it. */
    static boolean isValid(String text) {
        int at = text.lastIndexOf('@');
        return text.isEmpty()
                || (at > 0 && at <= MAX_LOCAL_PART && isDotted(text, 0, at, false) && isDomain(text, at + 1));
    }

    private static boolean isDomain(String text, int start) {
        String domain = text.substring(start);
        if (domain.length() > MAX_DOMAIN || (!domain.chars().allMatch(c -> c < 0x80) && !hasAsciiForm(domain))) {
            return false;
        }
        return domain.startsWith("[")
                ? ADDRESS_LITERAL.matcher(domain).matches()
                : isDotted(text, start, text.length(), true);
    }

    /** Whether a part of the text is words with a dot between each two: a domain's labels, or atoms and quoted strings. */
    private static boolean isDotted(String text, int from, int end, boolean ofLabels) {
        int start = from;
        while (start < end) {
            int stop = !ofLabels && text.charAt(start) == '"'
                    ? endOfQuoted(text, start, end)
                    : endOfAtom(text, start, end);
            if (stop <= start
                    || (ofLabels
                            && (stop - start > MAX_LABEL
                                    || text.charAt(start) == '-'
                                    || text.charAt(stop - 1) == '-'))) {
                return false;
            }
            if (stop == end || text.charAt(stop) != '.') {
                return stop == end;
            }
            start = stop + 1;
        }
        return false;
    }

    private static int endOfAtom(String text, int start, int end) {
        int i = start;
        while (i < end && isAtomCharacter(text.charAt(i))) {
            i++;
        }
        return i;
    }

    private static int endOfQuoted(String text, int start, int end) {
        int i = start + 1;
        while (i < end && text.charAt(i) != '"' && text.charAt(i) >= ' ') {
            i += text.charAt(i) == '\\' ? 2 : 1;
        }
        return i < end && i > start + 1 && text.charAt(i) == '"' ? i + 1 : -1;
    }

    private static boolean isAtomCharacter(char c) {
        return (c >= 0x80 && !Character.isSurrogate(c)) || Character.isLetterOrDigit(c) || ATOM_SYMBOLS.indexOf(c) >= 0;
    }

    private static boolean hasAsciiForm(String domain) {
        try {
            return IDN.toASCII(domain).length() <= MAX_DOMAIN;
        } catch (IllegalArgumentException e) {
            return false;
        }
    }
}
