package dev.urva.chain.internal;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Cuts the keys that a client has sent down to what is fit to show. A body in the wrong format can be all one key. */
public final class ShownKeys {
    private static final Pattern NAME = Pattern.compile("[^\\p{C}{}\"<>=&,;]{0,64}");

    private ShownKeys() {}

    public static String of(String key) {
        Matcher name = NAME.matcher(key);
        return name.lookingAt() && name.end() < key.length() ? name.group() + "..." : key;
    }

    public static List<String> of(List<String> path) {
        return path.stream().map(ShownKeys::of).toList();
    }
}
