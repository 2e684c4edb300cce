package dev.urva.internal.lifecycle;

import dev.urva.internal.cast.Caster;
import dev.urva.internal.cast.Inputs;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.validate.Validation;
import java.time.Instant;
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
}
