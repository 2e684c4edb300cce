package dev.urva.chain.standard;

import dev.urva.chain.internal.Copyable;
import dev.urva.chain.internal.network.HostSettings;
import dev.urva.chain.internal.network.Urls.UrlSettings;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** The options of {@code isURL}. Immutable: each method returns a changed copy. */
public final class UrlOptions extends Options<UrlOptions> {
    UrlSettings settings = new UrlSettings();

    private UrlOptions() {}

    /** {@return the default options} */
    public static UrlOptions defaults() {
        return new UrlOptions();
    }

    /**
     * Sets the valid schemes, in place of http, https and ftp.
     *
     * @param value http, https and ftp unless set
     * @return the changed options
     */
    public UrlOptions protocols(String... value) {
        return set(copy -> copy.protocols = List.of(value));
    }

    /**
     * Requires a scheme.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public UrlOptions requireProtocol(boolean value) {
        return set(copy -> copy.requireProtocol = value);
    }

    /**
     * Requires a scheme, if there is one, to be listed.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public UrlOptions requireValidProtocol(boolean value) {
        return set(copy -> copy.requireValidProtocol = value);
    }

    /**
     * Requires a host.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public UrlOptions requireHost(boolean value) {
        return set(copy -> copy.requireHost = value);
    }

    /**
     * Requires a port.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public UrlOptions requirePort(boolean value) {
        return set(copy -> copy.requirePort = value);
    }

    /**
     * Allows a final dot in the host.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public UrlOptions allowTrailingDot(boolean value) {
        return set(copy -> copy.allowTrailingDot = value);
    }

    /**
     * Allows a start of two slashes.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public UrlOptions allowProtocolRelativeUrls(boolean value) {
        return set(copy -> copy.allowProtocolRelativeUrls = value);
    }

    /**
     * Allows a fragment.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public UrlOptions allowFragments(boolean value) {
        return set(copy -> copy.allowFragments = value);
    }

    /**
     * Allows a query.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public UrlOptions allowQueryComponents(boolean value) {
        return set(copy -> copy.allowQueryComponents = value);
    }

    /**
     * Refuses a user name or password.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public UrlOptions disallowAuth(boolean value) {
        return set(copy -> copy.disallowAuth = value);
    }

    /**
     * Checks the length.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public UrlOptions validateLength(boolean value) {
        return set(copy -> copy.validateLength = value);
    }

    /**
     * Sets the greatest length.
     *
     * @param value {@code 2084} unless set
     * @return the changed options
     */
    public UrlOptions maxAllowedLength(int value) {
        return set(copy -> copy.maxAllowedLength = value);
    }

    /**
     * Requires a top-level domain.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public UrlOptions requireTld(boolean value) {
        return set(copy -> copy.requireTld = value);
    }

    /**
     * Allows underscores in the domain.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public UrlOptions allowUnderscores(boolean value) {
        return set(copy -> copy.allowUnderscores = value);
    }

    /**
     * Lifts the limits on the length of names.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public UrlOptions ignoreMaxLength(boolean value) {
        return set(copy -> copy.ignoreMaxLength = value);
    }

    /**
     * Allows only these hosts.
     *
     * @param hosts exact names, added to those given before
     * @return the changed options
     */
    public UrlOptions hostWhitelist(String... hosts) {
        return hostWhitelist(HostSettings.exactly(hosts));
    }

    /**
     * Allows only these hosts.
     *
     * @param patterns patterns to find in the host, added to those given before
     * @return the changed options
     */
    public UrlOptions hostWhitelist(Pattern... patterns) {
        return set(copy -> copy.allow(patterns));
    }

    /**
     * Refuses these hosts.
     *
     * @param hosts exact names, added to those given before
     * @return the changed options
     */
    public UrlOptions hostBlacklist(String... hosts) {
        return hostBlacklist(HostSettings.exactly(hosts));
    }

    /**
     * Refuses these hosts.
     *
     * @param patterns patterns to find in the host, added to those given before
     * @return the changed options
     */
    public UrlOptions hostBlacklist(Pattern... patterns) {
        return set(copy -> copy.refuse(patterns));
    }

    private UrlOptions set(Consumer<UrlSettings> change) {
        return with(copy -> copy.settings = Copyable.changed(settings, change));
    }
}
