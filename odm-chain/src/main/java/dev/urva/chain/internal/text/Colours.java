package dev.urva.chain.internal.text;

import dev.urva.chain.internal.Settings;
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

    public static boolean isHex(String text, HexColorSettings options) {
        return HEX.test(text) && (text.startsWith("#") || !options.requireHashtag);
    }

    public static boolean isRgb(String given, RgbSettings options) {
        String text = options.allowSpaces && given.startsWith("rgb") ? Formats.replaceBlanks(given, "") : given;
        return RGB.test(text) || (options.includePercentValues && RGB_PERCENT.test(text));
    }

    public static boolean isHsl(String text) {
        return HSL.test(Formats.replaceBlanks(text, " ").strip());
    }

    /** The values of {@code HexColorOptions}. */
    public static final class HexColorSettings extends Settings {
        public boolean requireHashtag;
    }

    /** The values of {@code RgbOptions}. */
    public static final class RgbSettings extends Settings {
        public boolean includePercentValues = true;
        public boolean allowSpaces;
    }
}
