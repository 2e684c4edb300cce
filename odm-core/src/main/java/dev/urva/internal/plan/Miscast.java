package dev.urva.internal.plan;

import dev.urva.internal.scalar.Bsons;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * Stands in a slot for a value that did not fit, so that validation can report it and a save can keep it.
 *
 * @param given the value as it came
 * @param reason why it did not fit; null if the faults lie inside {@code partial}
 * @param partial a container that could not be finished, with its own miscasts inside
 * @param stored the stored form, if the value came from the database
 * @param previous what the slot held before, and still shows
 */
public record Miscast(
        @Nullable Object given,
        @Nullable RuntimeException reason,
        @Nullable Object partial,
        @Nullable BsonValue stored,
        @Nullable Object previous) {
    public static Miscast of(@Nullable Object given, RuntimeException reason) {
        return new Miscast(given, reason, null, null, NoValue.ABSENT);
    }

    public static Miscast ofStored(BsonValue stored, RuntimeException reason) {
        return new Miscast(Bsons.plain(stored), reason, null, stored, NoValue.ABSENT);
    }

    public static Miscast ofPartial(Object partial) {
        return new Miscast(null, null, partial, null, NoValue.ABSENT);
    }

    /** Returns what a slot holds after {@code value} was assigned over {@code old}. */
    public static @Nullable Object over(@Nullable Object value, @Nullable Object old) {
        return value instanceof Miscast bad
                ? new Miscast(bad.given, bad.reason, bad.partial, bad.stored, accepted(old))
                : value;
    }

    /** Looks past rejected input, to what would be stored. */
    public static @Nullable Object accepted(@Nullable Object value) {
        return value instanceof Miscast bad && bad.stored == null ? bad.previous : value;
    }

    /** Returns what a reader of the slot sees. */
    public static @Nullable Object visible(@Nullable Object value) {
        Object accepted = accepted(value);
        return accepted instanceof Miscast ? NoValue.ABSENT : accepted;
    }
}
