package dev.urva.mongo.internal.read;

import dev.urva.internal.scalar.Bsons;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.bson.BsonDocument;
import org.bson.BsonDouble;
import org.bson.BsonInt32;
import org.bson.BsonMaxKey;
import org.bson.BsonMinKey;
import org.bson.BsonNumber;
import org.bson.BsonType;
import org.bson.BsonValue;

/** The server's sort order as query conditions, in which {@code $gt} and {@code $lt} never cross from one type to another. */
final class SortOrder {
    /** The types that sort together, in order. Arrays sort by an element, and so have no place of their own. */
    private static final List<List<BsonType>> RANKS = List.of(
            List.of(BsonType.MIN_KEY),
            List.of(BsonType.UNDEFINED),
            List.of(BsonType.NULL),
            List.of(BsonType.DOUBLE, BsonType.INT32, BsonType.INT64, BsonType.DECIMAL128),
            List.of(BsonType.STRING, BsonType.SYMBOL),
            List.of(BsonType.DOCUMENT),
            List.of(BsonType.BINARY),
            List.of(BsonType.OBJECT_ID),
            List.of(BsonType.BOOLEAN),
            List.of(BsonType.DATE_TIME),
            List.of(BsonType.TIMESTAMP),
            List.of(BsonType.REGULAR_EXPRESSION),
            List.of(BsonType.DB_POINTER),
            List.of(BsonType.JAVASCRIPT),
            List.of(BsonType.JAVASCRIPT_WITH_SCOPE),
            List.of(BsonType.MAX_KEY));

    private static final Set<BsonType> UNCOMPARABLE =
            Set.of(BsonType.ARRAY, BsonType.UNDEFINED, BsonType.REGULAR_EXPRESSION);

    private SortOrder() {}

    /** Whether a query can ask for what lies beyond this value. */
    static boolean isComparable(BsonValue value) {
        return !UNCOMPARABLE.contains(value.getBsonType());
    }

    /** Returns filters, in order, of which a row meets one if its value at the path comes after this one. */
    static List<BsonDocument> beyond(String path, BsonValue value, boolean ascending) {
        int rank = IntStream.range(0, RANKS.size())
                .filter(i -> RANKS.get(i).contains(value.getBsonType()))
                .findFirst()
                .orElseThrow();
        return ascending
                ? above(value, rank).stream()
                        .map(condition -> new BsonDocument(path, condition))
                        .toList()
                : below(path, value, rank);
    }

    /** NaN sorts before all other numbers, yet compares with none. */
    private static List<BsonDocument> above(BsonValue value, int rank) {
        if (value instanceof BsonMaxKey) {
            return List.of();
        }
        if (value instanceof BsonMinKey) {
            return List.of(new BsonDocument("$ne", value));
        }
        if (value.isNull()) {
            return List.of(typesFrom(rank + 1));
        }
        return List.of(
                isNaN(value)
                        ? new BsonDocument("$gte", new BsonDouble(Double.NEGATIVE_INFINITY))
                        : new BsonDocument("$gt", value),
                typesFrom(rank + 1));
    }

    /** This says what is not below. Given a list of what is, with null and NaN, the server would sort all the rest for each page. */
    private static List<BsonDocument> below(String path, BsonValue value, int rank) {
        if (value instanceof BsonMinKey) {
            return List.of();
        }
        if (value instanceof BsonMaxKey) {
            return List.of(new BsonDocument(path, new BsonDocument("$ne", value)));
        }
        BsonDocument ofHigherType = new BsonDocument(path, typesFrom(isNaN(value) ? rank : rank + 1));
        return List.of(new BsonDocument(path, new BsonDocument("$not", new BsonDocument("$gte", value)))
                .append("$nor", Bsons.array(ofHigherType)));
    }

    private static BsonDocument typesFrom(int rank) {
        List<BsonType> types = RANKS.stream().skip(rank).flatMap(List::stream).toList();
        return new BsonDocument("$type", Bsons.map(types, type -> new BsonInt32(type.getValue())));
    }

    /** NaN sorts before all other numbers, yet compares with none. */
    private static boolean isNaN(BsonValue value) {
        return value instanceof BsonNumber number && Double.isNaN(number.doubleValue());
    }
}
