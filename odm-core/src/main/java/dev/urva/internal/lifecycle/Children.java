package dev.urva.internal.lifecycle;

import dev.urva.hook.Event;
import dev.urva.internal.hook.Hooks;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.walk.Rewriting;
import java.util.ArrayList;
import java.util.List;

/** Runs one event's hooks on the objects inside a value: inner ones first, except for the pre hooks of validation and deletion. */
public final class Children extends Rewriting {
    private record Child(Hooks hooks, Object value) {}

    private final Event.Lifecycle event;
    private final List<Child> visited = new ArrayList<>();
    private boolean runsPre = true;

    public Children(Event.Lifecycle event) {
        super(true);
        this.event = event;
    }

    /** Runs the pre hooks, and returns the value with the objects that they returned. */
    public Object pre(Plan base, Object value) {
        Plan plan = base.planOf(value);
        return plan.summary().hasLiveChildren ? object(plan, value, 1) : value;
    }

    /** Finds the objects, for a write whose pre hooks ran in an earlier try. */
    public Children of(Plan base, Object value) {
        runsPre = false;
        pre(base, value);
        return this;
    }

    @Override
    protected boolean enters(Node node) {
        return node.innermost() instanceof ObjectNode;
    }

    @Override
    protected Object child(Plan plan, Object holder, int level) {
        Object result = event.equals(Event.VALIDATE) || event.equals(Event.DELETE)
                ? object(plan, hooked(plan, holder), level)
                : hooked(plan, object(plan, holder, level));
        visited.add(new Child(plan.spec.hooks, result));
        return result;
    }

    private Object hooked(Plan plan, Object holder) {
        Object result = runsPre ? Checkpoint.reunited(plan, holder, plan.spec.hooks.pre(event, holder)) : holder;
        if (result.getClass() != holder.getClass()) {
            throw new IllegalStateException("A hook on an embedded "
                    + holder.getClass().getSimpleName() + " must return one of the same class");
        }
        if (runsPre && plan.binding.isMutable() && plan.spec.hooks.has(event)) {
            noteEdit();
        }
        return result;
    }

    public void post() {
        visited.forEach(child -> child.hooks().post(event, child.value()));
    }

    /** Runs the error hooks, and returns what to throw. */
    public RuntimeException failed(RuntimeException error) {
        RuntimeException current = error;
        for (Child child : visited) {
            current = child.hooks().failed(event, child.value(), current);
        }
        return current;
    }
}
