package dev.urva.internal.mapping;

import dev.urva.internal.jakarta.Constraints;
import dev.urva.internal.jakarta.Groups;
import dev.urva.internal.jakarta.Interpolator;
import dev.urva.internal.jakarta.Provider;
import dev.urva.internal.jakarta.ProviderRules;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Declaration;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.rule.Checks;
import dev.urva.internal.rule.Rule;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The plans of one class, one for each choice of validation groups. They differ only in their constraints, so all that is derived
 * from a plan's rules knows nothing of groups. Thread-safe.
 */
public final class GroupedPlans {
    private record Choice(Groups groups, boolean inserting) {}

    private final Function<Groups, Blueprint.Builder> compiler;
    private final Map<Choice, Plan> plans = new ConcurrentHashMap<>();

    /** The plan with the constraints that both inserts and later writes keep. Rules that are added to it reach the others. */
    public final Plan base;

    private final Plan forInserts;
    private final Plan forUpdates;

    public GroupedPlans(Class<?> type, MappingOptions mapping, Consumer<Blueprint.Builder> settings) {
        Groups shared = Groups.of(List.of(mapping.insertGroups, mapping.updateGroups));
        Provider provider = Provider.current();
        Interpolator messages =
                new Interpolator(provider, mapping.locale, type, key -> mapping.dialect.message(key, mapping.locale));
        ProviderRules setup = new ProviderRules(provider, mapping.clock, messages, mapping.validators);
        Constraints constraints = new Constraints(setup, new ConcurrentHashMap<>(), shared, type, type);
        compiler = groups -> new ClassMapper(type, mapping, constraints.in(groups, type)).mapRoot(settings);
        base = compiler.apply(shared).build();
        plans.put(new Choice(shared, false), base);
        forInserts = chosen(mapping.insertGroups, true);
        forUpdates = chosen(mapping.updateGroups, false);
    }

    /** Null stands for the model's own groups. */
    public Plan of(@Nullable List<Class<?>> groups, boolean inserting) {
        return groups != null ? chosen(groups, inserting) : inserting ? forInserts : forUpdates;
    }

    private Plan chosen(List<Class<?>> named, boolean inserting) {
        Groups groups = Groups.of(List.of(named));
        Plan plan = plans.computeIfAbsent(new Choice(groups, false), unused -> follower(groups, Set.of()));
        Set<String> unstamped = inserting ? stampsThatMustBeNull(plan) : Set.of();
        return unstamped.isEmpty()
                ? plan
                : plans.computeIfAbsent(new Choice(groups, true), unused -> follower(groups, unstamped));
    }

    private Plan follower(Groups groups, Set<String> unstamped) {
        Blueprint.Builder spec = compiler.apply(groups);
        spec.withVariants().forEach(each -> unstamped.forEach(name -> checkNullBeforeStamping(each, name)));
        Plan plan = spec.build();
        Nodes.lead(base, plan);
        return plan;
    }

    private static Set<String> stampsThatMustBeNull(Plan base) {
        return Nodes.plansOf(base.root())
                .flatMap(plan -> Stream.of(Plan.ID, plan.spec.versionKey, plan.spec.createdAt, plan.spec.updatedAt)
                        .filter(name -> mustBeNull(plan.spec.paths.get(name))))
                .collect(Collectors.toSet());
    }

    private static boolean mustBeNull(@Nullable Node node) {
        return node instanceof ScalarNode && node.rules().stream().anyMatch(GroupedPlans::isNull);
    }

    /** On a new object, {@code @Null} checks the id, version or time that the caller gave, before Urva sets its own. */
    private static void checkNullBeforeStamping(Blueprint.Builder spec, String name) {
        if (spec.paths.get(name) instanceof ScalarNode node && mustBeNull(node)) {
            Declaration given = new Declaration();
            given.rules = node.rules().stream().filter(GroupedPlans::isNull).toList();
            spec.beforeStamping.put(name, new ScalarNode(given, node.type()));
            node.editRules(rules -> rules.stream().filter(rule -> !isNull(rule)).toList());
        }
    }

    private static boolean isNull(Rule rule) {
        return rule.check() instanceof Checks.Null;
    }
}
