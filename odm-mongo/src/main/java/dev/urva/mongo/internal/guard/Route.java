package dev.urva.mongo.internal.guard;

import java.util.function.Supplier;
import org.bson.BsonBoolean;
import org.bson.BsonValue;

/**
 * How a write is kept valid.
 *
 * @param guard for {@link Way#GUARDS}, an expression that holds for a stored document only if the update leaves it valid
 */
public record Route(Way way, Supplier<String> reason, BsonValue guard) {
    public enum Way {
        VALUES,
        GUARDS,
        PREVIEW
    }

    /** For a write that needs no more than the checks that it has had. */
    public static final Route DIRECT =
            new Route(Way.VALUES, () -> "the values that it gives settle the rules", BsonBoolean.TRUE);

    public static Route preview(String reason) {
        return new Route(Way.PREVIEW, () -> reason, BsonBoolean.FALSE);
    }
}
