package dev.urva.chain.standard;

import dev.urva.chain.internal.Copyable;
import dev.urva.chain.internal.network.Mailboxes.NormalizeEmailSettings;
import java.util.function.Consumer;

/** The options of {@code normalizeEmail}. Immutable: each method returns a changed copy. */
public final class NormalizeEmailOptions extends Options<NormalizeEmailOptions> {
    NormalizeEmailSettings settings = new NormalizeEmailSettings();

    private NormalizeEmailOptions() {}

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
        return set(copy -> copy.allLowercase = value);
    }

    /**
     * Lower-cases the local part at Gmail.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public NormalizeEmailOptions gmailLowercase(boolean value) {
        return set(copy -> copy.gmailLowercase = value);
    }

    /**
     * Lower-cases the local part at Outlook.com.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public NormalizeEmailOptions outlookdotcomLowercase(boolean value) {
        return set(copy -> copy.outlookdotcomLowercase = value);
    }

    /**
     * Lower-cases the local part at Yahoo.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public NormalizeEmailOptions yahooLowercase(boolean value) {
        return set(copy -> copy.yahooLowercase = value);
    }

    /**
     * Lower-cases the local part at iCloud.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public NormalizeEmailOptions icloudLowercase(boolean value) {
        return set(copy -> copy.icloudLowercase = value);
    }

    /**
     * Lower-cases the local part at Yandex.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public NormalizeEmailOptions yandexLowercase(boolean value) {
        return set(copy -> copy.yandexLowercase = value);
    }

    /**
     * Removes the tag of an address at Gmail.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public NormalizeEmailOptions gmailRemoveSubaddress(boolean value) {
        return set(copy -> copy.gmailRemoveSubaddress = value);
    }

    /**
     * Removes the tag of an address at Outlook.com.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public NormalizeEmailOptions outlookdotcomRemoveSubaddress(boolean value) {
        return set(copy -> copy.outlookdotcomRemoveSubaddress = value);
    }

    /**
     * Removes the tag of an address at Yahoo.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public NormalizeEmailOptions yahooRemoveSubaddress(boolean value) {
        return set(copy -> copy.yahooRemoveSubaddress = value);
    }

    /**
     * Removes the tag of an address at iCloud.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public NormalizeEmailOptions icloudRemoveSubaddress(boolean value) {
        return set(copy -> copy.icloudRemoveSubaddress = value);
    }

    /**
     * Removes single dots at Gmail.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public NormalizeEmailOptions gmailRemoveDots(boolean value) {
        return set(copy -> copy.gmailRemoveDots = value);
    }

    /**
     * Turns googlemail.com into gmail.com.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public NormalizeEmailOptions gmailConvertGooglemaildotcom(boolean value) {
        return set(copy -> copy.gmailConvertGooglemaildotcom = value);
    }

    /**
     * Turns Yandex's domains into yandex.ru.
     *
     * @param value {@code true} unless set
     * @return the changed options
     */
    public NormalizeEmailOptions yandexConvertYandexru(boolean value) {
        return set(copy -> copy.yandexConvertYandexru = value);
    }

    private NormalizeEmailOptions set(Consumer<NormalizeEmailSettings> change) {
        return with(copy -> copy.settings = Copyable.changed(settings, change));
    }
}
