package dev.urva.chain.http;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Stream;

/**
 * A request's path below the application's own. A server routes by its decoded form, and a framework often by the raw one, so a guard
 * must hold for both.
 *
 * @param raw the whole path as it was sent
 * @param skipped how many segments of that are the application's own
 * @param routed the decoded path that the server has routed by
 * @param prefix the start of that by which the server has chosen the handler
 */
record RequestPath(String raw, int skipped, String routed, String prefix) {
    /** Servers ignore empty segments and path parameters when they route, so a guard must too, or they would get past it. */
    static List<String> rawSegments(String path) {
        return Stream.of(path.split("/", -1))
                .map(segment -> segment.split(";", 2)[0])
                .filter(segment -> !segment.isEmpty())
                .toList();
    }

    static String decoded(String raw) {
        String octets = new String(raw.getBytes(StandardCharsets.UTF_8), StandardCharsets.ISO_8859_1);
        return Forms.unescape(octets.replace("+", "%2B"), StandardCharsets.UTF_8, "The path", 0);
    }

    /** Returns each way to read the path as segments. */
    List<List<String>> readings() {
        List<String> sent = rawSegments(raw).stream().map(RequestPath::decoded).toList();
        List<String> chosen = Stream.of(routed.split("/", -1))
                .filter(segment -> !segment.isEmpty())
                .toList();
        if (Stream.concat(sent.stream(), chosen.stream())
                .anyMatch(segment -> segment.equals(".") || segment.equals(".."))) {
            throw Refusal.malformed("The path has a dot segment");
        }
        return List.of(sent.subList(Math.min(skipped, sent.size()), sent.size()), chosen);
    }

    List<String> context() {
        return rawSegments(prefix);
    }

    /** The JDK's server gives {@code /ordersX} to the handler of {@code /orders}. */
    boolean overrunsContext() {
        return !prefix.isEmpty()
                && !prefix.endsWith("/")
                && routed.length() > prefix.length()
                && routed.charAt(prefix.length()) != '/';
    }
}
