package dev.urva.chain.internal.network;

import dev.urva.chain.internal.Casing;
import dev.urva.chain.internal.Copyable;
import dev.urva.chain.internal.NoMailboxException;
import dev.urva.chain.internal.text.Formats;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** The forms of an address that the big providers deliver to one mailbox. */
public final class Mailboxes {
    static final Set<String> GMAIL = Set.of("gmail.com", "googlemail.com");
    private static final Set<String> ICLOUD = Set.of("icloud.com", "me.com");
    private static final Predicate<String> OUTLOOK =
            Formats.whole("(?:hotmail|live|outlook)\\.(?:com|(?:com?\\.)?(?!co\\z)[a-z]{2})|msn\\.com|passport\\.com");
    private static final Predicate<String> YAHOO =
            Formats.whole("yahoo\\.(?:com|ca|co\\.uk|de|fr|in|it)|ymail\\.com|rocketmail\\.com");
    private static final Predicate<String> YANDEX = Formats.whole("yandex\\.(?:com|by|kz|ru|ua)|ya\\.ru");
    private static final Pattern SINGLE_DOT = Pattern.compile("(?<!\\.)\\.(?!\\.)");

    private Mailboxes() {}

    public static String normalize(String text, NormalizeEmailSettings options) {
        int at = text.lastIndexOf('@');
        String name = text.substring(0, Math.max(0, at));
        String domain = Casing.lower(text.substring(at + 1));
        if (GMAIL.contains(domain)) {
            String untagged = untagged(name, options.gmailRemoveSubaddress);
            return address(
                    options.gmailRemoveDots ? SINGLE_DOT.matcher(untagged).replaceAll("") : untagged,
                    options.allLowercase || options.gmailLowercase,
                    options.gmailConvertGooglemaildotcom ? "gmail.com" : domain);
        }
        if (ICLOUD.contains(domain)) {
            return address(
                    untagged(name, options.icloudRemoveSubaddress),
                    options.allLowercase || options.icloudLowercase,
                    domain);
        }
        if (OUTLOOK.test(domain)) {
            return address(
                    untagged(name, options.outlookdotcomRemoveSubaddress),
                    options.allLowercase || options.outlookdotcomLowercase,
                    domain);
        }
        if (YAHOO.test(domain)) {
            return address(
                    options.yahooRemoveSubaddress && name.contains("-")
                            ? name.substring(0, name.lastIndexOf('-'))
                            : name,
                    options.allLowercase || options.yahooLowercase,
                    domain);
        }
        boolean yandex = YANDEX.test(domain);
        return (options.allLowercase || (yandex && options.yandexLowercase) ? Casing.lower(name) : name) + "@"
                + (yandex && options.yandexConvertYandexru ? "yandex.ru" : domain);
    }

    private static String untagged(String name, boolean remove) {
        return remove ? name.split("\\+", 2)[0] : name;
    }

    private static String address(String name, boolean lowercase, String domain) {
        if (name.isEmpty()) {
            throw new NoMailboxException();
        }
        return (lowercase ? Casing.lower(name) : name) + "@" + domain;
    }

    /** The values of {@code NormalizeEmailOptions}. */
    public static final class NormalizeEmailSettings extends Copyable {
        public boolean allLowercase = true;
        public boolean gmailLowercase = true;
        public boolean outlookdotcomLowercase = true;
        public boolean yahooLowercase = true;
        public boolean icloudLowercase = true;
        public boolean yandexLowercase = true;
        public boolean gmailRemoveSubaddress = true;
        public boolean outlookdotcomRemoveSubaddress = true;
        public boolean yahooRemoveSubaddress = true;
        public boolean icloudRemoveSubaddress = true;
        public boolean gmailRemoveDots = true;
        public boolean gmailConvertGooglemaildotcom = true;
        public boolean yandexConvertYandexru = true;
    }
}
