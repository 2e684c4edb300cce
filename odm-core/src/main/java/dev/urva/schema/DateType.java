package dev.urva.schema;

import java.time.Instant;

/** A path that holds an instant, to the millisecond. */
public final class DateType extends PathType<Instant, DateType> {
    DateType(PathSpec spec) {
        super(spec, DateType::new);
    }

    /**
     * Sets the earliest instant. The message may use {@code {MIN}}.
     *
     * @param limit the earliest instant
     * @return the new declaration
     */
    public DateType min(Instant limit) {
        String message = "Path `{PATH}` ({VALUE}) is before minimum allowed value ({MIN}).";
        return rule(
                "min",
                (value, self) -> !(value instanceof Instant time && time.isBefore(limit)),
                message,
                "MIN",
                limit);
    }

    /**
     * Sets the latest instant. The message may use {@code {MAX}}.
     *
     * @param limit the latest instant
     * @return the new declaration
     */
    public DateType max(Instant limit) {
        String message = "Path `{PATH}` ({VALUE}) is after maximum allowed value ({MAX}).";
        return rule(
                "max", (value, self) -> !(value instanceof Instant time && time.isAfter(limit)), message, "MAX", limit);
    }
}
