package dev.urva.internal.plan;

import org.jspecify.annotations.Nullable;

/** An object as an array of values: a document, or what could not be made into its class. */
public class Slots {
    public final Plan plan;
    public final @Nullable Object[] values;

    public Slots(Plan plan, @Nullable Object[] values) {
        this.plan = plan;
        this.values = values;
    }
}
