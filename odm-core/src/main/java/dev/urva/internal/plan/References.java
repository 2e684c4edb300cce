package dev.urva.internal.plan;

import dev.urva.internal.text.Display;
import org.jspecify.annotations.Nullable;

/** Tells which model a reference leads to. */
public final class References {
    private References() {}

    /** Stands for the model of a reference where a path beside it holds the model's name. */
    public record NamedBy(String sibling) {}

    /** Returns the name or class of the model that a field of an object refers to; null if it names none. */
    public static @Nullable Object modelOf(Node field, Plan plan, Object holder) {
        Object model = field.innermost().declared.reference;
        if (!(model instanceof NamedBy named)) {
            return model;
        }
        Object name = plan.valueOf(holder, plan.names[plan.slotOfInput(named.sibling())]);
        return name == null ? null : MapNode.keyText(name);
    }

    /** Throws if a plan lacks a path that one of its references  needs. */
    static void requireDeclared(Plan plan) {
        plan.spec.paths.forEach((name, node) -> {
            if (node.innermost().declared.reference instanceof NamedBy named
                    && (plan.slotOfInput(named.sibling()) < 0
                            || !(plan.nodes[plan.slotOfInput(named.sibling())] instanceof ScalarNode))) {
                throw new IllegalArgumentException("Path `" + name + "` takes its model from `"
                        + Display.line(named.sibling()) + "`, which is no single value beside it");
            }
        });
    }
}
