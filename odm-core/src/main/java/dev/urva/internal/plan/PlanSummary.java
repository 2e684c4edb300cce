package dev.urva.internal.plan;

import dev.urva.internal.rule.Checks;
import dev.urva.internal.rule.Rule;
import dev.urva.internal.rule.TypeRules;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What is derived from a plan and everything below it, so that hot paths can skip work. It lasts until a rule is added. */
public final class PlanSummary {
    /** Whether storing a value can refuse or change it. A document casts what it is given at once. */
    public final boolean adjusts;

    /** Whether an object inside has hooks or timestamps. */
    public final boolean hasLiveChildren;

    /** Names a check that a change to any path of such an object may break; null if there is none. */
    public final @Nullable String spanningRule;

    public final boolean hasCustomRules;

    /** By slot, whether there are custom rules at or below it. */
    public final boolean[] hasCustomRulesAt;

    /** Whether a path inside keeps its value once stored, apart from those that Urva itself fills in embedded objects. */
    public final boolean hasImmutables;

    /** Whether a path or a constant inside has former names, or a former stored form. */
    public final boolean hasFormerNames;

    public final boolean hasSensitivePaths;
    public final boolean hasRewrittenPaths;
    public final boolean refusesZones;
    /** The plans inside whose constructors do more than assign. */
    public final List<Plan> constructed;

    public final boolean hasLookalikeForms;
    public final boolean hasLinks;
    public final boolean hasSubtypes;

    /** The nodes that have a {@code select(false)} path at or below them. */
    public final Set<Node> hiddenHolders;

    public final boolean hasScopedDefaults;
    public final boolean hasAliases;
    /** The slots that a save stamps, and that a rule would see. One that must be null speaks of the value as it is given. */
    public final int[] checkedStamps;

    /** The plan's {@code CompiledValidator}, once it has one. */
    public volatile @Nullable Object compiled;

    /** Threads may race on this count, as it only decides when to compile. */
    public int walks;

    final int epoch = TypeRules.epoch();

    PlanSummary(Plan plan) {
        Set<Node> nodes = Nodes.reachable(plan.root());
        adjusts = plan.isTyped() && nodes.stream().anyMatch(PlanSummary::adjustsAlone);
        hasLiveChildren = nodes.stream()
                .filter(node -> node != plan.root())
                .flatMap(Nodes::plansOf)
                .anyMatch(child ->
                        !child.spec.hooks.isEmpty() || child.spec.updatedAt != null || child.spec.createdAt != null);
        hasSensitivePaths = nodes.stream().anyMatch(node -> node.declared.sensitive);
        hiddenHolders = nodes.stream().anyMatch(node -> node.declared.hidden)
                ? nodes.stream().filter(Nodes::holdsHidden).collect(Collectors.toUnmodifiableSet())
                : Set.of();
        hasRewrittenPaths = nodes.stream().anyMatch(node -> node.declared.rewrittenOnSave);
        hasSubtypes = nodes.stream().flatMap(Nodes::plansOf).anyMatch(each -> !each.spec.variants.isEmpty());
        hasScopedDefaults = nodes.stream().anyMatch(node -> node.declared.scopedDefault != null);
        hasAliases = nodes.stream().anyMatch(node -> !node.declared.aliases.isEmpty());
        refusesZones = nodes.stream().anyMatch(node -> node.declared.refusesZone);
        hasLookalikeForms =
                nodes.stream().anyMatch(node -> node instanceof ScalarNode scalar && scalar.hasLookalikeForm);
        constructed = nodes.stream()
                .flatMap(Nodes::plansOf)
                .filter(each -> each.spec.checksOnConstruction)
                .distinct()
                .toList();
        hasLinks = nodes.stream().anyMatch(node -> Link.in(node) != null);
        hasFormerNames = nodes.stream().anyMatch(Nodes::hasFormerNames);
        spanningRule = Nodes.plansOf(plan.root())
                .flatMap(PlanSummary::spanningRules)
                .findFirst()
                .orElse(null);
        hasCustomRules = nodes.stream().anyMatch(PlanSummary::runsCode);
        hasCustomRulesAt = new boolean[plan.nodes.length];
        for (int slot = 0; hasCustomRules && slot < plan.nodes.length; slot++) {
            hasCustomRulesAt[slot] = Nodes.reachable(plan.nodes[slot]).stream().anyMatch(PlanSummary::runsCode);
        }
        checkedStamps = IntStream.range(0, plan.nodes.length)
                .filter(slot -> plan.nodes[slot].declared.stamp != null
                        && (plan.objectRules.length > 0
                                || !plan.nodes[slot].rules().isEmpty())
                        && plan.nodes[slot].rules().stream().noneMatch(rule -> rule.check() instanceof Checks.Null))
                .toArray();
        hasImmutables = nodes.stream()
                .flatMap(Nodes::plansOf)
                .anyMatch(each -> each.spec.paths.entrySet().stream()
                        .anyMatch(
                                path -> path.getValue().declared.immutable && !each.spec.isBookkeeping(path.getKey())));
    }

    private static boolean runsCode(Node node) {
        return node.rules().stream().anyMatch(Rule::isCustom)
                || Nodes.plansOf(node).anyMatch(each -> each.objectRules.length > 0);
    }

    private static Stream<String> spanningRules(Plan plan) {
        String type = plan.valueType().getSimpleName();
        if (plan.objectRules.length > 0) {
            return Stream.of(type + " has the rule `" + plan.objectRules[0].kind() + "` on the whole object");
        }
        return plan.spec.checksOnConstruction
                ? Stream.of("the constructor of " + type + " may refuse values (see @ConstructorChecks)")
                : rulesThatRead(plan, "");
    }

    /** The rules whose {@code self} is an object of the plan. */
    private static Stream<String> rulesThatRead(Plan plan, String prefix) {
        return plan.spec.paths.entrySet().stream()
                .flatMap(path -> rulesThatRead(path.getValue(), Paths.join(prefix, path.getKey())));
    }

    private static Stream<String> rulesThatRead(Node node, String path) {
        Stream<String> inner = node instanceof ObjectNode object && object.isNested()
                ? rulesThatRead(object.plan(), path)
                : Stream.ofNullable(node.member()).flatMap(member -> rulesThatRead(member, path));
        return Stream.concat(
                node.rules().stream()
                        .filter(Rule::readsScope)
                        .map(rule -> "path `" + path + "` has the rule `" + rule.kind() + "`, which reads other paths"),
                inner);
    }

    private static boolean adjustsAlone(Node node) {
        boolean fillsNull = node.declared.defaultValue != null && !node.declared.generated && !node.declared.primitive;
        return fillsNull || (!(node instanceof ObjectNode || node instanceof ArrayNode) && node.adjusts());
    }
}
