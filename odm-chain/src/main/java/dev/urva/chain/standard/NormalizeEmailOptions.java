package dev.urva.chain.standard;

import dev.urva.chain.internal.network.Mailboxes.NormalizeEmailSettings;

/** The options of {@code normalizeEmail}. Immutable: each method returns a changed copy. */
public final class NormalizeEmailOptions extends Options<NormalizeEmailOptions> {
    private NormalizeEmailOptions() {
        super(new NormalizeEmailSettings());
    }

    NormalizeEmailSettings settings() {
        return (NormalizeEmailSettings) values;
    }

    /** {@return the default options} */
    public static NormalizeEmailOptions defaults() {
        return new NormalizeEmailOptions();
    }

    /**
     * Lower-cases the local part at every provider.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public NormalizeEmailOptions allLowercase(boolean value) {
        return with(copy -> copy.settings().allLowercase = value);
    }

    /**
     * Lower-cases the local part at Gmail.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public NormalizeEmailOptions gmailLowercase(boolean value) {
        return with(copy -> copy.settings().gmailLowercase = value);
    }

    /**
     * Lower-cases the local part at Outlook.com.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public NormalizeEmailOptions outlookdotcomLowercase(boolean value) {
        return with(copy -> copy.settings().outlookdotcomLowercase = value);
    }

    /**
     * Lower-cases the local part at Yahoo.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public NormalizeEmailOptions yahooLowercase(boolean value) {
        return with(copy -> copy.settings().yahooLowercase = value);
    }

    /**
     * Lower-cases the local part at iCloud.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public NormalizeEmailOptions icloudLowercase(boolean value) {
        return with(copy -> copy.settings().icloudLowercase = value);
    }

    /**
     * Lower-cases the local part at Yandex.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public NormalizeEmailOptions yandexLowercase(boolean value) {
        return with(copy -> copy.settings().yandexLowercase = value);
    }

    /**
     * Removes the tag of an address at Gmail.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public NormalizeEmailOptions gmailRemoveSubaddress(boolean value) {
        return with(copy -> copy.settings().gmailRemoveSubaddress = value);
    }

    /**
     * Removes the tag of an address at Outlook.com.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public NormalizeEmailOptions outlookdotcomRemoveSubaddress(boolean value) {
        return with(copy -> copy.settings().outlookdotcomRemoveSubaddress = value);
    }

    /**
     * Removes the tag of an address at Yahoo.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public NormalizeEmailOptions yahooRemoveSubaddress(boolean value) {
        return with(copy -> copy.settings().yahooRemoveSubaddress = value);
    }

    /**
     * Removes the tag of an address at iCloud.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public NormalizeEmailOptions icloudRemoveSubaddress(boolean value) {
        return with(copy -> copy.settings().icloudRemoveSubaddress = value);
    }

    /**
     * Removes single dots at Gmail.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public NormalizeEmailOptions gmailRemoveDots(boolean value) {
        return with(copy -> copy.settings().gmailRemoveDots = value);
    }

    /**
     * Turns googlemail.com into gmail.com.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public NormalizeEmailOptions gmailConvertGooglemaildotcom(boolean value) {
        return with(copy -> copy.settings().gmailConvertGooglemaildotcom = value);
    }

    /**
     * Turns Yandex's domains into yandex.ru.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public NormalizeEmailOptions yandexConvertYandexru(boolean value) {
        return with(copy -> copy.settings().yandexConvertYandexru = value);
    }
}
