package dev.urva.mongo.internal.guard;

import dev.urva.internal.plan.Plan;
import dev.urva.mongo.internal.write.Effect;
import dev.urva.schema.PathType;
import dev.urva.schema.Schema;
import org.bson.BsonDocument;

/** Makes the inputs of the guards from a schema and from JSON. */
final class Plans {
    private Plans() {}

    static Plan of(Schema.Builder schema) {
        return ((Plan.Source) schema.build()).plan();
    }

    /** Returns the path {@code x} of a schema that has no other. */
    static UpdatePath pathOf(PathType<?, ?> type) {
        return UpdatePath.of(of(Schema.builder().path("x", type)), "x");
    }

    static Effect effect(String operator, String operand) {
        return new Effect(
                operator, "x", BsonDocument.parse("{x: " + operand + "}").get("x"));
    }
}
