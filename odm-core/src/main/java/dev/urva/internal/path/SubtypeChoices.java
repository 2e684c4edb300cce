package dev.urva.internal.path;

import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ResolvedPath;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Which subtypes the objects on the paths of one command can have. Immutable.
 *
 * @param ruledOut by an object's path, the plans that it cannot have
 */
public record SubtypeChoices(Map<String, Set<Plan>> ruledOut) {
    public static final SubtypeChoices NONE = new SubtypeChoices(Map.of());

    /** Returns these choices with the object at a branch known to have one of some plans. */
    public SubtypeChoices with(SubtypeBranch branch, Collection<Plan> possible) {
        Map<String, Set<Plan>> more = new HashMap<>(ruledOut);
        more.put(
                branch.holder(),
                Nodes.plansOf(branch.base().root())
                        .filter(each -> !possible.contains(each))
                        .collect(Collectors.toSet()));
        return new SubtypeChoices(more);
    }

    private boolean admits(String holder, Plan plan) {
        return !ruledOut.getOrDefault(holder, Set.of()).contains(plan);
    }

    public ResolvedPath resolve(Plan plan, String path) {
        return ruledOut.isEmpty() ? plan.resolve(path) : ResolvedPath.resolve(plan, path, this::admits);
    }

    /** Returns the branches on a path, the outermost first. A place where only one subtype is still possible is left out. */
    public List<SubtypeBranch> branchesIn(Plan plan, String path) {
        if (!plan.summary().hasSubtypes) {
            return List.of();
        }
        List<SubtypeBranch> branches = new ArrayList<>();
        String holder = "";
        for (String segment : Paths.split(path)) {
            for (Node node : nodesAt(plan, holder)) {
                if (node.pastArrays() instanceof ObjectNode object
                        && !object.plan().spec.variants.isEmpty()
                        && !segment.equals(object.plan().spec.discriminatorKey)) {
                    String at = holder;
                    SubtypeBranch branch = new SubtypeBranch(
                            at,
                            object.plan(),
                            SubtypeBranch.plansOf(object.plan()).stream()
                                    .filter(each -> admits(at, each))
                                    .toList(),
                            segment);
                    if (branch.candidates().size() > 1 && !branch.owners().isEmpty()) {
                        branches.add(branch);
                    }
                }
            }
            holder = Paths.join(holder, segment);
        }
        return branches;
    }

    private List<Node> nodesAt(Plan plan, String path) {
        return path.isEmpty() ? List.of(plan.root()) : resolve(plan, path).nodes();
    }

    /** Returns the name of the time of change that the object at a path is certain to have, or null. */
    public @Nullable String updatedAtOf(Plan plan, String path) {
        List<@Nullable String> names = nodesAt(plan, path).stream()
                .flatMap(Nodes::plansOf)
                .filter(each -> admits(path, each))
                .<@Nullable String>map(each -> each.spec.updatedAt)
                .distinct()
                .toList();
        return names.size() == 1 ? names.get(0) : null;
    }
}
