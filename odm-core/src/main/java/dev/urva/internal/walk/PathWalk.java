package dev.urva.internal.walk;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.NoValue;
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
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Walks to the values that the first segments of a path reach, and may put others in their place. It goes through every element of the arrays and maps at the end, and on the way where the path names no position.
 *
 * @param end how many segments it follows
 * @param editor returns the value to go on with; it must change a mutable one in place
 */
public record PathWalk(List<String> path, int end, BiFunction<Node, Object, Object> editor) {
    /** Visits each value at a path. */
    public static void forEach(
            Node start, @Nullable Object value, List<String> path, BiConsumer<Node, Object> visitor) {
        new PathWalk(path, path.size(), (node, each) -> {
                    visitor.accept(node, each);
                    return each;
                })
                .walk(start, value, 0);
    }

    /** Edits each object that holds the last field of a path. Returns the value itself, unless an object that cannot be changed has been replaced in it. */
    public static Object editHolders(
            Plan base, Object value, List<String> path, BiFunction<Plan, Object, Object> editor) {
        BiFunction<Node, Object, Object> ofObjects = (node, each) ->
                node instanceof ObjectNode object ? editor.apply(object.plan().planOf(each), each) : each;
        return requireNonNull(new PathWalk(path, path.size() - 1, ofObjects).walk(base.root(), value, 0));
    }

    /** Throws if a slot holds a gap where a projection has left its value out. */
    public static void requireLoaded(List<String> path, @Nullable Object held) {
        if (held == NoValue.NOT_LOADED) {
            throw new IllegalArgumentException("Path `" + Display.line(String.join(".", path))
                    + "` needs a value that was not loaded; select or project it");
        }
    }

    private @Nullable Object walk(Node node, @Nullable Object held, int at) {
        requireLoaded(path, held);
        Object value = Miscast.visible(held);
        if (value == null || value instanceof NoValue) {
            return held;
        }
        Object fresh = node instanceof ArrayNode array
                ? elements(array, value, at)
                : node instanceof MapNode map
                        ? entries(map, value, at)
                        : at == end
                                ? editor.apply(node, value)
                                : node instanceof ObjectNode object
                                        ? field(object.plan().planOf(value), value, at)
                                        : value;
        return fresh == value ? held : fresh;
    }

    private Object field(Plan plan, Object holder, int at) {
        int slot = plan.slotOf(path.get(at));
        Object old = slot < 0 ? null : plan.valueAt(holder, slot);
        Object fresh = slot < 0 ? null : walk(plan.nodes[slot], old, at + 1);
        return fresh == old ? holder : replaced(plan, holder, slot, fresh);
    }

    /** Sets a slot even to a value that equals the one there, as a populated reference does an unpopulated one. */
    public static Object replaced(Plan plan, Object holder, int slot, @Nullable Object value) {
        return plan.binding.isMutable()
                ? plan.binding.with(holder, slot, value)
                : plan.binding.copy(plan, holder, Collections.singletonMap(slot, value));
    }

    private Object elements(ArrayNode node, Object value, int at) {
        int only = at == end ? -1 : Paths.index(path.get(at));
        int next = only >= 0 || (at < end && Paths.isPositional(path.get(at))) ? at + 1 : at;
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
            Object fresh = at == end || List.of("$", "$*", name).contains(path.get(at))
                    ? walk(node.entry(), entry.getValue(), Math.min(end, at + 1))
                    : entry.getValue();
            changed |= fresh != entry.getValue();
            entries.put(name, fresh);
        }
        return changed ? node.finish(entries) : value;
    }
}
