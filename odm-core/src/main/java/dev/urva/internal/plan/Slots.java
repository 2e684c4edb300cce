package dev.urva.internal.plan;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An object as an array of values: a document, or what could not be made into its class. */
public class Slots {
    public final Plan plan;
    public final @Nullable Object[] values;

    public Slots(Plan plan, @Nullable Object[] values) {
        this.plan = plan;
        this.values = values;
    }

    /** Whether a value is a nested path with nothing in it, which counts as absent. */
    public static boolean isVacant(@Nullable Object value) {
        return value instanceof Slots slots && slots.plan.spec.nested && slots.holdsNothing();
    }

    private boolean holdsNothing() {
        for (Object child : values) {
            if (!(Miscast.accepted(child) instanceof NoValue) && !isVacant(child)) {
                return false;
            }
        }
        Map<String, @Nullable Object> unknown = plan.binding.unknownFields(this);
        return unknown == null || unknown.isEmpty();
    }
}
