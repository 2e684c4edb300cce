package dev.urva.internal.walk;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.CastException;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A walk that may put other values in place of those that it meets. What does not differ stays the same instance. */
public abstract class Rewriting {
    private final boolean inPlace;

    /** Counts the objects that were changed in place, as that may have changed their hash codes. */
    private int edits;

    /** In place, mutable objects and their collections are changed, so that the caller's references to them stay good. */
    protected Rewriting(boolean inPlace) {
        this.inPlace = inPlace;
    }

    /** Whether there can be anything to do at or below a node. */
    protected abstract boolean enters(Node node);

    /** Returns what to hold in a slot that is absent. */
    protected @Nullable Object absent(Node node, int level) {
        return NoValue.ABSENT;
    }

    /** Returns what to hold for a single or Mixed value. */
    protected @Nullable Object leaf(Node node, Object value, int level, boolean open) {
        return value;
    }

    /** Returns what to hold for an object inside another. */
    protected Object child(Plan plan, Object holder, int level) {
        return object(plan, holder, level);
    }

    protected boolean allowsKey(String key) {
        return true;
    }

    /** Notes that an object may have been changed in place, so that a set which holds it is filled anew. */
    protected final void noteEdit() {
        edits++;
    }

    /** {@code open} says whether a collection's owner is mutable, and so whether the collection may be changed. */
    public final @Nullable Object value(Node node, @Nullable Object value, int level, boolean open) {
        if (value == null || value instanceof NoValue || value instanceof Miscast || !enters(node)) {
            return value;
        }
        if (node instanceof ObjectNode object) {
            return child(object.plan().planOf(value), value, level + 1);
        }
        return node.member() != null ? members(node, value, level + 1, open) : leaf(node, value, level, open);
    }

    public final Object object(Plan plan, Object holder, int level) {
        Limits.checkDepth(level);
        boolean open = inPlace && plan.binding.isMutable();
        Map<Integer, @Nullable Object> changes = null;
        for (int slot = 0; slot < plan.nodes.length; slot++) {
            Node node = plan.nodes[slot];
            if (!enters(node)) {
                continue;
            }
            Object old = plan.valueAt(holder, slot);
            Object fresh = old == NoValue.ABSENT ? absent(node, level) : value(node, old, level, open);
            if (fresh != old) {
                changes = changes == null ? new HashMap<>() : changes;
                changes.put(slot, fresh);
            }
        }
        if (changes == null) {
            return holder;
        }
        if (!open || changes.values().stream().anyMatch(Miscast.class::isInstance)) {
            return plan.binding.copy(plan, holder, changes);
        }
        changes.forEach((slot, value) -> plan.binding.with(holder, slot, value));
        noteEdit();
        return holder;
    }

    private Object members(Node node, Object value, int level, boolean open) {
        Limits.checkDepth(level);
        Contents contents = requireNonNull(Contents.of(node, value));
        if (contents.keys().contains(null)) {
            return Miscast.of(value, CastException.wrongType(null, "a key"));
        }
        Node member = requireNonNull(node.member());
        int editsBefore = edits;
        boolean changed = false;
        boolean fits = true;
        for (int i = 0; i < contents.values().size(); i++) {
            Object old = contents.values().get(i);
            boolean isAllowed = node instanceof ArrayNode || allowsKey(contents.nameAt(i));
            Object fresh = isAllowed ? value(member, old, level, open) : MapNode.unsafeKey(old);
            changed |= contents.values().set(i, fresh) != fresh;
            fits &= mayReplace(member, old, fresh);
        }
        boolean rehashed = edits > editsBefore && value instanceof Set;
        if (!changed && !rehashed) {
            return value;
        }
        return (open || !changed) && fits && contents.refill(value) ? value : contents.rebuilt();
    }

    /** The caller may know a collection in a Mixed path as one of floats, say, and must not find a double in it. */
    private static boolean mayReplace(Node node, @Nullable Object old, @Nullable Object fresh) {
        return !(fresh instanceof Miscast)
                && (!(node instanceof MixedNode)
                        || old == null
                        || old.getClass().isInstance(fresh));
    }
}
