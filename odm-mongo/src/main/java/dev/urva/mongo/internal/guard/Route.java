package dev.urva.mongo.internal.guard;

import static java.util.Objects.requireNonNull;

import dev.urva.error.ValidationException;
import java.util.function.Supplier;
import org.bson.BsonDocument;
import org.jspecify.annotations.Nullable;

/**
 * How a write is kept valid.
 *
 * @param guards for {@link Way#GUARDS}, what to add to the filter
 * @param preview for {@link Way#GUARDS}, what decides after a miss
 * @param faults what is wrong with the given values, where only the outcome can tell whether they would be stored
 */
public record Route(
        Way way,
        Supplier<String> reason,
        BsonDocument guards,
        @Nullable Preview preview,
        @Nullable ValidationException faults) {
    public enum Way {
        VALUES,
        GUARDS,
        TRANSACTION
    }

    /** For a write that needs no more than the checks that it has had. */
    public static final Route DIRECT =
            new Route(Way.VALUES, () -> "the values that it gives settle the rules", Conditions.ALWAYS, null, null);

    public static Route transaction(String reason) {
        return new Route(Way.TRANSACTION, () -> reason, Conditions.ALWAYS, null, null);
    }

    /** Whether there is no telling without a preview. */
    public boolean previewsFirst() {
        return guards.equals(Conditions.NEVER);
    }

    /** The guards, widened to let through a document whose preview was found good. */
    public BsonDocument guardsAdmitting(Preview.Shown shown) {
        return Conditions.or(guards, requireNonNull(preview).unchanged(shown.before()));
    }
}
