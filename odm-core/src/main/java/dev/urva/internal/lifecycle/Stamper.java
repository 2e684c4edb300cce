package dev.urva.internal.lifecycle;

import static java.util.Objects.requireNonNull;

import dev.urva.document.Doc;
import dev.urva.internal.cast.Caster;
import dev.urva.internal.cast.Inputs;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.validate.Validation;
import dev.urva.internal.walk.Contents;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Sets what Urva itself keeps in a value: its id and version, and the timestamps of one write. */
public record Stamper(Supplier<Instant> now, Mode mode) {
    /** Which timestamps a write sets. */
    public enum Mode {
        ALL,
        /** Only those that a new value lacks, as in an import. */
        MISSING,
        NONE
    }

    public boolean isOn() {
        return mode != Mode.NONE;
    }

    public Stamper keepingGiven() {
        return mode == Mode.ALL ? new Stamper(now, Mode.MISSING) : this;
    }

    /** Whether a new value gets its time of change, given whether it has one. */
    public boolean stampsChange(boolean isGiven) {
        return mode == Mode.ALL || (mode == Mode.MISSING && !isGiven);
    }

    /** Sets the timestamps of each new or changed document in a value, inner ones first. */
    public void onDocuments(Node node, @Nullable Object value) {
        if (!isOn()) {
            return;
        }
        if (node instanceof ObjectNode object
                && value instanceof Doc doc
                && !object.plan().planOf(doc).summary().hasLiveChildren) {
            stamp(object.plan().planOf(doc), doc);
            return;
        }
        Deque<Runnable> innerFirst = new ArrayDeque<>();
        Contents.forEach(node, value, (inner, each) -> {
            if (inner instanceof ObjectNode object && each instanceof Doc doc) {
                innerFirst.push(() -> stamp(object.plan().planOf(doc), doc));
            }
        });
        innerFirst.forEach(Runnable::run);
    }

    private void stamp(Plan plan, Doc doc) {
        Blueprint spec = plan.spec;
        if (spec.createdAt != null && doc.isNew() && plan.valueOf(doc, spec.createdAt) == null) {
            with(plan, doc, spec.createdAt, now.get());
        }
        if (spec.updatedAt != null
                && (doc.isNew() ? stampsChange(plan.valueOf(doc, spec.updatedAt) != null) : doc.isModified())) {
            with(plan, doc, spec.updatedAt, now.get());
        }
    }

    /** Casts input into a top-level path, past its immutability: in place if the value is mutable, and otherwise in a copy. */
    public static Object with(Plan base, Object holder, String name, @Nullable Object input) {
        Plan plan = base.planOf(holder);
        int slot = plan.slotOf(name);
        if (slot < 0) {
            throw Inputs.unknownPath(name);
        }
        Node node = plan.nodes[slot];
        Object value = Caster.cast(node, fitting(node, input), 1);
        if (value instanceof Miscast) {
            Validation.castErrors(name, node, value, node.declared.sensitive).throwIfInvalid();
        }
        return plan.binding.with(holder, slot, value);
    }

    /** Returns a new object as a save would validate it: a copy with its id, version and times, if a rule can see those. */
    static Object asSaved(Plan base, Object value) {
        Plan plan = base.planOf(value);
        Map<Integer, @Nullable Object> stamps = null;
        for (int slot : plan.summary().checkedStamps) {
            Node node = plan.nodes[slot];
            Object held = plan.valueAt(value, slot);
            boolean isUnset = held == NoValue.ABSENT
                    || (held instanceof Number number && node.declared.primitive && number.longValue() == 0);
            Object stamp = isUnset ? requireNonNull(node.declared.stamp).get() : null;
            if (stamp != null) {
                stamps = stamps != null ? stamps : new HashMap<>();
                stamps.put(slot, Caster.cast(node, fitting(node, stamp), 1));
            }
        }
        return stamps == null ? value : plan.binding.copy(plan, value, stamps);
    }

    /** A path that holds numbers takes a time as epoch milliseconds. */
    public static @Nullable Object fitting(Node node, @Nullable Object stamp) {
        return stamp instanceof Instant time
                        && node instanceof ScalarNode scalar
                        && scalar.isNumeric()
                        && Number.class.isAssignableFrom(node.valueType())
                ? (Object) time.toEpochMilli()
                : stamp;
    }
}
