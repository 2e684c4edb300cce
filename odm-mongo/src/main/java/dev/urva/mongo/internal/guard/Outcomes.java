package dev.urva.mongo.internal.guard;

import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.write.Effect;
import java.util.Set;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonNumber;
import org.bson.BsonString;
import org.bson.BsonValue;

/** Says an update operator as an aggregation expression, so that the server can show its outcome without writing it. */
final class Outcomes {
    /** More elements than any array has. */
    private static final BsonInt32 ALL = new BsonInt32(Limits.DOCUMENT_BYTES);

    /** The operators that {@link #of} or {@link Preview} can say. */
    static final Set<String> OPERATORS =
            Set.of("$inc", "$mul", "$min", "$max", "$currentDate", "$push", "$addToSet", "$pop", "$pull", "$pullAll");

    private Outcomes() {}

    /** Returns the expression for an operator that depends on the {@code stored} value, if that is of a type which it takes. */
    static BsonValue of(Effect effect, BsonValue stored) {
        BsonValue operand = Bsons.literal(effect.operand());
        BsonValue elements = Expressions.elements(stored);
        return switch (effect.operator()) {
            case "$inc" -> arithmetic("$add", stored, operand);
            case "$mul" -> arithmetic("$multiply", stored, operand);
            case "$min" -> Expressions.when(Bsons.call("$lt", operand, stored), operand, stored);
            case "$max" -> Expressions.when(Bsons.call("$gt", operand, stored), operand, stored);
            case "$push" -> pushed(elements, effect);
            case "$addToSet" -> withAdded(elements, effect.added());
            case "$pop" ->
                effect.operand().asNumber().doubleValue() < 0
                        ? Bsons.call("$slice", elements, new BsonInt32(1), ALL)
                        : Bsons.call("$slice", elements, fromEnd(elements, -1));
            case "$currentDate" -> new BsonString("$$NOW");
            default -> Pulls.certainSurvivors(elements, effect, MixedNode.PLAIN);
        };
    }

    private static BsonValue arithmetic(String operator, BsonValue stored, BsonValue operand) {
        return Bsons.call(operator, Expressions.when(Expressions.isNumber(stored), stored, new BsonInt32(0)), operand);
    }

    private static BsonValue pushed(BsonValue elements, Effect effect) {
        BsonValue added = Bsons.literal(effect.added());
        BsonValue all = Bsons.call("$concatArrays", elements, added);
        if (effect.modifier("$position") instanceof BsonNumber position) {
            BsonValue index = position.intValue() < 0 ? fromEnd(elements, position.intValue()) : position;
            all = Bsons.call(
                    "$concatArrays",
                    Bsons.call("$slice", elements, index),
                    added,
                    Bsons.call("$slice", elements, index, ALL));
        }
        BsonValue order = effect.modifier("$sort");
        if (order != null) {
            all = new BsonDocument("$sortArray", new BsonDocument("input", all).append("sortBy", order));
        }
        BsonValue slice = effect.modifier("$slice");
        return slice == null ? all : Bsons.call("$slice", all, slice);
    }

    private static BsonValue fromEnd(BsonValue elements, int offset) {
        return Bsons.call(
                "$max", new BsonInt32(0), Bsons.call("$add", Expressions.size(elements), new BsonInt32(offset)));
    }

    static BsonValue withAdded(BsonValue elements, BsonArray added) {
        BsonString all = new BsonString("$$value");
        BsonString next = new BsonString("$$this");
        BsonValue step = Expressions.when(
                Bsons.call("$in", next, all), all, Bsons.call("$concatArrays", all, Expressions.single(next)));
        return new BsonDocument(
                "$reduce",
                new BsonDocument("input", Bsons.literal(added))
                        .append("initialValue", elements)
                        .append("in", step));
    }
}
