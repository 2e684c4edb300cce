package dev.urva.chain.internal.network;

import dev.urva.chain.internal.Casing;
import dev.urva.chain.internal.text.Formats;
import dev.urva.internal.text.Blanks;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** URLs as people type them, where the scheme may be left out. */
public final class Urls implements Predicate<String> {
    private static final Pattern SCHEME = Pattern.compile("[a-zA-Z][a-zA-Z0-9+.-]*+:");
    private static final Pattern BRACKETED_HOST = Pattern.compile("\\[([^\\]]++)](?::(\\d++))?");

    /** What may follow the first colon if that is not a scheme's: a password, with no escapes that could hide script, or a port. */
    private static final Pattern PASSWORD_OR_PORT =
            Pattern.compile("(?:[\\w.:-]|%(?!\\p{XDigit}{2}))*+@|\\d[^@/]*+(?!@)");

    private final UrlSettings options;

    public Urls(UrlSettings options) {
        this.options = options;
    }

    @Override
    public boolean test(String text) {
        if (text.startsWith("mailto:") || text.chars().anyMatch(c -> c == '<' || c == '>' || Blanks.isBlank(c))) {
            return false;
        }
        if (options.validateLength && text.length() > options.maxAllowedLength) {
            return false;
        }
        if ((!options.allowFragments && text.contains("#"))
                || (!options.allowQueryComponents && (text.contains("?") || text.contains("&")))) {
            return false;
        }
        String rest = withoutScheme(before(before(text, '#'), '?'));
        if (rest == null || rest.isEmpty()) {
            return false;
        }
        String authority = before(rest, '/');
        return (authority.isEmpty() && !options.requireHost) || isAuthority(authority);
    }

    private @Nullable String withoutScheme(String url) {
        Matcher scheme = SCHEME.matcher(url);
        if (!scheme.lookingAt()
                || PASSWORD_OR_PORT
                        .matcher(url)
                        .region(scheme.end(), url.length())
                        .lookingAt()) {
            if (options.requireProtocol) {
                return null;
            }
            return !url.startsWith("//") ? url : options.allowProtocolRelativeUrls ? url.substring(2) : null;
        }
        if (options.requireValidProtocol
                && !options.protocols.contains(Casing.lower(url.substring(0, scheme.end() - 1)))) {
            return null;
        }
        return url.substring(scheme.end() + (url.startsWith("//", scheme.end()) ? 2 : 0));
    }

    private boolean isAuthority(String authority) {
        int at = authority.indexOf('@');
        if (at >= 0) {
            String user = authority.substring(0, at);
            if (options.disallowAuth
                    || user.isEmpty()
                    || user.equals(":")
                    || user.indexOf(':') != user.lastIndexOf(':')) {
                return false;
            }
        }
        String place = authority.substring(at + 1);
        Matcher bracketed = BRACKETED_HOST.matcher(place);
        if (bracketed.matches()) {
            return isPort(Objects.toString(bracketed.group(2), "")) && isHost("", Hosts.isIp(bracketed.group(1), 6));
        }
        String host = before(place, ':');
        return isPort(place.substring(Math.min(place.length(), host.length() + 1)))
                && isHost(
                        host,
                        Hosts.isIp(host) || Hosts.isDomain(host, options) || (host.isEmpty() && !options.requireHost));
    }

    private boolean isPort(String port) {
        if (port.isEmpty()) {
            return !options.requirePort;
        }
        double number = Formats.isDigits(port) ? Double.parseDouble(port) : 0;
        return number >= 1 && number <= 65_535;
    }

    /** Host names know no letter case, so a blacklist must not be passed by changing it. */
    private boolean isHost(String host, boolean wellFormed) {
        if (!options.hostWhitelist.isEmpty()) {
            return Hosts.isListed(host, options.hostWhitelist);
        }
        return wellFormed
                && !Hosts.isListed(host, options.hostBlacklist)
                && !Hosts.isListed(Casing.lower(host), options.hostBlacklist);
    }

    private static String before(String text, char end) {
        return text.indexOf(end) < 0 ? text : text.substring(0, text.indexOf(end));
    }

    /** The values of {@code UrlOptions}. */
    public static final class UrlSettings extends HostSettings {
        public List<String> protocols = List.of("http", "https", "ftp");
        public boolean requireProtocol;
        public boolean requireValidProtocol = true;
        public boolean requireHost = true;
        public boolean requirePort;
        public boolean allowProtocolRelativeUrls;
        public boolean allowFragments = true;
        public boolean allowQueryComponents = true;
        public boolean disallowAuth;
        public boolean validateLength = true;
        public int maxAllowedLength = 2084;
    }
}
