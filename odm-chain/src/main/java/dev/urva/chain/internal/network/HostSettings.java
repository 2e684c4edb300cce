package dev.urva.chain.internal.network;

import dev.urva.chain.internal.network.Hosts.DomainSettings;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What the host of an e-mail address or a URL must meet: the rules for a domain, and the lists of hosts. */
public abstract class HostSettings extends DomainSettings {
    List<Pattern> hostWhitelist = List.of();
    List<Pattern> hostBlacklist = List.of();

    /** Returns the patterns that find exactly these names. */
    public static Pattern[] exactly(String... hosts) {
        return Stream.of(hosts)
                .map(host -> Pattern.compile("\\A" + Pattern.quote(host) + "\\z", Pattern.CASE_INSENSITIVE))
                .toArray(Pattern[]::new);
    }

    public void allow(Pattern... hosts) {
        hostWhitelist = Stream.concat(hostWhitelist.stream(), Stream.of(hosts)).toList();
    }

    public void refuse(Pattern... hosts) {
        hostBlacklist = Stream.concat(hostBlacklist.stream(), Stream.of(hosts)).toList();
    }
}
