package dev.urva.internal.walk;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.text.Display;
import java.util.Collections;
import java.util.List;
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

    /** Edits a single value, or each one inside an array or map. */
    public static Object editMembers(Node node, Object value, BiFunction<Node, Object, Object> editor) {
        return requireNonNull(new PathWalk(List.of(), 0, editor).walk(node, value, 0));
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
        Object fresh = at == end && node.member() == null ? editor.apply(node, value) : inside(node, value, at);
        return fresh == value ? held : fresh;
    }

    private Object inside(Node node, Object holder, int at) {
        Contents contents = node instanceof MixedNode ? null : Contents.of(node, holder);
        if (contents == null) {
            return holder;
        }
        String segment = at == end ? "$" : path.get(at);
        boolean skipsArray = node instanceof ArrayNode && Paths.index(segment) < 0 && !Paths.isPositional(segment);
        boolean takesAll = skipsArray || Paths.isPositional(segment) || segment.equals("$*");
        int only = takesAll ? -1 : contents.indexOf(segment);
        boolean changed = false;
        for (int i = 0; i < contents.values().size(); i++) {
            if (i == only || (takesAll && contents.plan() == null)) {
                Object fresh =
                        walk(contents.nodeAt(i), contents.values().get(i), at == end || skipsArray ? at : at + 1);
                changed |= contents.values().set(i, fresh) != fresh;
            }
        }
        if (!changed) {
            return holder;
        }
        return contents.plan() == null
                ? contents.rebuilt()
                : replaced(contents.plan(), holder, only, contents.values().get(only));
    }

    /** Sets a slot even to a value that equals the one there, as a populated reference does an unpopulated one. */
    public static Object replaced(Plan plan, Object holder, int slot, @Nullable Object value) {
        return plan.binding.isMutable()
                ? plan.binding.with(holder, slot, value)
                : plan.binding.copy(plan, holder, Collections.singletonMap(slot, value));
    }
}
