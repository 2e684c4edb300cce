package dev.urva.benchmarks;

import java.util.List;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonString;

/**
 * The fields of a pipeline's {@code $set} that a careful team would write to keep the rules of {@link Order}. Each fails its command
 * unless the stored value has the right type and the outcome is valid.
 */
final class GuardByHand {
    /** The name of a type is no number, so this fails with {@link #FAILED}. */
    private static final String FAIL = "{$toInt: {$type: '$_id'}}";

    static final int FAILED = 241;

    private GuardByHand() {}

    /** The upper bound is there since {@code $add} goes on in doubles, where {@code $inc} refuses an overflow. */
    static BsonDocument incTotal(long amount) {
        String sum = "{$add: [{$ifNull: ['$totalCents', 0]}, {$numberLong: '" + amount + "'}]}";
        return BsonDocument.parse("""
                {totalCents: {$cond: [
                  {$and: [{$in: [{$type: '$totalCents'}, ['int', 'long', 'missing']]},
                          {$gte: [%1$s, 0]},
                          {$lte: [%1$s, 9223372036854775807]}]},
                  %1$s,
                  %2$s]}}""".formatted(sum, FAIL));
    }

    static BsonDocument pushTag(String tag) {
        return BsonDocument.parse("""
                {tags: {$cond: [
                  {$and: [{$in: [{$type: '$tags'}, ['array', 'missing']]},
                          {$lt: [{$size: {$ifNull: ['$tags', []]}}, 10]}]},
                  {$concatArrays: [{$ifNull: ['$tags', []]}, {$literal: ['%s']}]},
                  %s]}}""".formatted(tag, FAIL));
    }

    /** Adds what stands for {@code $setOnInsert} in a pipeline. */
    static BsonDocument withDefaults(BsonDocument fields, BsonDocument onInsert) {
        BsonDocument all = fields.clone();
        onInsert.forEach((name, value) -> all.put(
                name,
                new BsonDocument(
                        "$ifNull",
                        new BsonArray(List.of(new BsonString("$" + name), new BsonDocument("$literal", value))))));
        return all;
    }
}
