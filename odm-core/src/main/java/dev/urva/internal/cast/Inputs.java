package dev.urva.internal.cast;

import dev.urva.document.Doc;
import dev.urva.error.LimitExceededException;
import dev.urva.error.StrictModeException;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.CastException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads dotted keys, as forms have them. */
public final class Inputs {
    private Inputs() {}

    /** An object that was spelled with dotted keys, as forms do. Where an array is expected, its keys are positions. */
    static final class Expanded extends LinkedHashMap<String, @Nullable Object> {
        private static final long serialVersionUID = 1L;
        private static final int MAX_GAP = 1000;

        List<@Nullable Object> asList() {
            List<@Nullable Object> items = new ArrayList<>();
            forEach((key, value) -> {
                int index = Paths.index(key);
                if (index < 0) {
                    throw CastException.wrongType(this, "an array");
                }
                // Otherwise a short form could fill the heap with padding.
                if (index >= size() + MAX_GAP) {
                    throw new LimitExceededException(
                            "Array index " + index + " leaves more than the limit of " + MAX_GAP + " positions empty",
                            null);
                }
                while (items.size() <= index) {
                    items.add(null);
                }
                items.set(index, value);
            });
            return items;
        }
    }

    /** Returns input as plain Java values: a document as a map, and a BSON scalar unwrapped. */
    public static @Nullable Object plain(@Nullable Object input) {
        return input instanceof Doc doc ? doc.toMap() : Bsons.plain(input);
    }

    /** Returns the input with each key such as {@code a.b} turned into nesting. */
    static Map<?, ?> expand(Map<?, ?> input) {
        if (!hasDottedKey(input)) {
            return input;
        }
        Expanded top = new Expanded();
        input.forEach((key, value) -> {
            String name = MapNode.keyText(key);
            boolean isPath = !name.isEmpty()
                    && !name.startsWith(".")
                    && !name.endsWith(".")
                    && !name.contains("..")
                    && name.indexOf('\0') < 0;
            String[] segments = isPath ? Paths.split(name) : new String[] {name};
            Expanded level = top;
            for (int i = 0; i < segments.length - 1; i++) {
                level = open(level, segments[i]);
            }
            if (value instanceof Map<?, ?> more && level.get(segments[segments.length - 1]) instanceof Expanded begun) {
                more.forEach((k, v) -> begun.put(MapNode.keyText(k), v));
            } else {
                level.put(segments[segments.length - 1], value);
            }
        });
        return top;
    }

    private static boolean hasDottedKey(Map<?, ?> input) {
        for (Object key : input.keySet()) {
            if (key instanceof String name && name.indexOf('.') >= 0) {
                return true;
            }
        }
        return false;
    }

    private static Expanded open(Expanded parent, String key) {
        Object old = parent.get(key);
        if (old instanceof Expanded expanded) {
            return expanded;
        }
        Expanded child = new Expanded();
        if (old instanceof Map<?, ?> map) {
            map.forEach((name, value) -> child.put(MapNode.keyText(name), value));
        } else if (old instanceof List<?> list) {
            list.forEach(value -> child.put(String.valueOf(child.size()), value));
        }
        parent.put(key, child);
        return child;
    }

    public static StrictModeException unknownPath(String path) {
        return new StrictModeException(path, "is not in the schema, whose strict mode is THROW");
    }

    public static StrictModeException unstoredField(String path) {
        return new StrictModeException(
                path,
                "is not in the schema, as its class stores no such field; leave it out, or set it on the object itself");
    }

    /** Kept as an unknown field, it would load as its path without having met that path's rules. */
    public static StrictModeException formerName(String path) {
        return new StrictModeException(path, "is a former name; use today's");
    }
}
