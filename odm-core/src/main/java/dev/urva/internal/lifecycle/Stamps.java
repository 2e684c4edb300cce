package dev.urva.internal.lifecycle;

import dev.urva.document.Doc;
import dev.urva.internal.cast.Caster;
import dev.urva.internal.cast.Inputs;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.validate.Validation;
import dev.urva.internal.walk.Values;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Sets what Urva itself keeps in a value: its id, version and times. */
public final class Stamps {
    private Stamps() {}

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

    /** A path that holds numbers takes a time as epoch milliseconds. */
    public static @Nullable Object fitting(Node node, @Nullable Object stamp) {
        return stamp instanceof Instant time
                        && node instanceof ScalarNode scalar
                        && scalar.isNumeric()
                        && Number.class.isAssignableFrom(node.valueType())
                ? (Object) time.toEpochMilli()
                : stamp;
    }

    /** Sets the timestamps of each new or changed document in a value, inner ones first. */
    public static void onDocuments(Node node, @Nullable Object value, Supplier<Instant> now) {
        if (node instanceof ObjectNode object
                && value instanceof Doc doc
                && !object.plan().planOf(doc).facts().hasLiveChildren) {
            stamp(object.plan().planOf(doc), doc, now);
            return;
        }
        Deque<Runnable> innerFirst = new ArrayDeque<>();
        Values.forEach(node, value, (inner, each) -> {
            if (inner instanceof ObjectNode object && each instanceof Doc doc) {
                innerFirst.push(() -> stamp(object.plan().planOf(doc), doc, now));
            }
        });
        innerFirst.forEach(Runnable::run);
    }

    private static void stamp(Plan plan, Doc doc, Supplier<Instant> now) {
        Blueprint spec = plan.spec;
        if (spec.updatedAt == null || !(doc.isNew() || doc.isModified())) {
            return;
        }
        if (doc.isNew() && spec.createdAt != null && doc.get(spec.createdAt) == null) {
            with(plan, doc, spec.createdAt, now.get());
        }
        with(plan, doc, spec.updatedAt, now.get());
    }
}
