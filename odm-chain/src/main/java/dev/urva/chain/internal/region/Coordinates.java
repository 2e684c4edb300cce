package dev.urva.chain.internal.region;

import dev.urva.chain.internal.text.Formats;
import java.util.function.Predicate;

/** A latitude and a longitude, with a comma between. */
public final class Coordinates {
    private static final String FRACTION = "(?:\\.\\d++)?";
    private static final Predicate<String> DECIMAL = Formats.whole("[+-]?(?:90(?:\\.0++)?|[1-8]?\\d" + FRACTION + "),"
            + Formats.BLANK + "?[+-]?(?:180(?:\\.0++)?|(?:1[0-7]\\d|\\d\\d?)" + FRACTION + ")");
    private static final Predicate<String> SEXAGESIMAL = Formats.whole(
            "(?i)" + angle("[1-8]?\\d", "90") + "," + Formats.BLANK + "*+" + angle("1[0-7]\\d|\\d\\d?", "180"));

    private Coordinates() {}

    private static String angle(String degrees, String limit) {
        String gap = "[^\\d,]++";
        return "(?:(?:" + degrees + ")" + gap + "(?:[1-5]?\\d|60)" + gap + "(?:[1-5]?\\d|60)" + FRACTION + "|" + limit
                + gap + "0" + gap + "0)" + gap;
    }

    public static boolean isValid(String text, boolean checkDms) {
        if (checkDms) {
            return SEXAGESIMAL.test(text);
        }
        return DECIMAL.test(text.startsWith("(") && text.endsWith(")") ? text.substring(1, text.length() - 1) : text);
    }
}
