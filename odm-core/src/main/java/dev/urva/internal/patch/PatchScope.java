package dev.urva.internal.patch;

import dev.urva.error.StrictModeException;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ResolvedPath;
import dev.urva.internal.text.Display;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a merge patch may touch.
 *
 * @param paths by their stored names; null for all
 */
public record PatchScope(@Nullable List<String> paths) {
    public static final PatchScope ALL = new PatchScope(null);

    /** Takes Java or stored names, and throws for a path that no patch could reach. */
    public static PatchScope of(Plan plan, List<String> paths) {
        return new PatchScope(paths.stream().map(path -> storedPath(plan, path)).toList());
    }

    private static String storedPath(Plan plan, String path) {
        String stored = "";
        List<Node> holders = List.of(plan.root());
        for (String segment : Paths.split(path)) {
            if (holders.stream().anyMatch(ArrayNode.class::isInstance)) {
                throw new IllegalArgumentException("Path `" + Display.line(path)
                        + "` lies in an array, which a patch replaces whole; allow `" + stored + "` instead");
            }
            stored = plan.storedPath(Paths.join(stored, segment));
            ResolvedPath target = plan.resolve(stored);
            if (target.node() == null && target.owner().spec.unknown != Blueprint.Unknown.KEEP) {
                throw new IllegalArgumentException(
                        "Path `" + Display.line(path) + "` is allowed for a patch, but is not in the schema");
            }
            holders = target.nodes();
        }
        return stored;
    }

    /** Throws unless something at or below the path may change. */
    void requireOpen(String path) {
        if (paths != null && paths.stream().noneMatch(allowed -> Paths.overlap(path, allowed))) {
            throw refusal(path);
        }
    }

    /** Throws unless all that is at the path may change. */
    void requireWhole(String path) {
        if (!covers(path)) {
            throw refusal(path);
        }
    }

    /** Throws unless every path that a new value fills may change. */
    void requireFillable(String path, @Nullable Object value) {
        if (value instanceof Map<?, ?> fields && !covers(path)) {
            requireOpen(path);
            fields.forEach((name, field) -> requireFillable(path + "." + name, field));
        } else {
            requireWhole(path);
        }
    }

    private boolean covers(String path) {
        return paths == null || paths.stream().anyMatch(allowed -> Paths.isWithin(path, allowed));
    }

    private static StrictModeException refusal(String path) {
        return new StrictModeException(path, "is not among the paths that this patch may change");
    }
}
