package dev.urva.chain.http;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A method and a path template. */
record Route(String method, List<String> template) {
    /** Servers ignore empty segments and path parameters when they route, so a guard must too, or they would get past it. */
    static List<String> segmentsOf(String path) {
        return Stream.of(path.split("/", -1))
                .map(segment -> segment.split(";", 2)[0])
                .filter(segment -> !segment.isEmpty())
                .toList();
    }

    /** Returns the variables, or null if the request is for another route. */
    @Nullable
    Map<String, String> match(Incoming incoming) throws Refusal {
        if (!method.equalsIgnoreCase(incoming.method())
                && !(method.equalsIgnoreCase("GET") && incoming.method().equals("HEAD"))) {
            return null;
        }
        List<String> segments = new ArrayList<>();
        for (String raw : segmentsOf(incoming.rawPath())) {
            String segment = Forms.unescape(raw, StandardCharsets.UTF_8, "The path", 0);
            if (segment.equals(".") || segment.equals("..")) {
                throw Refusal.malformed("The path has a dot segment");
            }
            segments.add(segment);
        }
        if (segments.size() != template.size()) {
            return null;
        }
        Map<String, String> variables = new LinkedHashMap<>();
        for (int i = 0; i < segments.size(); i++) {
            String part = template.get(i);
            if (part.startsWith("{") && part.endsWith("}")) {
                variables.put(part.substring(1, part.length() - 1), segments.get(i));
            } else if (!part.equals(segments.get(i))) {
                return null;
            }
        }
        return variables;
    }
}
