package dev.urva.internal.plan;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Where a dotted path leads.
 *
 * @param nodes the nodes at the path: none if it is unknown, several if variants of a discriminator each declare it
 * @param owner the innermost plan on the way, whose strict mode decides about an unknown path
 * @param scope the path of the innermost subdocument on the way; empty for the document itself
 * @param direct whether only nested paths lie on the way, so that setting it creates no subdocument, map or array
 * @param hasOtherNames whether a name on the way may be stored as another
 * @param order the slots on the way, which sort paths into the schema's order
 */
public record ResolvedPath(
        List<Node> nodes,
        Plan owner,
        String scope,
        boolean immutable,
        boolean sensitive,
        boolean hidden,
        boolean direct,
        boolean hasOtherNames,
        List<Integer> order,
        List<Key> keys) {
    /** A segment that is the key of a typed map, with the path up to it. */
    public record Key(String path, String text, ScalarNode node) {}

    /** Whether the value at the path is, lies in, or can contain a sensitive one. */
    public boolean holdsSensitive() {
        return sensitive || nodes.stream().anyMatch(Nodes::holdsSensitive);
    }

    /** Whether the value at the path is, lies in, or can contain a hidden one. */
    public boolean holdsHidden() {
        return hidden || nodes.stream().anyMatch(Nodes::holdsHidden);
    }

    public @Nullable Node node() {
        return nodes.isEmpty() ? null : nodes.get(0);
    }

    /** {@code admits} says whether a plan can be that of the object at a path. */
    public static ResolvedPath resolve(Plan plan, String path, BiPredicate<String, Plan> admits) {
        String[] segments = Paths.split(path);
        List<Node> nodes = List.of(plan.root());
        List<Node> passed = new ArrayList<>();
        List<Integer> order = new ArrayList<>();
        List<Key> keys = new ArrayList<>();
        Plan owner = plan;
        String scope = "";
        String holder = "";
        boolean direct = true;
        for (int i = 0; i < segments.length && !nodes.isEmpty(); i++) {
            Set<Node> next = new LinkedHashSet<>();
            String outer = holder;
            holder = Paths.join(outer, segments[i]);
            for (Node start : nodes) {
                Node node = skipArrays(start, segments[i], passed);
                direct &= i == 0 || (start instanceof ObjectNode object && object.isNested());
                if (node instanceof ObjectNode object) {
                    owner = object.plan();
                    scope = object.isNested() ? scope : outer;
                }
                if (node instanceof MapNode map && map.key() != null) {
                    keys.add(new Key(holder, segments[i], map.key()));
                }
                order.add(step(node, segments[i], each -> admits.test(outer, each), next));
            }
            nodes = List.copyOf(next);
            passed.addAll(nodes);
        }
        return new ResolvedPath(
                nodes,
                owner,
                scope,
                passed.stream().anyMatch(node -> node.declared.immutable),
                passed.stream().anyMatch(node -> node.declared.sensitive),
                passed.stream().anyMatch(node -> node.declared.hidden),
                direct,
                passed.stream().anyMatch(node -> node.declared.hasForeignName || !node.declared.formerNames.isEmpty())
                        || keys.stream().anyMatch(key -> key.node().hasFormerValues),
                List.copyOf(order),
                List.copyOf(keys));
    }

    /** A filter reaches into elements without naming a position. */
    private static Node skipArrays(Node start, String segment, List<Node> passed) {
        Node node = start;
        while (node instanceof ArrayNode array && !Paths.isPositional(segment) && Paths.index(segment) < 0) {
            node = array.element();
            passed.add(node);
        }
        return node;
    }

    /** Adds the nodes one segment below {@code node}, and returns the segment's rank among its siblings. */
    private static int step(Node node, String segment, Predicate<Plan> admits, Set<Node> found) {
        Node member = node instanceof MixedNode ? MixedNode.PLAIN : node.member();
        if (member != null) {
            found.add(member);
            return node instanceof ArrayNode ? Paths.index(segment) : 0;
        }
        int rank = 0;
        for (Plan plan : Nodes.plansOf(node).filter(admits).toList()) {
            int slot = plan.slotOf(segment);
            if (slot >= 0 && found.add(plan.nodes[slot])) {
                rank = slot;
            }
        }
        return rank;
    }

    /** Compares by position in the schema. */
    public int compareOrder(ResolvedPath other) {
        return Arrays.compare(order.toArray(Integer[]::new), other.order.toArray(Integer[]::new));
    }
}
