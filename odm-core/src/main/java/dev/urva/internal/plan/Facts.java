package dev.urva.internal.plan;

import dev.urva.internal.rule.Rule;
import dev.urva.internal.rule.TypeRules;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What is derived from a plan and everything below it, so that hot paths can skip work. It lasts until a rule is added. */
public final class Facts {
    /** Tells at a glance that a value, or one of its slots, is valid and settled. False says nothing. */
    public interface Shortcut {
        boolean passes(Object holder);

        /** The holder must be of the plan's own class. */
        boolean passes(Object holder, int slot);
    }

    /** Whether storing a value can refuse or change it. A document casts what it is given at once. */
    public final boolean adjusts;

    /** Whether an object inside has hooks or timestamps. */
    public final boolean hasLiveChildren;

    public final boolean hasCrossFieldRules;
    public final boolean hasSensitivePaths;
    public volatile @Nullable Shortcut shortcut;

    /** Threads may race on this count, as it only decides when to make the shortcut. */
    public int walks;

    final int epoch = TypeRules.epoch();

    Facts(Plan plan) {
        Set<Node> nodes = Nodes.reachable(plan.root());
        adjusts = plan.isTyped() && nodes.stream().anyMatch(Facts::adjustsAlone);
        hasLiveChildren = nodes.stream()
                .filter(node -> node != plan.root())
                .flatMap(Nodes::plansOf)
                .anyMatch(child ->
                        !child.spec.hooks.isEmpty() || child.spec.updatedAt != null || child.spec.createdAt != null);
        hasSensitivePaths = nodes.stream().anyMatch(node -> node.declared.sensitive);
        hasCrossFieldRules =
                nodes.stream().flatMap(node -> node.rules().stream()).anyMatch(Rule::readsScope)
                        || nodes.stream().flatMap(Nodes::plansOf).anyMatch(each -> each.objectRules.length > 0);
    }

    private static boolean adjustsAlone(Node node) {
        boolean fillsNull = node.declared.defaultValue != null && !node.declared.generated && !node.declared.primitive;
        return fillsNull || (!(node instanceof ObjectNode || node instanceof ArrayNode) && node.adjusts());
    }
}
