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
                || (at > 0 && at <= MAX_LOCAL_PART && isLocalPart(text, at) && isDomain(text.substring(at + 1)));
    }

    private static boolean isLocalPart(String text, int end) {
        int i = 0;
        while (true) {
            int wordEnd = i < end && text.charAt(i) == '"' ? endOfQuoted(text, i, end) : endOfAtom(text, i, end);
            if (wordEnd <= i) {
                return false;
            }
            if (wordEnd == end || text.charAt(wordEnd) != '.') {
                return wordEnd == end;
            }
            i = wordEnd + 1;
        }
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

    private static boolean isDomain(String domain) {
        if (domain.length() > MAX_DOMAIN) {
            return false;
        }
        if (!domain.chars().allMatch(c -> c < 0x80) && !hasAsciiForm(domain)) {
            return false;
        }
        if (domain.startsWith("[")) {
            return ADDRESS_LITERAL.matcher(domain).matches();
        }
        int start = 0;
        while (true) {
            int end = endOfAtom(domain, start, domain.length());
            if (end == start
                    || end - start > MAX_LABEL
                    || domain.charAt(start) == '-'
                    || domain.charAt(end - 1) == '-') {
                return false;
            }
            if (end == domain.length() || domain.charAt(end) != '.') {
                return end == domain.length();
            }
            start = end + 1;
        }
    }

    private static boolean hasAsciiForm(String domain) {
        try {
            return IDN.toASCII(domain).length() <= MAX_DOMAIN;
        } catch (IllegalArgumentException e) {
            return false;
        }
    }
}
