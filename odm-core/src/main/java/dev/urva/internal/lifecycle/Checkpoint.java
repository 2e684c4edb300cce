package dev.urva.internal.lifecycle;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.walk.Contents;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.bson.BsonDocument;
import org.jspecify.annotations.Nullable;

/**
 * The state of a document or mapped object around one write, so that the write can be taken as done, and taken back again if
 * its transaction aborts. What hooks and timestamps changed is taken back too, so that a second attempt does not hash a
 * password twice.
 */
public final class Checkpoint {
    /** What an object or collection held before the hooks ran. */
    private record Snapshot(Object holder, Contents contents) {}

    /** The checkpoint of a value that nothing can change, of which a batch may have thousands. */
    private static final Checkpoint CONSTANT = new Checkpoint();

    private final List<Snapshot> snapshots = new ArrayList<>(1);
    private final List<Consumer<Boolean>> switches = new ArrayList<>(1);
    /** Until the write is drafted, makes the switch of the whole value's baseline from its stored form. */
    private @Nullable Function<@Nullable BsonDocument, Consumer<Boolean>> unsealed;

    private Checkpoint() {}

    /** Notes the values before any hook runs. {@code baseline} gives the switch between the value's present baseline and a new one. */
    public static Checkpoint of(Plan base, Object value, Function<@Nullable BsonDocument, Consumer<Boolean>> baseline) {
        Plan plan = base.planOf(value);
        boolean reachesInside = !plan.spec.hooks.isEmpty() || plan.summary().hasLiveChildren;
        if (!reachesInside && !plan.binding.isMutable()) {
            return CONSTANT;
        }
        Checkpoint checkpoint = new Checkpoint();
        checkpoint.unsealed = baseline;
        if (reachesInside) {
            Contents.forEach(plan.root(), value, checkpoint::note);
        } else {
            checkpoint.note(plan.root(), value);
        }
        return checkpoint;
    }

    private void note(Node node, Object value) {
        Contents contents = Contents.of(node, value);
        if (contents != null
                && (contents.plan() == null || contents.plan().binding.isMutable())) {
            snapshots.add(new Snapshot(value, contents));
        }
    }

    /** Notes the state that was written. {@code stored} is how a document then takes its stored form to be. */
    public void seal(@Nullable BsonDocument stored) {
        if (unsealed != null) {
            Consumer<Boolean> baseline = unsealed.apply(stored);
            noteEdits();
            switches.add(baseline);
        }
    }

    /** Takes back what the hooks changed, for a save that failed before it came to a write. */
    public void abandonUnlessSealed() {
        if (unsealed != null) {
            noteEdits();
            setStored(false);
        }
    }

    /** Makes the value show the write as stored, or as not stored. Edits made since are kept either way. */
    public void setStored(boolean stored) {
        for (Consumer<Boolean> each : switches) {
            each.accept(stored);
        }
    }

    private void noteEdits() {
        unsealed = null;
        // Members come before the set that holds them, which must be filled anew once their hash codes have changed.
        Collections.reverse(snapshots);
        for (Snapshot snapshot : snapshots) {
            Contents before = snapshot.contents();
            Contents after = requireNonNull(Contents.of(before.node(), snapshot.holder()));
            if (!areSame(before, after) || (!switches.isEmpty() && snapshot.holder() instanceof Set)) {
                // The note on an object's unsettled write holds the switches, and must not keep the object alive.
                WeakReference<Object> holder = new WeakReference<>(snapshot.holder());
                switches.add(saved -> replace(holder.get(), saved ? before : after, saved ? after : before));
            }
        }
        snapshots.clear();
    }

    private static void replace(@Nullable Object holder, Contents from, Contents to) {
        Contents now = Contents.of(from.node(), holder);
        if (holder == null || now == null) {
            return;
        }
        if (now.plan() == null && areSame(now, from)) {
            to.refill(holder);
        }
        for (int slot = 0; now.plan() != null && slot < now.values().size(); slot++) {
            Object old = from.values().get(slot);
            if (!isSame(old, to.values().get(slot)) && isSame(old, now.values().get(slot))) {
                now.plan().binding.with(holder, slot, to.values().get(slot));
            }
        }
    }

    private static boolean areSame(Contents some, Contents others) {
        boolean same =
                some.values().size() == others.values().size() && some.keys().equals(others.keys());
        for (int i = 0; same && i < some.values().size(); i++) {
            same = isSame(some.values().get(i), others.values().get(i));
        }
        return same;
    }

    /** A primitive is boxed anew each time that it is read. */
    private static boolean isSame(@Nullable Object a, @Nullable Object b) {
        return a == b || ((a instanceof Number || a instanceof Character || a instanceof Boolean) && a.equals(b));
    }

    /** Returns the object to go on with after a hook returned {@code result}: the caller's own with that content, if it is mutable. */
    public static Object reunited(Plan base, Object given, Object result) {
        Plan plan = base.planOf(given);
        if (given == result || !plan.binding.isMutable() || given.getClass() != result.getClass()) {
            return result;
        }
        for (int slot = 0; slot < plan.nodes.length; slot++) {
            plan.binding.with(given, slot, plan.valueAt(result, slot));
        }
        return given;
    }
}
