package dev.urva.internal.plan;

import dev.urva.error.LimitExceededException;
import dev.urva.internal.text.Display;
import java.util.ArrayList;
import java.util.List;

/** Parsing of dotted paths. */
public final class Paths {
    private Paths() {}

    public static String[] split(String path) {
        String[] segments = path.split("\\.", Limits.DEPTH + 1);
        Limits.checkDepth(segments.length);
        for (String segment : segments) {
            if (segment.isEmpty() || segment.indexOf('\0') >= 0) {
                throw new IllegalArgumentException(
                        "Path `" + Display.line(path) + "` has an empty segment or a NUL character");
            }
        }
        return segments;
    }

    public static String join(String prefix, String name) {
        return prefix.isEmpty() ? name : name.isEmpty() ? prefix : prefix + "." + name;
    }

    /** Returns a path without its last segment; empty at the top level. */
    public static String holderOf(String path) {
        return path.substring(0, Math.max(0, path.lastIndexOf('.')));
    }

    /** Returns the paths that a path lies in, the outermost first. */
    public static List<String> holdersOf(String path) {
        List<String> holders = new ArrayList<>();
        for (int dot = path.indexOf('.'); dot >= 0; dot = path.indexOf('.', dot + 1)) {
            holders.add(path.substring(0, dot));
        }
        return holders;
    }

    /** Whether one path is the other, or lies inside it. */
    public static boolean overlap(String a, String b) {
        return isWithin(a, b) || isWithin(b, a);
    }

    public static boolean isWithin(String path, String outer) {
        return path.startsWith(outer) && (path.length() == outer.length() || path.charAt(outer.length()) == '.');
    }

    /** Returns the array index that a segment spells, or -1 if it is none. */
    public static int index(String segment) {
        if (segment.isEmpty()) {
            return -1;
        }
        for (int i = 0; i < segment.length(); i++) {
            if (segment.charAt(i) < '0' || segment.charAt(i) > '9') {
                return -1;
            }
        }
        if (segment.length() > 9 || Integer.parseInt(segment) > Limits.INDEX) {
            throw new LimitExceededException(
                    "Array index " + Display.of(segment) + " is past the limit of " + Limits.INDEX, null);
        }
        return Integer.parseInt(segment);
    }

    public static boolean isPositional(String segment) {
        return segment.equals("$") || (segment.startsWith("$[") && segment.endsWith("]"));
    }

    /** Whether a key can be one segment of a path, and can never be taken for an operator. */
    public static boolean isSafeKey(String key) {
        for (int i = 0; i < key.length(); i++) {
            if (key.charAt(i) == '.' || key.charAt(i) == 0) {
                return false;
            }
        }
        return !key.isEmpty() && key.charAt(0) != '$';
    }
}
