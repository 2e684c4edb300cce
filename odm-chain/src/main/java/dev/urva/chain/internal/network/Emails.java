package dev.urva.chain.internal.network;

import dev.urva.chain.internal.Casing;
import dev.urva.chain.internal.text.Cleaning;
import dev.urva.chain.internal.text.Formats;
import dev.urva.chain.internal.text.Texts;
import dev.urva.internal.text.Blanks;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/** E-mail addresses, after RFC 5321 and RFC 6531. */
public final class Emails implements Predicate<String> {
    private static final int MAX_ADDRESS = 254;
    private static final int MAX_LOCAL_PART = 64;
    private static final String ATOM_SYMBOLS = "!#$%&'*+-/=?^_`{|}~";
    private static final Predicate<String> GMAIL_NAME = Formats.whole("[a-z0-9]++(?:\\.[a-z0-9]++)*+");
    private static final Pattern INVISIBLE = Pattern.compile(
            "[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}\\u034f\\u115f\\u1160\\u17b4\\u17b5\\u180b-\\u180f\\u3164\\ufe00-\\ufe0f\\uffa0[\\p{Zs}&&[^ ]]]");

    private final EmailSettings options;
    private final UnaryOperator<String> withoutBanned;

    public Emails(EmailSettings options) {
        this.options = options;
        this.withoutBanned = Cleaning.removing(options.blacklistedChars, false);
    }

    @Override
    public boolean test(String text) {
        if (options.strict && INVISIBLE.matcher(text).find()) {
            return false;
        }
        int open = options.allowDisplayName || options.requireDisplayName ? endOfName(text) : -1;
        if (open <= 0) {
            return !options.requireDisplayName && isAddress(text);
        }
        return isDisplayName(text.substring(0, text.charAt(open - 1) == ' ' ? open - 1 : open))
                && isAddress(text.substring(open + 1, text.length() - (text.endsWith(">") ? 1 : 0)));
    }

    private static int endOfName(String text) {
        int printable = 0;
        while (printable < text.length() && !Character.isISOControl(text.charAt(printable))) {
            printable++;
        }
        return text.lastIndexOf('<', printable);
    }

    private static boolean isDisplayName(String name) {
        boolean quoted = name.length() > 2 && name.startsWith("\"") && name.endsWith("\"");
        String inner = quoted ? name.substring(1, name.length() - 1) : name;
        if (Blanks.trim(inner).isEmpty()) {
            return false;
        }
        return quoted
                ? !inner.replace("\\\"", "").contains("\"")
                : inner.chars().noneMatch(c -> ".\";<>".indexOf(c) >= 0);
    }

    private boolean isAddress(String text) {
        int at = text.lastIndexOf('@');
        if (at <= 0) {
            return false;
        }
        String local = text.substring(0, at);
        String domain = text.substring(at + 1);
        if (!options.ignoreMaxLength
                && (text.length() > MAX_ADDRESS
                        || Texts.byteLength(local) > MAX_LOCAL_PART
                        || Texts.byteLength(domain) > MAX_ADDRESS)) {
            return false;
        }
        return isDomain(domain)
                && meetsHostRules(local, domain)
                && withoutBanned.apply(local).length() == local.length()
                && ((local.startsWith("\"") && local.endsWith("\"")) ? isQuoted(local) : isDotAtom(local));
    }

    private boolean isDomain(String domain) {
        if (Hosts.isDomain(domain, options)) {
            return true;
        }
        return options.allowIpDomain
                && Hosts.isIp(
                        domain.startsWith("[") && domain.endsWith("]")
                                ? domain.substring(1, domain.length() - 1)
                                : domain);
    }

    private boolean meetsHostRules(String local, String domain) {
        if (options.hostBlacklist.isEmpty() && options.hostWhitelist.isEmpty() && !options.domainSpecificValidation) {
            return true;
        }
        String host = Casing.lower(domain);
        if (Hosts.isListed(host, options.hostBlacklist)
                || !(options.hostWhitelist.isEmpty() || Hosts.isListed(host, options.hostWhitelist))) {
            return false;
        }
        if (!options.domainSpecificValidation || !Mailboxes.GMAIL.contains(host)) {
            return true;
        }
        String name = Casing.lower(local).split("\\+", 2)[0];
        int letters = name.replace(".", "").length();
        return letters >= 6 && letters <= 30 && GMAIL_NAME.test(name);
    }

    private boolean isDotAtom(String local) {
        char previous = '.';
        for (int i = 0; i < local.length(); i++) {
            char c = local.charAt(i);
            boolean allowed = c == '.'
                    ? previous != '.'
                    : c < 0x80
                            ? Character.isLetterOrDigit(c) || ATOM_SYMBOLS.indexOf(c) >= 0
                            : c != 0xA0 && isInternational(c);
            if (!allowed) {
                return false;
            }
            previous = c;
        }
        return previous != '.';
    }

    private boolean isQuoted(String local) {
        int end = local.length() - 1;
        int i = 1;
        while (i < end) {
            boolean escaped = local.charAt(i) == '\\';
            char c = local.charAt(escaped ? i + 1 : i);
            if (c == 0 || c == (escaped ? '\n' : '"') || (c >= 0x80 && !isInternational(c) && !Blanks.isBlank(c))) {
                return false;
            }
            i += escaped ? 2 : 1;
        }
        return i == end;
    }

    private boolean isInternational(char c) {
        return options.allowUtf8LocalPart && Hosts.isInternational(c);
    }

    /** The values of {@code EmailOptions}. */
    public static final class EmailSettings extends HostSettings {
        public boolean strict;
        public boolean allowDisplayName;
        public boolean requireDisplayName;
        public boolean allowUtf8LocalPart = true;
        public boolean allowIpDomain;
        public boolean domainSpecificValidation;
        public String blacklistedChars = "";
    }
}
