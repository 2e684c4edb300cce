package dev.urva.internal.track;

import dev.urva.error.StrictModeException;
import dev.urva.internal.cast.Inputs;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.ResolvedPath;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.text.Display;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads and writes a document by dotted path. */
final class Navigation {
    private Navigation() {}

    /** Returns the value with references followed, or a {@link NoValue}. */
    static @Nullable Object read(DocImpl doc, String path) {
        return read(doc, path, false);
    }

    static @Nullable Object read(DocImpl doc, String path, boolean appliesGetter) {
        Object value = doc;
        Node node = null;
        for (String segment : Paths.split(path)) {
            if (value instanceof Container container) {
                node = container.nodeAt(segment);
                value = Miscast.visible(container.raw(segment));
                value = node == null ? value : PopulatedTargets.follow(container, node, value);
            } else if (value instanceof List<?> targets
                    && Paths.index(segment) >= 0
                    && Paths.index(segment) < targets.size()) {
                value = targets.get(Paths.index(segment));
            } else {
                return value == NoValue.NOT_LOADED ? value : NoValue.ABSENT;
            }
        }
        return appliesGetter && node != null ? got(node, value) : value;
    }

    static @Nullable Object got(Node node, @Nullable Object value) {
        return node.declared.getter == null || value == null || value instanceof NoValue
                ? value
                : node.declared.getter.apply(value);
    }

    static void write(DocImpl doc, String path, @Nullable Object input) {
        String[] segments = Paths.split(path);
        if (segments.length > 1 && isDropped(doc, path, segments)) {
            return;
        }
        Container parent = open(doc, path, segments, segments.length - 1, input != NoValue.ABSENT);
        try {
            if (parent != null) {
                parent.assign(segments[segments.length - 1], input);
            }
        } catch (StrictModeException e) {
            if (segments.length == 1) {
                throw e;
            }
            throw new StrictModeException(
                    path.substring(0, path.lastIndexOf('.') + 1) + e.path(),
                    "is unknown or immutable, and strict mode is THROW");
        }
    }

    static void push(DocImpl doc, String path, @Nullable Object input) {
        String[] segments = Paths.split(path);
        Node node = doc.plan.resolve(path).node();
        if (node instanceof ArrayNode) {
            if (open(doc, path, segments, segments.length, true) instanceof TrackedList list) {
                list.add(input);
            }
        } else if (read(doc, path) instanceof TrackedList list) {
            list.add(input);
        } else if (node instanceof MixedNode && read(doc, path) == NoValue.ABSENT) {
            write(doc, path, Collections.singletonList(input));
        } else {
            throw new IllegalArgumentException("Path `" + Display.line(path) + "` is not an array");
        }
    }

    /** Decides about an unknown path before anything is created on the way to it. */
    private static boolean isDropped(DocImpl doc, String path, String[] segments) {
        ResolvedPath target = doc.plan.resolve(path);
        Blueprint owner = target.owner().spec;
        if (target.node() != null
                || owner.unknown == Blueprint.Unknown.KEEP
                || owner.virtuals.containsKey(segments[segments.length - 1])) {
            return false;
        }
        if (owner.unknown == Blueprint.Unknown.THROW) {
            throw Inputs.unknownPath(path);
        }
        return true;
    }

    /** Returns the container after {@code count} segments, or null if there is none to change. */
    private static @Nullable Container open(DocImpl doc, String path, String[] segments, int count, boolean create) {
        Container container = doc;
        for (int i = 0; i < count && container != null; i++) {
            container = openChild(container, segments[i], path, create);
        }
        return container;
    }

    private static @Nullable Container openChild(Container parent, String key, String path, boolean create) {
        Node node = parent.nodeAt(key);
        if (node == null) {
            return null;
        }
        if (parent instanceof DocImpl doc && doc.plan.slotOf(key) >= 0) {
            int slot = doc.plan.slotOf(key);
            if (!doc.mayChange(slot)) {
                return null;
            }
            if (doc.values[slot] == NoValue.NOT_LOADED) {
                doc.putStored(slot, Selection.unloaded(node));
            }
        }
        Object child = Miscast.accepted(parent.raw(key));
        if (child instanceof Container container) {
            return container;
        }
        if (!create) {
            return null;
        }
        if (node instanceof ScalarNode || (child != null && child != NoValue.ABSENT)) {
            throw new IllegalArgumentException("Path `" + Display.line(path) + "` leads through `" + Display.line(key)
                    + "`, whose value is not an object or array; set that path as a whole");
        }
        parent.assign(key, node instanceof ArrayNode ? List.of() : Map.of());
        return parent.raw(key) instanceof Container created ? created : null;
    }
}
