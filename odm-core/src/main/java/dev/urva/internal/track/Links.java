package dev.urva.internal.track;

import dev.urva.document.Doc;
import dev.urva.internal.plan.Node;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The targets of a document's populated references. They lie beside the ids, so that saving and validating see only ids. */
public final class Links {
    private Links() {}

    /** Makes a reference show its target; an id with no target shows as null. */
    public static void populate(Doc doc, Node node, Object id, @Nullable Object target) {
        open((TrackedObject) doc, node).put(id, target);
    }

    static void remember(Container container, Node node, @Nullable Object input) {
        if (node.declared.reference != null
                && input instanceof Doc target
                && top(container) instanceof TrackedObject doc) {
            open(doc, node).put(target.id(), target);
        }
    }

    static @Nullable Object follow(Container container, Node node, @Nullable Object id) {
        if (node.declared.reference == null || !(top(container) instanceof TrackedObject doc) || doc.links == null) {
            return id;
        }
        return doc.links.getOrDefault(node, Collections.emptyMap()).getOrDefault(id, id);
    }

    private static Map<Object, @Nullable Object> open(TrackedObject doc, Node node) {
        if (doc.links == null) {
            doc.links = new HashMap<>();
        }
        return doc.links.computeIfAbsent(node, unused -> new HashMap<>());
    }

    static Container top(Container container) {
        Container holder = container.holder();
        return holder == null ? container : top(holder);
    }
}
