package dev.urva.chain.http;

import dev.urva.internal.text.Display;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A request as either server gives it.
 *
 * @param headers by lower-case name, with repeated ones joined
 * @param encoding the name of the body's charset, if there is one
 */
record Incoming(
        String method,
        RequestPath path,
        @Nullable String rawQuery,
        Map<String, String> headers,
        Map<String, String> cookies,
        @Nullable String encoding,
        BodySource body) {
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

    /** The first cookie of a name counts. Some servers leave the quotes around a value, and some do not. */
    static void addCookie(Map<String, String> cookies, String name, String value) {
        boolean isQuoted = value.length() > 1 && value.startsWith("\"") && value.endsWith("\"");
        cookies.putIfAbsent(name, isQuoted ? value.substring(1, value.length() - 1) : value);
    }

    Charset charset() {
        try {
            return encoding == null || encoding.isEmpty() ? StandardCharsets.UTF_8 : Charset.forName(encoding);
        } catch (IllegalArgumentException e) {
            throw Refusal.unsupported("The charset " + Display.line(encoding) + " is not known; send UTF-8");
        }
    }

    boolean hasContentLength() {
        return !headers.getOrDefault("content-length", "0").matches("0+");
    }

    /** Whether a browser is asking if it may send a request. It never sends a body with that question. */
    boolean isPreflight() {
        return method.equals("OPTIONS")
                && headers.containsKey("origin")
                && headers.containsKey("access-control-request-method")
                && !hasContentLength()
                && !headers.containsKey("transfer-encoding");
    }
}
