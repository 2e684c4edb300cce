package dev.urva.internal.path;

import dev.urva.error.UrvaException;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.stream.Stream;

/** Remembers whose paths an exception speaks of, so that they can be told by their Java names. Thread-safe. */
public final class ErrorSources {
    private static final Map<Throwable, Plan> PLANS = Collections.synchronizedMap(new WeakHashMap<>());

    private ErrorSources() {}

    /** The first note stands, as a hook may let another model's error out. */
    public static <E extends RuntimeException> E noted(E error, Plan plan) {
        if (error instanceof UrvaException) {
            PLANS.putIfAbsent(error, plan);
        }
        return error;
    }

    /** Returns a stored path of an error with the names of the Java fields; as it is if the plan is not known. It ends before a key of a sensitive map. */
    public static String javaPath(Throwable error, String path) {
        Plan plan = PLANS.get(error);
        if (plan == null) {
            return path;
        }
        List<Node> holders = List.of(plan.root());
        List<String> names = new ArrayList<>();
        boolean isSensitive = false;
        for (String segment : path.split("\\.", -1)) {
            boolean isPosition = Paths.isPositional(segment) || segment.chars().allMatch(Character::isDigit);
            List<Node> here = holders.stream()
                    .map(node -> isPosition ? node : node.pastArrays())
                    .toList();
            isSensitive |= holders.stream().anyMatch(node -> node.declared.sensitive);
            if (isSensitive && here.stream().anyMatch(node -> node instanceof MapNode || node instanceof MixedNode)) {
                break;
            }
            names.add(here.stream()
                    .flatMap(Nodes::plansOf)
                    .filter(each -> each.slotOf(segment) >= 0)
                    .map(each -> each.javaNameOf(segment))
                    .findFirst()
                    .orElse(segment));
            holders = here.stream()
                    .flatMap(node -> Stream.concat(
                            Stream.ofNullable(node.member()),
                            Nodes.plansOf(node).flatMap(each -> Stream.ofNullable(each.spec.paths.get(segment)))))
                    .distinct()
                    .toList();
        }
        return String.join(".", names);
    }
}
