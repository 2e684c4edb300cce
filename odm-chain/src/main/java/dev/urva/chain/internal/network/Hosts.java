package dev.urva.chain.internal.network;

import dev.urva.chain.internal.Copyable;
import dev.urva.chain.internal.text.Formats;
import dev.urva.internal.text.Blanks;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Domain names, IP addresses and hardware addresses. */
public final class Hosts {
    private static final int MAX_LABEL = 63;
    private static final Predicate<String> PUNYCODE = Formats.whole("(?i)xn[a-z0-9-]{2,}+");
    private static final Predicate<String> IPV4 =
            Formats.whole("(?:(?:25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)(?:\\.(?!\\z)|\\z)){4}");
    private static final Predicate<String> IPV6_GROUP = Formats.whole("\\p{XDigit}{1,4}");
    private static final Predicate<String> ZONE = Formats.whole("[0-9a-zA-Z.]++");
    private static final Predicate<String> SEPARATED_MAC = Formats.whole("\\p{XDigit}{2}([-:" + Formats.BLANKS
            + "])\\p{XDigit}{2}(?:\\1\\p{XDigit}{2}){4,6}|\\p{XDigit}{4}(?:\\.\\p{XDigit}{4}){2,3}");

    private Hosts() {}

    public static boolean isDomain(String text, DomainSettings options) {
        int end = options.allowTrailingDot && text.endsWith(".") ? text.length() - 1 : text.length();
        int first = options.allowWildcard && text.startsWith("*.") ? 2 : 0;
        int start = first;
        for (int dot = text.indexOf('.', start); dot >= 0 && dot < end; dot = text.indexOf('.', start)) {
            if (!isLabel(text, start, dot, options)) {
                return false;
            }
            start = dot + 1;
        }
        if (!isLabel(text, start, end, options)) {
            return false;
        }
        String top = text.substring(start, end);
        if (!options.requireTld) {
            return options.allowNumericTld || !Formats.isDigits(top);
        }
        return start > first
                && (options.allowNumericTld
                        ? top.chars().noneMatch(Blanks::isBlank)
                        : isWord(top) || PUNYCODE.test(top));
    }

    private static boolean isLabel(String text, int start, int end, DomainSettings options) {
        if (end <= start
                || (end - start > MAX_LABEL && !options.ignoreMaxLength)
                || text.charAt(start) == '-'
                || text.charAt(end - 1) == '-') {
            return false;
        }
        for (int i = start; i < end; i++) {
            char c = text.charAt(i);
            boolean allowed = c < 0x80
                    ? Character.isLetterOrDigit(c) || c == '-' || (c == '_' && options.allowUnderscores)
                    : c > 0xA0 && (c < 0xFF01 || c > 0xFF5E);
            if (!allowed) {
                return false;
            }
        }
        return true;
    }

    private static boolean isWord(String label) {
        for (int i = 0; i < label.length(); i++) {
            char c = label.charAt(i);
            if (c < 0x80 ? !Character.isLetter(c) : !isInternational(c) || c == '©' || Blanks.isBlank(c)) {
                return false;
            }
        }
        return label.length() >= 2;
    }

    /** The characters beyond ASCII that RFC 3987 allows in the Basic Multilingual Plane. */
    static boolean isInternational(char c) {
        return (c >= 0xA0 && c <= 0xD7FF) || (c >= 0xF900 && c <= 0xFDCF) || (c >= 0xFDF0 && c <= 0xFFEF);
    }

    static boolean isListed(String host, List<Pattern> list) {
        return list.stream().anyMatch(entry -> entry.matcher(host).find());
    }

    public static boolean isIp(String text) {
        return isIp(text, 4) || isIp(text, 6);
    }

    public static boolean isIp(String text, int version) {
        return version == 4 ? IPV4.test(text) : version == 6 && isIpv6(text);
    }

    private static boolean isIpv6(String text) {
        int percent = text.indexOf('%');
        if (percent >= 0 && !ZONE.test(text.substring(percent + 1))) {
            return false;
        }
        String address = percent < 0 ? text : text.substring(0, percent);
        int lastColon = address.lastIndexOf(':');
        if (lastColon < 0) {
            return false;
        }
        // An IPv4 tail stands for two groups.
        String groups =
                IPV4.test(address.substring(lastColon + 1)) ? address.substring(0, lastColon + 1) + "0:0" : address;
        String[] halves = groups.split("::", 3);
        List<String> all = Stream.of(halves)
                .filter(half -> !half.isEmpty())
                .flatMap(half -> Stream.of(half.split(":", 9)))
                .toList();
        return all.stream().allMatch(IPV6_GROUP)
                && (halves.length == 1 ? all.size() == 8 : halves.length == 2 && all.size() < 8);
    }

    public static boolean isRange(String text, int version) {
        int slash = text.indexOf('/');
        String bits = text.substring(slash + 1);
        return slash > 0
                && bits.matches("0|[1-9]\\d{0,2}")
                && Integer.parseInt(bits) <= (version == 4 ? 32 : 128)
                && isIp(text.substring(0, slash), version);
    }

    public static boolean isMac(String text, boolean noSeparators, int eui) {
        long digits = text.chars()
                .filter(c -> c < 0x80 && Character.digit(c, 16) >= 0)
                .count();
        boolean sized = (digits == 12 && eui != 64) || (digits == 16 && eui != 48);
        return sized && (noSeparators ? digits == text.length() : SEPARATED_MAC.test(text));
    }

    /** The values of {@code DomainOptions}. */
    public static class DomainSettings extends Copyable {
        public boolean requireTld = true;
        public boolean allowUnderscores;
        public boolean ignoreMaxLength;
        public boolean allowTrailingDot;
        public boolean allowNumericTld;
        public boolean allowWildcard;
    }
}
