package dev.urva.internal.engine;

import dev.urva.internal.rule.Rule;
import dev.urva.internal.rule.TypeRules;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What is derived from a plan and everything below it, so that hot paths can skip work. */
public final class Facts {
    final int epoch = TypeRules.epoch();

    /** Whether storing a typed value can refuse or change it. */
    final boolean adjusts;

    /** Whether a subdocument has hooks or timestamps. */
    final boolean hasLiveChildren;

    private final boolean hasCrossFieldRules;
    private final boolean hasSensitivePaths;

    private final Plan plan;
    private volatile @Nullable Screen screen;

    /** Threads may race on this count, as it only decides when to compile. */
    private int walks;

    Facts(Plan plan) {
        this.plan = plan;
        Set<Node> nodes = reachable(plan.root());
        List<Plan> children = nodes.stream()
                .filter(node -> node != plan.root())
                .flatMap(Facts::plansOf)
                .toList();
        adjusts = nodes.stream().anyMatch(Facts::adjustsAlone);
        hasLiveChildren = children.stream()
                .anyMatch(child ->
                        !child.spec.hooks.isEmpty() || child.spec.updatedAt != null || child.spec.createdAt != null);
        hasSensitivePaths = nodes.stream().anyMatch(node -> node.declared.sensitive);
        hasCrossFieldRules =
                nodes.stream().flatMap(node -> node.rules().stream()).anyMatch(Rule::readsScope)
                        || nodes.stream().flatMap(Facts::plansOf).anyMatch(each -> each.objectRules.length > 0);
    }

    /** Returns the plan's screen, once the plan has been used enough to have one. */
    @Nullable
    Screen screen() {
        Screen known = screen;
        if (known == null && ++walks > Screen.WALKS_BEFORE_COMPILING) {
            known = new Screen(plan);
            screen = known;
        }
        return known;
    }

    public boolean hasCrossFieldRules() {
        return hasCrossFieldRules;
    }

    public boolean hasLiveChildren() {
        return hasLiveChildren;
    }

    public boolean hasSensitivePaths() {
        return hasSensitivePaths;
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

    private static boolean adjustsAlone(Node node) {
        boolean fillsNull = node.declared.defaultValue != null && !node.declared.generated && !node.declared.primitive;
        return fillsNull || (!(node instanceof ObjectNode || node instanceof ArrayNode) && node.adjusts());
    }
}
