package dev.urva.chain.internal.field;

import dev.urva.chain.internal.Casing;
import dev.urva.chain.internal.text.Formats;
import dev.urva.internal.text.Display;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A parsed field expression, such as {@code items[*].price}. Paths are lists of keys from here on, and are never parsed again. */
public record Selector(List<String> segments, boolean isFixed) {
    public static final String ANY = "*";
    public static final String ANY_DEPTH = "**";

    private static final String LITERAL_STAR = "\\*";
    private static final int MAX_SEGMENTS = 100;
    private static final Pattern SEGMENT = Pattern.compile(
            "\\G(?:(?:\\A|\\.)(?<plain>[^.\\[\\]]++)|\\[(?:\"(?<double>[^\"]*+)\"|'(?<single>[^']*+)'|(?<bare>[^\\[\\]\"']++))])");

    public static Selector parse(String field) {
        List<String> segments = new ArrayList<>();
        Matcher segment = SEGMENT.matcher(field);
        int end = 0;
        while (segment.find()) {
            segments.add(Stream.of("plain", "double", "single", "bare")
                    .map(segment::group)
                    .filter(Objects::nonNull)
                    .findFirst()
                    .orElseThrow());
            end = segment.end();
        }
        if (end < field.length()) {
            throw new IllegalArgumentException("Field `" + Display.line(field) + "` is malformed at position " + end
                    + "; write a key that holds dots or brackets as [\"key\"]");
        }
        if (segments.size() > MAX_SEGMENTS) {
            throw new IllegalArgumentException(
                    "Field `" + Display.line(field) + "` is past the limit of " + MAX_SEGMENTS + " levels");
        }
        return of(segments);
    }

    private static Selector of(List<String> segments) {
        return new Selector(
                List.copyOf(segments), Stream.of(ANY, ANY_DEPTH, LITERAL_STAR).noneMatch(segments::contains));
    }

    public Selector forHeaders() {
        return of(segments.stream().map(Casing::lower).toList());
    }

    /** Returns the key that a segment which is no wildcard stands for. */
    public static String keyOf(String segment) {
        return segment.equals(LITERAL_STAR) ? ANY : segment;
    }

    /**
     * Returns the paths that this selects in a tree, in the tree's order. A named field is selected even if it is missing.
     *
     * @param start a path that the first segments match, below which to look
     * @param most the number of paths past which it stops
     * @param mismatches told of each value on the way that cannot hold what comes next
     */
    public Collection<List<String>> select(
            @Nullable Object root, List<String> start, int most, BiConsumer<List<String>, ShapeMismatch> mismatches) {
        if (isFixed) {
            Object value = root;
            for (int i = 0; i < segments.size() && value != Values.MISSING; i++) {
                ShapeMismatch mismatch = mismatchOf(value, segments.get(i));
                if (mismatch != null) {
                    mismatches.accept(segments.subList(0, i), mismatch);
                }
                value = Values.child(value, segments.get(i));
            }
            return List.of(segments);
        }
        boolean mayRepeat = segments.indexOf(ANY_DEPTH) != segments.lastIndexOf(ANY_DEPTH);
        Walk walk = new Walk(
                segments,
                new ArrayList<>(start),
                new LinkedHashSet<>(),
                mayRepeat ? new HashSet<>() : null,
                most,
                mismatches);
        walk.from(Values.get(root, start), start.size());
        return walk.found();
    }

    private static @Nullable ShapeMismatch mismatchOf(@Nullable Object value, String next) {
        if (Values.visible(value) == null || value instanceof Map) {
            return null;
        }
        boolean fitsArray = next.equals(ANY) || Values.indexOf(next) >= 0;
        return !fitsArray ? ShapeMismatch.NO_OBJECT : Values.isContainer(value) ? null : ShapeMismatch.NO_CONTAINER;
    }

    /** With several {@code **}, one place can be reached in many ways; {@code seen} keeps the walk from repeating itself. */
    private record Walk(
            List<String> segments,
            List<String> path,
            Set<List<String>> found,
            @Nullable Set<Object> seen,
            int most,
            BiConsumer<List<String>, ShapeMismatch> mismatches) {
        void from(@Nullable Object value, int at) {
            if (found.size() > most || (seen != null && !seen.add(List.of(at, List.copyOf(path))))) {
                return;
            }
            if (at == segments.size()) {
                found.add(List.copyOf(path));
                return;
            }
            String segment = segments.get(at);
            ShapeMismatch mismatch = segment.equals(ANY_DEPTH) ? null : mismatchOf(value, segment);
            if (mismatch != null) {
                mismatches.accept(List.copyOf(path), mismatch);
            }
            boolean isLeaf = Values.visible(value) != null && !Values.isContainer(value);
            if (segment.equals(ANY_DEPTH) && isLeaf && at == segments.size() - 1) {
                found.add(List.copyOf(path));
            }
            boolean isWildcard = segment.equals(ANY) || segment.equals(ANY_DEPTH);
            if (isLeaf && !isWildcard) {
                found.add(
                        Stream.concat(path.stream(), segments.stream().skip(at).map(Selector::keyOf))
                                .toList());
                return;
            }
            for (String key : isWildcard ? Values.keysOf(value) : List.of(keyOf(segment))) {
                Object child = Values.child(value, key);
                path.add(key);
                from(child, segment.equals(ANY_DEPTH) ? at : at + 1);
                if (segment.equals(ANY_DEPTH) && at + 1 < segments.size() && key.equals(segments.get(at + 1))) {
                    from(child, at + 2);
                }
                path.remove(path.size() - 1);
            }
        }
    }

    public boolean startsWith(Selector other) {
        return segments.size() >= other.segments.size()
                && segments.subList(0, other.segments.size()).equals(other.segments);
    }

    /** Whether this names fields inside the one at a path. */
    public boolean reachesBelow(List<String> path) {
        for (int i = 0; i < path.size() && i < segments.size(); i++) {
            if (segments.get(i).equals(ANY_DEPTH)) {
                return true;
            }
            if (!segments.get(i).equals(ANY) && !keyOf(segments.get(i)).equals(path.get(i))) {
                return false;
            }
        }
        return segments.size() > path.size();
    }

    /** Prints a path for people, as in {@code a[0].b} and {@code a["x.y"]}. */
    public static String print(List<String> path) {
        StringBuilder out = new StringBuilder();
        for (String key : path) {
            if (key.contains(".") || key.contains("[")) {
                out.append("[\"").append(key.replace("\"", "\\\"")).append("\"]");
            } else if (Formats.isDigits(key)) {
                out.append('[').append(key).append(']');
            } else {
                out.append(out.isEmpty() ? "" : ".").append(key);
            }
        }
        return out.toString();
    }
}
