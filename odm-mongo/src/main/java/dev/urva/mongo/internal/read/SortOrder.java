package dev.urva.mongo.internal.read;

import dev.urva.internal.scalar.Bsons;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.bson.BsonDocument;
import org.bson.BsonDouble;
import org.bson.BsonInt32;
import org.bson.BsonMaxKey;
import org.bson.BsonMinKey;
import org.bson.BsonNull;
import org.bson.BsonNumber;
import org.bson.BsonString;
import org.bson.BsonType;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * The server's sort order as query conditions, in which {@code $gt} and {@code $lt} never cross from one type to another. They rule
 * out what has been passed, and so let through whatever has no place in the order, to be seen and refused. The server can also read
 * them from an index in order, which it cannot with a list of all that is to come.
 */
final class SortOrder {
    /** The types that sort together, in order. An array sorts by an element; patterns and the deprecated types compare with nothing. */
    private static final List<List<BsonType>> RANKS = List.of(
            List.of(BsonType.MIN_KEY),
            List.of(BsonType.NULL),
            List.of(BsonType.DOUBLE, BsonType.INT32, BsonType.INT64, BsonType.DECIMAL128),
            List.of(BsonType.STRING),
            List.of(BsonType.DOCUMENT),
            List.of(BsonType.BINARY),
            List.of(BsonType.OBJECT_ID),
            List.of(BsonType.BOOLEAN),
            List.of(BsonType.DATE_TIME),
            List.of(BsonType.TIMESTAMP),
            List.of(BsonType.MAX_KEY));

    private static final BsonDouble NAN = new BsonDouble(Double.NaN);

    private SortOrder() {}

    /** Whether a query can ask for what lies beyond this value. */
    static boolean isComparable(BsonValue value) {
        return rankOf(value) >= 0;
    }

    private static int rankOf(BsonValue value) {
        return IntStream.range(0, RANKS.size())
                .filter(i -> RANKS.get(i).contains(value.getBsonType()))
                .findFirst()
                .orElse(-1);
    }

    /** Returns the filter for the rows whose value at the path comes after this one; null if none can. */
    static @Nullable BsonDocument beyond(String path, BsonValue value, boolean ascending) {
        if (value instanceof BsonMinKey || value instanceof BsonMaxKey) {
            boolean isFirst = ascending == (value instanceof BsonMinKey);
            // In an index, the server may take a bound that leaves these out for one that lets them in.
            return isFirst ? new BsonDocument("$expr", Bsons.call("$ne", new BsonString("$" + path), value)) : null;
        }
        int rank = rankOf(value);
        // NaN sorts before all other numbers, yet compares with none.
        boolean isNaN = value instanceof BsonNumber number && Double.isNaN(number.doubleValue());
        List<BsonDocument> conditions = new ArrayList<>();
        if (!value.isNull()) {
            conditions.add(not(ascending ? "$lte" : "$gte", value));
        }
        if (ascending || value.isNull()) {
            conditions.add(new BsonDocument("$ne", BsonNull.VALUE));
        }
        if (ascending && !value.isNull()) {
            conditions.add(new BsonDocument("$ne", NAN));
        }
        List<BsonType> passed = (ascending
                        ? RANKS.subList(0, rank)
                        : RANKS.subList(isNaN ? rank : rank + 1, RANKS.size()))
                .stream()
                        .flatMap(List::stream)
                        .filter(type -> type != BsonType.NULL)
                        .toList();
        conditions.add(not("$type", Bsons.map(passed, type -> new BsonInt32((byte) type.getValue()))));
        return new BsonDocument("$and", Bsons.map(conditions, condition -> new BsonDocument(path, condition)));
    }

    private static BsonDocument not(String operator, BsonValue operand) {
        return new BsonDocument("$not", new BsonDocument(operator, operand));
    }
}
