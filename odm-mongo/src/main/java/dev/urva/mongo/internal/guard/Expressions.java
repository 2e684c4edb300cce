package dev.urva.mongo.internal.guard;

import dev.urva.internal.scalar.Bsons;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonNull;
import org.bson.BsonString;
import org.bson.BsonValue;

/** Builds aggregation expressions that cannot fail, whatever is stored. They keep to what mongo-java-server knows too, which has
 * neither {@code $type} nor {@code $let}, and evaluates nothing inside an array literal. */
final class Expressions {
    private Expressions() {}

    static BsonValue when(BsonValue condition, BsonValue then, BsonValue otherwise) {
        return Bsons.call("$cond", condition, then, otherwise);
    }

    /** Types are told by their place in BSON's order. */
    private static BsonValue liesBetween(BsonValue value, String comparison, BsonValue low, BsonValue high) {
        BsonValue present = orElse(value, BsonNull.VALUE);
        return Bsons.call(
                "$and",
                Bsons.call(comparison, present, Bsons.literal(low)),
                Bsons.call("$lt", present, Bsons.literal(high)));
    }

    static BsonValue isNumber(BsonValue value) {
        return liesBetween(value, "$gt", BsonNull.VALUE, new BsonString(""));
    }

    /** Whether it is absent or null. */
    static BsonValue isLacking(BsonValue value) {
        return Bsons.call("$eq", orElse(value, BsonNull.VALUE), BsonNull.VALUE);
    }

    static BsonValue orElse(BsonValue value, BsonValue fallback) {
        return Bsons.call("$ifNull", value, fallback);
    }

    /** The value if it is an array, and otherwise an empty one. */
    static BsonValue elements(BsonValue value) {
        return when(Bsons.call("$isArray", value), value, new BsonArray());
    }

    /** An array of one value. */
    static BsonValue single(BsonValue value) {
        return new BsonDocument(
                "$map",
                new BsonDocument("input", Bsons.literal(Bsons.array(BsonNull.VALUE)))
                        .append("as", new BsonString("unused"))
                        .append("in", value));
    }

    /** What an expression on {@code $$this} makes of each element. */
    static BsonValue map(BsonValue array, BsonValue each) {
        return new BsonDocument("$map", new BsonDocument("input", array).append("in", each));
    }

    /** A field of a computed value; null if it is absent. */
    static BsonValue field(BsonValue holder, String name) {
        return Bsons.call("$arrayElemAt", map(single(holder), new BsonString("$$this." + name)), new BsonInt32(0));
    }

    static BsonValue size(BsonValue array) {
        return new BsonDocument("$size", array);
    }

    static BsonValue entryCount(BsonValue value) {
        BsonValue isObject = liesBetween(value, "$gte", new BsonDocument(), new BsonArray());
        return size(new BsonDocument("$objectToArray", when(isObject, value, Bsons.literal(new BsonDocument()))));
    }

    /** The elements for which a condition on {@code $$this} holds. */
    static BsonValue filter(BsonValue array, BsonValue condition) {
        return new BsonDocument("$filter", new BsonDocument("input", array).append("cond", condition));
    }

    static BsonValue not(BsonValue condition) {
        return Bsons.call("$not", condition);
    }
}
