package dev.urva.internal.track;

import dev.urva.document.Doc;
import dev.urva.internal.plan.Declaration;
import dev.urva.internal.plan.Node;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The targets of a document's populated references. They lie beside the ids, so that saving and validating see only ids. */
public final class PopulatedTargets {
    private PopulatedTargets() {}

    /** Makes a reference in a field of {@code holder} show its target; an id with no target shows as null. */
    public static void populate(Doc holder, Node node, Object id, @Nullable Object target) {
        Container container = (Container) holder;
        open((DocImpl) top(container), kindOf(container, node)).put(id, target);
    }

    /** Makes an array of references show some targets in place of its elements, until it is changed; null ends that. */
    public static void show(Object array, @Nullable List<Object> targets) {
        ((TrackedList) array).shown = targets;
    }

    static void remember(Container container, Node node, @Nullable Object input) {
        if (node.declared.reference != null && input instanceof Doc target && top(container) instanceof DocImpl doc) {
            open(doc, kindOf(container, node)).put(target.id(), target);
        }
    }

    static @Nullable Object follow(Container container, Node node, @Nullable Object value) {
        if (value instanceof TrackedList list && list.shown != null) {
            return list.shown;
        }
        if (node.declared.reference == null || !(top(container) instanceof DocImpl doc) || doc.populated == null) {
            return value;
        }
        return doc.populated
                .getOrDefault(kindOf(container, node), Collections.emptyMap())
                .getOrDefault(value, value);
    }

    /** Where each object names its own model, one id may stand for several targets. */
    private static Object kindOf(Container container, Node node) {
        Container holder = container;
        while (holder != null && !(holder instanceof DocImpl)) {
            holder = holder.holder();
        }
        return node.declared.reference instanceof Declaration.NamedBy && holder instanceof DocImpl doc
                ? Arrays.asList(node, doc.plan.modelOf(node, doc))
                : node;
    }

    static Map<Object, @Nullable Object> open(DocImpl doc, Object kind) {
        if (doc.populated == null) {
            doc.populated = new HashMap<>();
        }
        return doc.populated.computeIfAbsent(kind, unused -> new HashMap<>());
    }

    static Container top(Container container) {
        Container holder = container.holder();
        return holder == null ? container : top(holder);
    }
}
