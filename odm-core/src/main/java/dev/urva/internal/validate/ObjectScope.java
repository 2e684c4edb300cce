package dev.urva.internal.validate;

import dev.urva.document.Doc;
import dev.urva.document.Scope;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads a mapped object by dotted path. */
public record ObjectScope(Node node, @Nullable Object value) implements Scope {
    /** Returns the {@code self} of an object's validators. A document is its own. */
    public static Scope of(Node node, Object holder) {
        return holder instanceof Doc doc ? doc : new ObjectScope(node, holder);
    }

    @Override
    public @Nullable Object get(String path) {
        Node at = node;
        Object current = value;
        for (String segment : Paths.split(path)) {
            if (current instanceof Miscast bad) {
                current = bad.partial();
            }
            if (current == null || current instanceof NoValue) {
                return null;
            }
            if (at instanceof MixedNode mixed) {
                at = mixed.containerOf(current);
            }
            if (at instanceof ObjectNode object) {
                Plan plan = object.plan().planOf(current);
                int slot = plan.slotOfInput(segment);
                if (slot < 0) {
                    return null;
                }
                current = plan.valueAt(current, slot);
                at = plan.nodes[slot];
            } else if (at instanceof ArrayNode array) {
                List<? extends @Nullable Object> items = ArrayNode.elements(current);
                int index = Paths.index(segment);
                current = index >= 0 && index < items.size() ? items.get(index) : null;
                at = array.element();
            } else if (at instanceof MapNode map) {
                current = MapNode.entryOf(current, map.keyOf(segment));
                at = map.entry();
            } else {
                return null;
            }
        }
        return current instanceof NoValue || current instanceof Miscast ? null : current;
    }
}
