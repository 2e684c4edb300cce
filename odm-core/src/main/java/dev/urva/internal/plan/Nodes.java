package dev.urva.internal.plan;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Walks the nodes of a plan. */
public final class Nodes {
    private Nodes() {}

    /** Returns a node and all nodes below it, each once. */
    public static Set<Node> reachable(Node start) {
        Set<Node> seen = new LinkedHashSet<>();
        Deque<Node> pending = new ArrayDeque<>(List.of(start));
        while (!pending.isEmpty()) {
            Node node = pending.remove();
            if (seen.add(node)) {
                Stream.ofNullable(node.member()).forEach(pending::add);
                plansOf(node).forEach(plan -> pending.addAll(Arrays.asList(plan.nodes)));
            }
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
        Node member = node.member();
        return node.declared.sensitive
                || (member != null && holdsSensitive(member))
                || (node instanceof ObjectNode object && object.plan().summary().hasSensitivePaths);
    }

    /** Whether a value of this node is, or can contain, a hidden one. */
    public static boolean holdsHidden(Node node) {
        return node instanceof ScalarNode
                ? node.declared.hidden
                : reachable(node).stream().anyMatch(below -> below.declared.hidden);
    }

    /** Whether a node itself, its values or its keys have former names, or a former stored form. */
    public static boolean hasFormerNames(Node node) {
        return node.declared.hasChosenForm || !node.declared.formerNames.isEmpty() || hasFormerValues(node);
    }

    public static boolean hasFormerValues(Node node) {
        return !node.declared.formerValues.isEmpty()
                || (node instanceof MapNode map && map.key() != null && map.key().hasFormerValues);
    }

    /** Whether some nodes are certain to store any input in the same way. */
    public static boolean castAlike(List<Node> nodes) {
        return nodes.size() < 2 || nodes.stream().allMatch(node -> castAlike(nodes.get(0), node));
    }

    public static boolean castAlike(Node a, Node b) {
        Node member = a.member();
        if (member != null && a.getClass() == b.getClass()) {
            return castAlike(member, requireNonNull(b.member()));
        }
        if (a instanceof ObjectNode one && b instanceof ObjectNode other) {
            return one.plan() == other.plan() || (one.plan().isTyped() && a.valueType() == b.valueType());
        }
        if (a instanceof ScalarNode one && b instanceof ScalarNode other) {
            return a.valueType() == b.valueType()
                    && one.type().stored() == other.type().stored()
                    && a.declared.setters.equals(b.declared.setters)
                    && Objects.equals(a.declared.scopedSetter, b.declared.scopedSetter);
        }
        return a instanceof MixedNode && b instanceof MixedNode;
    }

    /** Makes the paths of a plan get each rule that is added in code to their namesakes in the plan that it extends. */
    public static void lead(Plan leader, Plan follower) {
        lead(leader.root(), follower.root(), new HashSet<>(reachable(leader.root())));
    }

    private static void lead(Node leader, @Nullable Node follower, Set<Node> done) {
        if (follower == null || !done.add(follower)) {
            return;
        }
        leader.lead(follower);
        Node member = leader.member();
        if (member != null && leader.getClass() == follower.getClass()) {
            lead(member, follower.member(), done);
        } else if (leader instanceof ObjectNode one && follower instanceof ObjectNode other) {
            Blueprint following = other.plan().spec;
            one.plan().spec.paths.forEach((name, node) -> lead(node, following.paths.get(name), done));
            one.plan().spec.variants.forEach((name, variant) -> {
                Plan twin = following.variants.get(name);
                lead(variant.root(), twin == null ? null : twin.root(), done);
            });
        }
    }
}
