package dev.urva.mongo.internal.preview;

import dev.urva.internal.plan.Limits;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.write.Effect;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonNumber;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Says an update operator as an aggregation expression, so that the server can work out its outcome without writing it. */
public final class Outcomes {
    /** More elements than any array has. */
    private static final BsonInt32 ALL = new BsonInt32(Limits.DOCUMENT_BYTES);

    private Outcomes() {}

    /** Returns what an operator makes of a {@code stored} value of a type that it takes; null if no expression says that. */
    public static @Nullable BsonValue of(Effect effect, BsonValue stored) {
        BsonValue operand = Bsons.literal(effect.operand());
        BsonValue elements = Expressions.elements(stored);
        return switch (effect.operator()) {
            case "$inc" -> Bsons.call("$add", Expressions.orElse(stored, new BsonInt32(0)), effect.operand());
            case "$mul" -> Bsons.call("$multiply", Expressions.orElse(stored, new BsonInt32(0)), effect.operand());
            case "$min" -> Expressions.when(Bsons.call("$lt", operand, stored), operand, stored);
            case "$max" -> Expressions.when(Bsons.call("$gt", operand, stored), operand, stored);
            case "$push" -> pushed(elements, effect);
            case "$addToSet" -> withAdded(elements, effect.added());
            case "$pop" ->
                effect.operand().asNumber().doubleValue() < 0
                        ? Bsons.call("$slice", elements, new BsonInt32(1), ALL)
                        : Bsons.call("$slice", elements, fromEnd(elements, -1));
            case "$pullAll" -> Expressions.without(elements, Bsons.call("$in", Expressions.THIS, operand));
            case "$pull" ->
                effect.pullsByCondition()
                        ? null
                        : Expressions.without(
                                elements,
                                Bsons.call("$in", Expressions.THIS, Bsons.literal(Bsons.array(effect.operand()))));
            default -> null;
        };
    }

    private static BsonValue pushed(BsonValue elements, Effect effect) {
        BsonValue added = Bsons.literal(effect.added());
        BsonValue all = Bsons.call("$concatArrays", elements, added);
        if (effect.modifier("$position") instanceof BsonNumber position) {
            BsonValue index = position.doubleValue() < 0
                    ? fromEnd(elements, countOf(position).getValue())
                    : countOf(position);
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
        return effect.modifier("$slice") instanceof BsonNumber slice ? Bsons.call("$slice", all, countOf(slice)) : all;
    }

    /** An update takes counts of 64 bits, and an expression only those of 32. */
    private static BsonInt32 countOf(BsonNumber count) {
        return new BsonInt32((int) Math.max(-ALL.getValue(), Math.min(ALL.getValue(), count.doubleValue())));
    }

    private static BsonValue fromEnd(BsonValue elements, int offset) {
        return Bsons.call(
                "$max", new BsonInt32(0), Bsons.call("$add", Expressions.size(elements), new BsonInt32(offset)));
    }

    private static BsonValue withAdded(BsonValue elements, BsonArray added) {
        BsonString all = new BsonString("$$value");
        BsonValue step = Expressions.when(
                Bsons.call("$in", Expressions.THIS, all),
                all,
                Bsons.call("$concatArrays", all, Expressions.single(Expressions.THIS)));
        return Expressions.reduce(Bsons.literal(added), elements, step);
    }
}
