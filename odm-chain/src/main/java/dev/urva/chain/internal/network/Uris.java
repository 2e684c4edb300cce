package dev.urva.chain.internal.network;

import dev.urva.chain.internal.text.Formats;
import dev.urva.internal.text.Blanks;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Data, magnet and mailto URIs, and media types. */
public final class Uris {
    private static final Predicate<String> DATA_HEADER =
            Formats.whole("(?i)data:(?:[a-z]++/[a-z0-9+._-]++)?(?:;[a-z-]++=[a-z0-9-]++)*+(?:;base64)?");
    private static final Predicate<String> DATA = Formats.whole("[\\w!$&'()*+,;=.~:@/?%" + Formats.BLANKS + "-]*+");
    private static final Pattern MAGNET_TOPIC = Pattern.compile(
            "(?i)(?:\\Amagnet:\\?|[^?&]&)xt(?:\\.1)?=urn:(?:(?:aich|bitprint|btih|ed2k|ed2khash|kzhash|md5|sha1|tree:tiger):[a-z0-9]{32}(?:[a-z0-9]{8})?|btmh:1220[a-z0-9]{64})(?:\\z|&)");
    private static final String SUBTYPE = "/[\\w.+-]{1,100}";
    private static final String VALUE = "=(?:\"[\\w.+" + Formats.BLANKS + "-]{0,70}\"|[\\w.+-]{0,70})(?:"
            + Formats.BLANK + "?\\([\\w.+" + Formats.BLANKS + "-]{1,20}\\))?";
    private static final String PARAMETER = ";" + Formats.BLANK + "?(?:boundary|charset)" + VALUE;

    /** Text and multipart types mean little without their parameters, so they need one. */
    public static final Predicate<String> MEDIA_TYPE = Formats.whole(
            "(?i)(?:application|audio|font|image|message|model|multipart|text|video)" + SUBTYPE + "|text" + SUBTYPE
                    + ";" + Formats.BLANK + "?charset" + VALUE + "|multipart" + SUBTYPE + "(?:" + PARAMETER + "){1,2}");

    private Uris() {}

    public static boolean isData(String text) {
        int comma = text.indexOf(',');
        return comma >= 0
                && Blanks.trim(text).startsWith("data:")
                && DATA_HEADER.test(Blanks.trim(text.substring(0, comma)))
                && DATA.test(text.substring(comma + 1));
    }

    public static boolean isMagnet(String text) {
        return text.startsWith("magnet:?") && MAGNET_TOPIC.matcher(text).find();
    }

    public static Predicate<String> mailto(Predicate<String> isAddress) {
        return text -> {
            if (!text.startsWith("mailto:")) {
                return false;
            }
            String[] parts = text.substring("mailto:".length()).split("\\?", 3);
            String[] fields = parts.length > 1 ? parts[1].split("&", 6) : new String[0];
            List<String> recipients = new ArrayList<>(List.of(parts[0]));
            Set<String> unused = new HashSet<>(List.of("subject", "body", "cc", "bcc"));
            for (String field : fields) {
                String[] pair = field.split("=", 3);
                if (fields.length > 4 || !(pair[0].isEmpty() || unused.remove(pair[0]))) {
                    return false;
                }
                if (pair[0].endsWith("cc") && pair.length > 1) {
                    recipients.add(pair[1]);
                }
            }
            return recipients.stream()
                    .flatMap(list -> Stream.of(list.split(",", -1)))
                    .map(Blanks::trim)
                    .allMatch(address -> address.isEmpty() || isAddress.test(address));
        };
    }
}
