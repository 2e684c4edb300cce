package dev.urva.mongo.internal.preview;

import dev.urva.internal.scalar.Bsons;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonNull;
import org.bson.BsonString;
import org.bson.BsonValue;

/**
 * Builds aggregation expressions that cannot fail, whatever is stored. They keep to what mongo-java-server knows too, which has
 * neither {@code $type} nor {@code $let}, and evaluates nothing inside an array literal.
 */
public final class Expressions {
    public static final BsonString THIS = new BsonString("$$this");

    private Expressions() {}

    public static BsonValue when(BsonValue condition, BsonValue then, BsonValue otherwise) {
        return Bsons.call("$cond", condition, then, otherwise);
    }

    public static BsonValue orElse(BsonValue value, BsonValue fallback) {
        return Bsons.call("$ifNull", value, fallback);
    }

    /** The value if it is a number, and otherwise zero. Numbers lie between null and text in BSON's order. */
    static BsonValue number(BsonValue value) {
        BsonValue present = orElse(value, BsonNull.VALUE);
        return when(
                Bsons.call(
                        "$and",
                        Bsons.call("$gt", present, BsonNull.VALUE),
                        Bsons.call("$lt", present, new BsonString(""))),
                value,
                new BsonInt32(0));
    }

    /** The value if it is an array, and otherwise an empty one. */
    public static BsonValue elements(BsonValue value) {
        return when(Bsons.call("$isArray", value), value, new BsonArray());
    }

    /** An array of one value. */
    public static BsonValue single(BsonValue value) {
        return new BsonDocument(
                "$map",
                new BsonDocument("input", Bsons.literal(Bsons.array(BsonNull.VALUE)))
                        .append("as", new BsonString("unused"))
                        .append("in", value));
    }

    /** A variable for one depth of a path. The embedded server lets no variable hide another. */
    public static BsonString variable(int depth) {
        return new BsonString("$$at" + depth);
    }

    /** What an expression on a variable makes of each element. */
    public static BsonValue map(BsonValue array, BsonString variable, BsonValue each) {
        return new BsonDocument(
                "$map",
                new BsonDocument("input", array)
                        .append("as", new BsonString(variable.getValue().substring(2)))
                        .append("in", each));
    }

    /** What an expression on a variable makes of one value. An absent one counts as null. */
    public static BsonValue with(BsonValue value, BsonString variable, BsonValue expression) {
        return Bsons.call(
                "$arrayElemAt", map(single(orElse(value, BsonNull.VALUE)), variable, expression), new BsonInt32(0));
    }

    /** What an expression on {@code $$value} and {@link #THIS} makes of a first value and each element in turn. */
    static BsonValue reduce(BsonValue array, BsonValue first, BsonValue step) {
        return new BsonDocument(
                "$reduce",
                new BsonDocument("input", array).append("initialValue", first).append("in", step));
    }

    public static BsonValue size(BsonValue array) {
        return new BsonDocument("$size", array);
    }

    /** The elements for which a condition on {@link #THIS} does not hold. */
    public static BsonValue without(BsonValue array, BsonValue condition) {
        return new BsonDocument(
                "$filter", new BsonDocument("input", array).append("cond", Bsons.call("$not", condition)));
    }
}
