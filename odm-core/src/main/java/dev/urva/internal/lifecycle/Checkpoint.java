package dev.urva.internal.lifecycle;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.walk.Contents;
import dev.urva.internal.walk.Values;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.bson.BsonDocument;
import org.jspecify.annotations.Nullable;

/**
 * The state of a document or mapped object around one write, so that the write can be taken as done, and taken back again if
 * its transaction aborts. What hooks and timestamps changed is taken back too, so that a second attempt does not hash a
 * password twice.
 */
public final class Checkpoint {
    /** The slots of a document or object, or without a plan the members of a collection. */
    private record Snapshot(@Nullable Plan plan, Object holder, List<@Nullable Object> contents) {
        static Snapshot of(@Nullable Plan plan, Object holder) {
            return new Snapshot(plan, holder, Arrays.asList(contentsOf(plan, holder)));
        }
    }

    /** The checkpoint of a value that nothing can change, of which a batch may have thousands. */
    private static final Checkpoint CONSTANT = new Checkpoint(null);

    private final List<Snapshot> snapshots = new ArrayList<>(1);
    private final List<Consumer<Boolean>> switches = new ArrayList<>(1);
    private @Nullable Snapshot unsealed;

    private Checkpoint(@Nullable Snapshot whole) {
        unsealed = whole;
    }

    /** Notes the values before any hook runs. */
    public static Checkpoint of(Plan base, Object value) {
        Plan plan = base.planOf(value);
        boolean reachesInside = !plan.spec.hooks.isEmpty() || plan.summary().hasLiveChildren;
        if (!reachesInside && !plan.binding.isMutable()) {
            return CONSTANT;
        }
        Checkpoint checkpoint = new Checkpoint(new Snapshot(plan, value, List.of()));
        if (reachesInside) {
            Values.forEach(plan.root(), value, checkpoint::note);
        } else {
            checkpoint.note(plan.root(), value);
        }
        return checkpoint;
    }

    private void note(Node node, Object value) {
        if (node instanceof ObjectNode object) {
            Plan plan = object.plan().planOf(value);
            if (plan.binding.isMutable()) {
                snapshots.add(Snapshot.of(plan, value));
            }
        } else if (node instanceof ArrayNode || node instanceof MapNode) {
            snapshots.add(Snapshot.of(null, value));
        }
    }

    private static @Nullable Object[] contentsOf(@Nullable Plan plan, Object holder) {
        if (plan == null) {
            return Contents.of(holder);
        }
        @Nullable Object[] values = plan.blankValues();
        Arrays.setAll(values, slot -> plan.valueAt(holder, slot));
        return values;
    }

    /** Notes the state that was written. {@code stored} is how a document then takes its stored form to be. */
    public void seal(@Nullable BsonDocument stored) {
        Snapshot whole = unsealed;
        if (whole != null) {
            noteEdits();
            switches.add(requireNonNull(whole.plan()).binding.baselineSwitch(whole.holder(), stored));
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
            List<@Nullable Object> before = snapshot.contents();
            List<@Nullable Object> after = Arrays.asList(contentsOf(snapshot.plan(), snapshot.holder()));
            if (!areSame(before, after) || (!switches.isEmpty() && snapshot.holder() instanceof Set)) {
                switches.add(edit(snapshot.plan(), new WeakReference<>(snapshot.holder()), before, after));
            }
        }
        snapshots.clear();
    }

    /** The reference is weak because the note on an object's unsettled write holds this, and must not keep the object alive. */
    private static Consumer<Boolean> edit(
            @Nullable Plan plan,
            WeakReference<Object> reference,
            List<@Nullable Object> before,
            List<@Nullable Object> after) {
        return saved -> {
            Object holder = reference.get();
            if (holder != null) {
                replace(plan, holder, saved ? before : after, saved ? after : before);
            }
        };
    }

    private static void replace(
            @Nullable Plan plan, Object holder, List<@Nullable Object> from, List<@Nullable Object> to) {
        if (plan == null) {
            if (areSame(Arrays.asList(Contents.of(holder)), from)) {
                Contents.refill(holder, to.toArray());
            }
            return;
        }
        for (int slot = 0; slot < from.size(); slot++) {
            Object value = to.get(slot);
            if (isSame(from.get(slot), value) || !isSame(plan.valueAt(holder, slot), from.get(slot))) {
                continue;
            }
            plan.binding.with(holder, slot, value);
        }
    }

    private static boolean areSame(List<@Nullable Object> some, List<@Nullable Object> others) {
        boolean same = some.size() == others.size();
        for (int i = 0; same && i < some.size(); i++) {
            same = isSame(some.get(i), others.get(i));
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
