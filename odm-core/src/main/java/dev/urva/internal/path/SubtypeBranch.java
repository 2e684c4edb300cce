package dev.urva.internal.path;

import static java.util.Objects.requireNonNull;

import dev.urva.error.StrictModeException;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.text.Display;
import java.util.List;

/**
 * A place on a path at which the subtype of an object decides what lies below it.
 *
 * @param holder the object's path; empty for the document itself
 * @param candidates the plans that the object can have
 * @param field the name after the holder
 */
public record SubtypeBranch(String holder, Plan base, List<Plan> candidates, String field) {
    /** Returns the plans that an object of a hierarchy can have. That of a class's base stands for no object. */
    public static List<Plan> plansOf(Plan base) {
        return Nodes.plansOf(base.root())
                .filter(each -> each != base || !base.isTyped())
                .toList();
    }

    /** The candidates that have the field. */
    public List<Plan> owners() {
        return candidates.stream().filter(each -> each.slotOf(field) >= 0).toList();
    }

    /** The number of segments in the holder's path. */
    public int depth() {
        return holder.isEmpty() ? 0 : Paths.split(holder).length;
    }

    public String key() {
        return requireNonNull(base.spec.discriminatorKey);
    }

    public StrictModeException refusal(String path) {
        return new StrictModeException(
                path,
                "depends on the subtype" + (holder.isEmpty() ? "" : " of `" + Display.line(holder) + "`")
                        + ", which is not known here; name it in the filter, by `" + key() + "`"
                        + (holder.isEmpty() ? ", or narrow the model" : ""));
    }
}
