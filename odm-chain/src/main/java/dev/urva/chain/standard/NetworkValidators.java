package dev.urva.chain.standard;

import dev.urva.chain.internal.network.Emails;
import dev.urva.chain.internal.network.Hosts;
import dev.urva.chain.internal.network.Uris;
import dev.urva.chain.internal.network.Urls;

/**
 * Validators of addresses on networks.
 *
 * @param <R> a chain, or the function itself
 */
public interface NetworkValidators<R> extends Validating<R> {

    /**
     * Requires an e-mail address.
     *
     * @return the validator, or on a chain the chain
     */
    default R isEmail() {
        return isEmail(EmailOptions.defaults());
    }

    /**
     * Requires an e-mail address.
     *
     * @param options how
     * @return the validator, or on a chain the chain
     */
    default R isEmail(EmailOptions options) {
        return satisfies(new Emails(options.settings));
    }

    /**
     * Requires a domain name.
     *
     * @return the validator, or on a chain the chain
     */
    default R isFQDN() {
        return isFQDN(DomainOptions.defaults());
    }

    /**
     * Requires a domain name.
     *
     * @param options how
     * @return the validator, or on a chain the chain
     */
    default R isFQDN(DomainOptions options) {
        return satisfies(text -> Hosts.isDomain(text, options.settings));
    }

    /**
     * Requires a URL.
     *
     * @return the validator, or on a chain the chain
     */
    default R isURL() {
        return isURL(UrlOptions.defaults());
    }

    /**
     * Requires a URL.
     *
     * @param options how
     * @return the validator, or on a chain the chain
     */
    default R isURL(UrlOptions options) {
        return satisfies(new Urls(options.settings));
    }

    /**
     * Requires an IP address.
     *
     * @return the validator, or on a chain the chain
     */
    default R isIP() {
        return satisfies(Hosts::isIp);
    }

    /**
     * Requires an IP address of one version.
     *
     * @param version 4 or 6
     * @return the validator, or on a chain the chain
     */
    default R isIP(int version) {
        return satisfies(text -> Hosts.isIp(text, version));
    }

    /**
     * Requires an IP range in CIDR notation.
     *
     * @return the validator, or on a chain the chain
     */
    default R isIPRange() {
        return satisfies(text -> Hosts.isRange(text, 4) || Hosts.isRange(text, 6));
    }

    /**
     * Requires an IP range of one version.
     *
     * @param version 4 or 6
     * @return the validator, or on a chain the chain
     */
    default R isIPRange(int version) {
        return satisfies(text -> Hosts.isRange(text, version));
    }

    /**
     * Requires a MAC address.
     *
     * @return the validator, or on a chain the chain
     */
    default R isMACAddress() {
        return isMACAddress(MacOptions.defaults());
    }

    /**
     * Requires a MAC address.
     *
     * @param options how
     * @return the validator, or on a chain the chain
     */
    default R isMACAddress(MacOptions options) {
        return satisfies(text -> Hosts.isMac(text, options.noSeparators, options.eui));
    }

    /**
     * Requires a data URI.
     *
     * @return the validator, or on a chain the chain
     */
    default R isDataURI() {
        return satisfies(Uris::isData);
    }

    /**
     * Requires a magnet link.
     *
     * @return the validator, or on a chain the chain
     */
    default R isMagnetURI() {
        return satisfies(Uris::isMagnet);
    }

    /**
     * Requires a mailto link.
     *
     * @return the validator, or on a chain the chain
     */
    default R isMailtoURI() {
        return isMailtoURI(EmailOptions.defaults());
    }

    /**
     * Requires a mailto link.
     *
     * @param options how
     * @return the validator, or on a chain the chain
     */
    default R isMailtoURI(EmailOptions options) {
        return satisfies(Uris.mailto(new Emails(options.settings)));
    }

    /**
     * Requires a media type.
     *
     * @return the validator, or on a chain the chain
     */
    default R isMimeType() {
        return satisfies(Uris.MEDIA_TYPE);
    }
}
