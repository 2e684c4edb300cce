package dev.urva.chain.http;

import dev.urva.internal.text.Display;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A method and a path template.
 *
 * @param takesRest whether any segments may follow those of the template
 */
record Route(String method, List<Segment> template, boolean takesRest) {
    private static final String REST = "**";
    private static final Pattern METHOD = Pattern.compile("[A-Za-z][A-Za-z_-]*|\\*");
    private static final Pattern LITERAL = Pattern.compile("(?!:)[^{}*?#()]*");
    private static final Pattern VARIABLE =
            Pattern.compile("(?<before>(?!:)[^{}*?#()]*)(?:\\{(?<name>[\\p{L}\\d_.-]+)}|\\*)(?<after>[^{}*?#()]*)");
    private static final Pattern AFTER_COLON =
            Pattern.compile("(?<before>):(?<name>\\w+)(?<after>(?:[.-][^{}*?#():]*)?)");

    /** Text, or with {@code after} a variable between two texts. One with no name matches and is not kept. */
    record Segment(
            String before, @Nullable String name, @Nullable String after) {
        /** Returns the variable's value, empty for text; null if the segment does not match. */
        @Nullable
        String valueIn(String given) {
            if (after == null) {
                return given.equals(before) ? "" : null;
            }
            boolean fits = given.length() >= before.length() + after.length()
                    && given.startsWith(before)
                    && given.endsWith(after);
            return fits ? given.substring(before.length(), given.length() - after.length()) : null;
        }
    }

    /** Throws for what it would never match, as a guard that matches nothing lets everything through. */
    static Route of(String method, String template) {
        if (!METHOD.matcher(method).matches()) {
            throw new IllegalArgumentException(
                    "`" + Display.line(method) + "` is no HTTP method; name one, or * for all");
        }
        List<String> parts = RequestPath.rawSegments(template);
        boolean takesRest = !parts.isEmpty() && parts.get(parts.size() - 1).equals(REST);
        List<Segment> segments = parts.subList(0, parts.size() - (takesRest ? 1 : 0)).stream()
                .map(part -> segmentOf(part, template))
                .toList();
        List<String> names = segments.stream()
                .flatMap(segment -> Stream.ofNullable(segment.name()))
                .toList();
        if (Set.copyOf(names).size() < names.size()) {
            throw new IllegalArgumentException("The template `" + Display.line(template) + "` names a variable twice");
        }
        return new Route(method, segments, takesRest);
    }

    private static Segment segmentOf(String part, String template) {
        try {
            if (LITERAL.matcher(part).matches() && !part.equals(".") && !part.equals("..")) {
                return new Segment(RequestPath.decoded(part), null, null);
            }
            Matcher variable = (part.startsWith(":") ? AFTER_COLON : VARIABLE).matcher(part);
            if (variable.matches()) {
                return new Segment(
                        RequestPath.decoded(variable.group("before")),
                        variable.group("name"),
                        RequestPath.decoded(variable.group("after")));
            }
        } catch (Refusal e) {
            throw new IllegalArgumentException(
                    "The template `" + Display.line(template) + "` has a broken % escape", e);
        }
        throw new IllegalArgumentException(
                "The template `" + Display.line(template) + "` cannot have the segment `" + Display.line(part)
                        + "`; write text with at most one {name}, :name or * in it, or ** at the very end");
    }

    /** Returns the variables, or null if the request is for another route. */
    @Nullable
    Map<String, String> match(String requested, RequestPath path) {
        if (!method.equals("*")
                && !method.equalsIgnoreCase(requested)
                && !(method.equalsIgnoreCase("GET") && requested.equalsIgnoreCase("HEAD"))) {
            return null;
        }
        return match(path);
    }

    /** Returns the variables, or null if the path is another route's. */
    @Nullable
    Map<String, String> match(RequestPath path) {
        for (List<String> segments : path.readings()) {
            Map<String, String> variables = variablesIn(segments);
            if (variables != null) {
                return variables;
            }
        }
        if (path.overrunsContext() && isWithin(path.context())) {
            throw Refusal.notFound();
        }
        return null;
    }

    private boolean isWithin(List<String> context) {
        return IntStream.range(0, context.size())
                .allMatch(i -> i < template.size() ? template.get(i).valueIn(context.get(i)) != null : takesRest);
    }

    private @Nullable Map<String, String> variablesIn(List<String> segments) {
        if (takesRest ? segments.size() < template.size() : segments.size() != template.size()) {
            return null;
        }
        Map<String, String> variables = new LinkedHashMap<>();
        for (int i = 0; i < template.size(); i++) {
            String value = template.get(i).valueIn(segments.get(i));
            if (value == null) {
                return null;
            }
            if (template.get(i).name() != null) {
                variables.put(template.get(i).name(), value);
            }
        }
        return variables;
    }
}
