package dev.urva.internal.walk;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Gap;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.text.Display;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Walks to the objects that hold the last field of a path, and may put others in their place. */
public record Holders(List<String> path, Editor editor) {
    /** Returns the object to go on with. A mutable one must be changed in place. */
    public interface Editor {
        Object edit(Plan plan, Object holder);
    }

    /** Returns the value itself, unless an object that cannot be changed has been replaced in it. */
    public Object in(Plan base, Object value) {
        return requireNonNull(walk(base.root(), value, 0));
    }

    /** Throws if a slot holds a gap where a projection has left its value out. */
    public static void requireLoaded(List<String> path, @Nullable Object held) {
        if (held == Gap.NOT_LOADED) {
            throw new IllegalArgumentException("Path `" + Display.line(String.join(".", path))
                    + "` needs a value that was not loaded; select or project it");
        }
    }

    private @Nullable Object walk(Node node, @Nullable Object value, int at) {
        requireLoaded(path, value);
        if (value == null || value instanceof Gap || value instanceof Miscast) {
            return value;
        }
        if (node instanceof ArrayNode array) {
            return elements(array, value, at);
        }
        if (node instanceof MapNode map) {
            return entries(map, value, at);
        }
        if (!(node instanceof ObjectNode object)) {
            return value;
        }
        Plan plan = object.plan().planOf(value);
        if (at == path.size() - 1) {
            return editor.edit(plan, value);
        }
        int slot = plan.slotOf(path.get(at));
        Object old = slot < 0 ? null : plan.valueAt(value, slot);
        Object fresh = slot < 0 ? null : walk(plan.nodes[slot], old, at + 1);
        return fresh == old ? value : replaced(plan, value, slot, fresh);
    }

    /** Sets a slot even to a value that equals the one there, as a populated reference does an unpopulated one. */
    public static Object replaced(Plan plan, Object holder, int slot, @Nullable Object value) {
        return plan.binding.isMutable()
                ? plan.binding.with(holder, slot, value)
                : plan.binding.copy(plan, holder, Collections.singletonMap(slot, value));
    }

    private Object elements(ArrayNode node, Object value, int at) {
        int only = Paths.index(path.get(at));
        int next = only >= 0 || Paths.isPositional(path.get(at)) ? at + 1 : at;
        List<@Nullable Object> items = new ArrayList<>(ArrayNode.elements(value));
        boolean changed = false;
        for (int i = 0; i < items.size(); i++) {
            Object fresh = only < 0 || only == i ? walk(node.element(), items.get(i), next) : items.get(i);
            changed |= items.set(i, fresh) != fresh;
        }
        return changed ? node.finish(items) : value;
    }

    private Object entries(MapNode node, Object value, int at) {
        Map<String, @Nullable Object> entries = new LinkedHashMap<>();
        boolean changed = false;
        for (Map.Entry<?, ?> entry : MapNode.entries(value).entrySet()) {
            String name = node.nameOf(entry.getKey());
            Object fresh = List.of("$", "$*", name).contains(path.get(at))
                    ? walk(node.entry(), entry.getValue(), at + 1)
                    : entry.getValue();
            changed |= fresh != entry.getValue();
            entries.put(name, fresh);
        }
        return changed ? node.finish(entries) : value;
    }
}
