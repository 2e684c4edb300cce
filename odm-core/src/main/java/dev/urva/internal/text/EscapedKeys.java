package dev.urva.internal.text;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Percent-encodes what a path cannot hold. Any other percent sign stays, so that nearly every key is its own stored name. */
public final class EscapedKeys {
    private static final Pattern SPECIAL = Pattern.compile("^\\$|[.\\x00]|%(?=2E|24|00|25)");
    private static final Pattern ESCAPE = Pattern.compile("%(2E|24|00|25)");

    private EscapedKeys() {}

    public static String escape(String key) {
        return SPECIAL.matcher(key)
                .replaceAll(found ->
                        String.format(Locale.ROOT, "%%%02X", (int) found.group().charAt(0)));
    }

    public static String unescape(String name) {
        return ESCAPE.matcher(name)
                .replaceAll(
                        found -> Matcher.quoteReplacement(Character.toString(Integer.parseInt(found.group(1), 16))));
    }
}
