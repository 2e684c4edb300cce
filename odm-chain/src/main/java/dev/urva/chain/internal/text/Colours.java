package dev.urva.chain.internal.text;

import java.util.function.Predicate;

/** CSS colours. */
public final class Colours {
    private static final Predicate<String> HEX = Formats.whole("#?(?:\\p{XDigit}{3,4}|\\p{XDigit}{6}|\\p{XDigit}{8})");
    private static final Predicate<String> RGB = channels("(?:25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)");
    private static final Predicate<String> RGB_PERCENT = channels("(?:100|[1-9]?\\d)%");
    private static final String NUMBER = "[+-]?+(?:\\d++(?:\\.\\d++)?+|\\.\\d++)(?:e[+-]?+\\d++)?+";
    private static final String HUE = NUMBER + "(?:deg|grad|rad|turn)?";
    private static final Predicate<String> HSL =
            Formats.whole("(?i)hsla?\\( ?H(?:(?: ?, ?N%){2}(?: ?, ?N%?)?|(?: N%){2} ?(?:/ ?N%?)?) ?\\)"
                    .replace("H", HUE)
                    .replace("N", NUMBER));

    private Colours() {}

    private static Predicate<String> channels(String channel) {
        String three = channel + "," + channel + "," + channel;
        return Formats.whole("rgb\\(" + three + "\\)|rgba\\(" + three + ",(?:0?\\.\\d\\d?|1(?:\\.0)?|0)\\)");
    }

    public static boolean isHex(String text, boolean requireHashtag) {
        return HEX.test(text) && (text.startsWith("#") || !requireHashtag);
    }

    public static boolean isRgb(String given, boolean includePercentValues, boolean allowSpaces) {
        String text = allowSpaces && given.startsWith("rgb") ? Formats.replaceBlanks(given, "") : given;
        return RGB.test(text) || (includePercentValues && RGB_PERCENT.test(text));
    }

    public static boolean isHsl(String text) {
        return HSL.test(Formats.replaceBlanks(text, " ").strip());
    }
}
