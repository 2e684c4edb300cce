package dev.urva.chain.http;

import java.io.IOException;
import java.io.InputStream;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A request as either server gives it.
 *
 * @param headers by lower-case name, with repeated ones joined
 */
record Incoming(
        String method, RequestPath path, @Nullable String rawQuery, Map<String, String> headers, BodySource body) {
    /** Opens the body. A servlet request allows that only once, so it is left alone unless a check needs it. */
    interface BodySource {
        InputStream open() throws IOException;

        /** Asked when no bytes came: whether it is certain that a body of unknown length was sent empty. */
        default boolean wasEmpty() {
            return false;
        }

        /** Asked when no bytes came: whether there are signs of a body all the same. */
        default boolean hadContent() {
            return false;
        }
    }

    static void addHeader(Map<String, String> headers, String name, List<String> values) {
        String key = name.toLowerCase(Locale.ROOT);
        headers.put(key, String.join(key.equals("cookie") ? "; " : ", ", values));
    }

    Map<String, String> cookies() {
        Map<String, String> cookies = new LinkedHashMap<>();
        for (String cookie : headers.getOrDefault("cookie", "").split(";", -1)) {
            String[] pair = cookie.split("=", 2);
            if (pair.length == 2) {
                cookies.putIfAbsent(pair[0].strip(), unquote(pair[1].strip()));
            }
        }
        return cookies;
    }

    private static String unquote(String value) {
        return value.length() > 1 && value.startsWith("\"") && value.endsWith("\"")
                ? value.substring(1, value.length() - 1)
                : value;
    }
}
