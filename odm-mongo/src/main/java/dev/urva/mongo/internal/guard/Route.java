package dev.urva.mongo.internal.guard;

import java.util.function.Supplier;
import org.bson.BsonBoolean;
import org.bson.BsonValue;

/**
 * How a write is kept valid.
 *
 * @param guard for {@link Way#GUARDS}, an expression that holds for a stored document only if the update leaves it valid
 * @param failure holds for a stored document on which the operators fail by themselves, though a preview may find a way; false if
 *     there is none
 */
public record Route(Way way, Supplier<String> reason, BsonValue guard, BsonValue failure) {
    public enum Way {
        VALUES,
        GUARDS,
        PREVIEW
    }

    /** For a write that needs no more than the checks that it has had. */
    public static final Route DIRECT =
            new Route(Way.VALUES, () -> "the values that it gives settle the rules", BsonBoolean.TRUE);

    public Route(Way way, Supplier<String> reason, BsonValue guard) {
        this(way, reason, guard, BsonBoolean.FALSE);
    }

    public boolean mayFail() {
        return !failure.equals(BsonBoolean.FALSE);
    }

    public static Route preview(String reason) {
        return new Route(Way.PREVIEW, () -> reason, BsonBoolean.FALSE);
    }
}
