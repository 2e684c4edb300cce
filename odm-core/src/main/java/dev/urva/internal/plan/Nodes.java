package dev.urva.internal.plan;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/** Walks the nodes of a plan. */
public final class Nodes {
    private Nodes() {}

    /** Returns a node and all nodes below it, each once. */
    public static Set<Node> reachable(Node start) {
        Set<Node> seen = new LinkedHashSet<>();
        Deque<Node> pending = new ArrayDeque<>(List.of(start));
        while (!pending.isEmpty()) {
            Node node = pending.remove();
            if (!seen.add(node)) {
                continue;
            }
            if (node instanceof ArrayNode array) {
                pending.add(array.element());
            } else if (node instanceof MapNode map) {
                pending.add(map.entry());
            }
            plansOf(node).forEach(plan -> pending.addAll(Arrays.asList(plan.nodes)));
        }
        return seen;
    }

    /** Returns the plan of an object node with its variants, and nothing for another node. */
    public static Stream<Plan> plansOf(Node node) {
        return node instanceof ObjectNode object
                ? Stream.concat(Stream.of(object.plan()), object.plan().spec.variants.values().stream())
                : Stream.empty();
    }

    /** Visits each declared path below a plan, with array positions left out. Maps and recursive uses are not entered. */
    public static void forEachPath(Plan plan, BiConsumer<String, Node> visitor) {
        visit(plan.root(), "", new HashSet<>(), visitor);
    }

    private static void visit(Node node, String path, Set<Plan> open, BiConsumer<String, Node> visitor) {
        if (!path.isEmpty()) {
            visitor.accept(path, node);
        }
        if (node instanceof ArrayNode array) {
            visit(array.element(), path, open, visitor);
        } else if (node instanceof ObjectNode object && open.add(object.plan())) {
            plansOf(node)
                    .flatMap(plan -> plan.spec.paths.entrySet().stream())
                    .distinct()
                    .forEach(child -> visit(child.getValue(), Paths.join(path, child.getKey()), open, visitor));
            open.remove(object.plan());
        }
    }

    /** Whether a value of this node is, or can contain, a sensitive one. */
    public static boolean holdsSensitive(Node node) {
        if (node.declared.sensitive) {
            return true;
        }
        if (node instanceof ArrayNode array) {
            return holdsSensitive(array.element());
        }
        if (node instanceof MapNode map) {
            return holdsSensitive(map.entry());
        }
        return node instanceof ObjectNode object && object.plan().facts().hasSensitivePaths;
    }

    /** Whether a value of this node is, or can contain, a hidden one. */
    public static boolean holdsHidden(Node node) {
        return node instanceof ScalarNode
                ? node.declared.hidden
                : reachable(node).stream().anyMatch(below -> below.declared.hidden);
    }

    /** Whether a node itself, its values or its keys have former names, or a former stored form. */
    public static boolean hasFormerNames(Node node) {
        return node.declared.hasChosenForm
                || !node.declared.formerNames.isEmpty()
                || !node.declared.formerValues.isEmpty()
                || (node instanceof MapNode map && map.key() != null && hasFormerNames(map.key()));
    }
}
