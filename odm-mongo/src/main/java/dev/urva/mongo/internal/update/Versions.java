package dev.urva.mongo.internal.update;

import static java.util.Objects.requireNonNull;

import dev.urva.error.StrictModeException;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.mongo.internal.filter.FixedValues;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonNumber;
import org.bson.BsonValue;

/** Keeps a version that guards against stale saves from standing still or going back. */
final class Versions {
    private Versions() {}

    static boolean isVersion(Plan plan, String path) {
        return plan.spec.optimisticConcurrency && Paths.isWithin(path, requireNonNull(plan.spec.versionKey));
    }

    /** Throws unless an operator is certain to raise the version. */
    static void requireRising(String operator, String path, BsonValue operand, BsonDocument filter) {
        BsonValue from = operator.equals("$inc")
                ? new BsonInt32(0)
                : operator.equals("$set") || operator.equals("$max")
                        ? FixedValues.of(filter).get(path)
                        : null;
        if (!(from instanceof BsonNumber low
                && operand instanceof BsonNumber high
                && high.longValue() > low.longValue())) {
            throw refusal(path);
        }
    }

    static StrictModeException refusal(String path) {
        return new StrictModeException(
                path, "is the version, which every write raises by itself and none may set back");
    }
}
