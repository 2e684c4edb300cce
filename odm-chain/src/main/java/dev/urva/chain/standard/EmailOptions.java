package dev.urva.chain.standard;

import dev.urva.chain.internal.Copyable;
import dev.urva.chain.internal.network.Emails.EmailSettings;
import dev.urva.chain.internal.network.HostSettings;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** The options of {@code isEmail}. Immutable: each method returns a changed copy. */
public final class EmailOptions extends Options<EmailOptions> {
    EmailSettings settings = new EmailSettings();

    private EmailOptions() {}

    /** {@return the default options} */
    public static EmailOptions defaults() {
        return new EmailOptions();
    }

    /**
     * Refuses control, zero-width and other invisible characters anywhere.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public EmailOptions strict(boolean value) {
        return set(copy -> copy.strict = value);
    }

    /**
     * Allows a name in front of an address in angle brackets.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public EmailOptions allowDisplayName(boolean value) {
        return set(copy -> copy.allowDisplayName = value);
    }

    /**
     * Requires such a name.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public EmailOptions requireDisplayName(boolean value) {
        return set(copy -> copy.requireDisplayName = value);
    }

    /**
     * Allows more than ASCII before the at sign.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public EmailOptions allowUtf8LocalPart(boolean value) {
        return set(copy -> copy.allowUtf8LocalPart = value);
    }

    /**
     * Allows an IP address as the domain.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public EmailOptions allowIpDomain(boolean value) {
        return set(copy -> copy.allowIpDomain = value);
    }

    /**
     * Applies Gmail's own rules to its addresses.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public EmailOptions domainSpecificValidation(boolean value) {
        return set(copy -> copy.domainSpecificValidation = value);
    }

    /**
     * Refuses these characters, written as in a character class, before the at sign.
     *
     * @param value {@code ""} unless set
     * @return the changed options
     */
    public EmailOptions blacklistedChars(String value) {
        return set(copy -> copy.blacklistedChars = value);
    }

    /**
     * Requires a top-level domain.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public EmailOptions requireTld(boolean value) {
        return set(copy -> copy.requireTld = value);
    }

    /**
     * Allows underscores in the domain.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public EmailOptions allowUnderscores(boolean value) {
        return set(copy -> copy.allowUnderscores = value);
    }

    /**
     * Lifts the limits on the length of names.
     *
     * @param value {@code false} unless set
     * @return the changed options
     */
    public EmailOptions ignoreMaxLength(boolean value) {
        return set(copy -> copy.ignoreMaxLength = value);
    }

    /**
     * Allows only these hosts.
     *
     * @param hosts exact names, added to those given before
     * @return the changed options
     */
    public EmailOptions hostWhitelist(String... hosts) {
        return hostWhitelist(HostSettings.exactly(hosts));
    }

    /**
     * Allows only these hosts.
     *
     * @param patterns patterns to find in the host, added to those given before
     * @return the changed options
     */
    public EmailOptions hostWhitelist(Pattern... patterns) {
        return set(copy -> copy.allow(patterns));
    }

    /**
     * Refuses these hosts.
     *
     * @param hosts exact names, added to those given before
     * @return the changed options
     */
    public EmailOptions hostBlacklist(String... hosts) {
        return hostBlacklist(HostSettings.exactly(hosts));
    }

    /**
     * Refuses these hosts.
     *
     * @param patterns patterns to find in the host, added to those given before
     * @return the changed options
     */
    public EmailOptions hostBlacklist(Pattern... patterns) {
        return set(copy -> copy.refuse(patterns));
    }

    private EmailOptions set(Consumer<EmailSettings> change) {
        return with(copy -> copy.settings = Copyable.changed(settings, change));
    }
}
