package dev.urva.internal.validate;

import static dev.urva.internal.validate.CompiledValidator.YES;
import static dev.urva.internal.validate.CompiledValidator.bind;

import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.rule.Rule;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A class's custom rules as one method handle, for a value that has passed the built-in ones. It runs them in the walk's order. */
final class CompiledCustomRules {
    private CompiledCustomRules() {}

    /** Returns null if a rule needs more than its own value, or the plan is not made of plain classes. */
    static @Nullable MethodHandle of(Plan plan) {
        boolean suits = Nodes.reachable(plan.root()).stream()
                .allMatch(node -> !node.declared.rewrittenOnSave
                        && Nodes.plansOf(node).allMatch(each -> each.isTyped() && each.spec.variants.isEmpty())
                        && !(node instanceof MapNode map
                                && map.key() != null
                                && rulesOf(map.key()).findAny().isPresent())
                        && Stream.concat(
                                        rulesOf(node), Nodes.plansOf(node).flatMap(each -> Stream.of(each.objectRules)))
                                .allMatch(rule -> rule.check() != null && !rule.readsScope() && rule.stage() == 0));
        return suits ? ofObject(plan, new HashSet<>()) : null;
    }

    private static Stream<Rule> rulesOf(Node node) {
        return node.rules().stream().filter(Rule::isCustom);
    }

    /** An object that holds its own kind has not passed the built-in rules, so there is nothing to run for that. */
    private static MethodHandle ofObject(Plan plan, Set<Plan> open) {
        List<MethodHandle> steps = new ArrayList<>(List.of(YES));
        if (open.add(plan)) {
            for (int slot = 0; slot < plan.nodes.length; slot++) {
                if (plan.summary().hasCustomRulesAt[slot]) {
                    steps.add(MethodHandles.filterReturnValue(
                            plan.binding.getter(slot).asType(YES.type().generic()),
                            ofValue(plan.nodes[slot], true, open)));
                }
            }
            Stream.of(plan.objectRules).forEach(rule -> steps.add(bind("runs", rule, false)));
            open.remove(plan);
        }
        return CompiledValidator.all(steps);
    }

    private static MethodHandle ofValue(Node node, boolean isField, Set<Plan> open) {
        MethodHandle contents = YES;
        if (node instanceof ObjectNode object) {
            contents = ofObject(object.plan(), open);
        } else if (node instanceof ArrayNode array) {
            contents = bind("allPass", ofValue(array.element(), false, open));
        } else if (node instanceof MapNode map) {
            contents = bind("allEntriesPass", YES, ofValue(map.entry(), false, open));
        }
        return CompiledValidator.all(Stream.concat(
                        rulesOf(node).map(rule -> bind("runs", rule, isField)),
                        Stream.of(MethodHandles.guardWithTest(bind("isLacking"), YES, contents)))
                .toList());
    }
}
