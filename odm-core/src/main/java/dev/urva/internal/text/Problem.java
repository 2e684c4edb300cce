package dev.urva.internal.text;

import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import org.bson.Document;

/** Writes RFC 9457 problem documents, in one shape for models and for request chains. */
public final class Problem {
    /** One member of {@code errors}. */
    public record Item(String path, List<String> segments, Map<String, String> extra, String detail) {}

    private Problem() {}

    public static String json(int status, String title, String detail, List<Item> items, long omitted) {
        Document problem = new Document("type", "about:blank")
                .append("title", title)
                .append("status", status)
                .append("detail", detail);
        if (!items.isEmpty()) {
            problem.append("errors", items.stream().map(Problem::member).toList());
        }
        if (omitted > 0) {
            problem.append("omitted", omitted);
        }
        return problem.toJson();
    }

    private static Document member(Item item) {
        StringBuilder pointer = new StringBuilder("#");
        for (String segment : item.segments()) {
            String escaped = segment.replace("~", "~0").replace("/", "~1");
            pointer.append('/')
                    .append(URLEncoder.encode(escaped, StandardCharsets.UTF_8)
                            .replace("+", "%20")
                            .replace("%7E", "~"));
        }
        Document member = new Document("path", item.path()).append("pointer", pointer.toString());
        member.putAll(item.extra());
        return member.append("detail", item.detail());
    }
}
