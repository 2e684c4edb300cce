package dev.urva.mongo.internal.read;

import dev.urva.error.LimitExceededException;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.text.Display;
import dev.urva.mongo.internal.filter.Clauses;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonNull;
import org.bson.BsonNumber;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** The order of a paged query, and the token that marks a place in it. */
final class PageOrder {
    private static final int MAX_TOKEN_LENGTH = 16_384;

    private final BsonDocument sort = new BsonDocument();
    private final boolean isFormat1;
    private final @Nullable List<BsonValue> place;

    /** The id is added to tell equal rows apart, in the direction of the last path, so that one index serves both ways. */
    PageOrder(BsonDocument requested, @Nullable String token) {
        BsonDocument given = token == null ? null : parse(token);
        // A token of format 1 names no directions, and its order ends with an ascending id.
        isFormat1 = given != null && given.containsKey(Plan.ID);
        sort.putAll(requested);
        boolean descends =
                !isFormat1 && !requested.keySet().stream().map(this::ascends).reduce(true, (earlier, later) -> later);
        sort.putIfAbsent(Plan.ID, new BsonInt32(descends ? -1 : 1));
        if (given != null
                && !(List.copyOf(given.keySet())
                                .equals(sort.keySet().stream().map(this::nameOf).toList())
                        && given.values().stream().allMatch(SortOrder::isComparable))) {
            throw badToken();
        }
        place = given == null ? null : List.copyOf(given.values());
    }

    private String nameOf(String path) {
        return isFormat1 ? path : (ascends(path) ? "+" : "-") + path;
    }

    static IllegalArgumentException cannotPage(String path, String reason) {
        return new IllegalArgumentException("Cannot page by `" + Display.line(path) + "`: " + reason);
    }

    BsonDocument sort() {
        return sort;
    }

    private boolean ascends(String path) {
        if (!(sort.get(path) instanceof BsonNumber direction)) {
            throw cannotPage(path, "its order must be ascending or descending");
        }
        return direction.doubleValue() > 0;
    }

    /** Returns filters for what comes after the token, to be read in turn. Tokens come from clients, so their values are only ever operands. */
    List<BsonDocument> rest() {
        if (place == null) {
            return List.of(new BsonDocument());
        }
        List<BsonDocument> stretches = new ArrayList<>();
        BsonDocument equalSoFar = new BsonDocument();
        for (String path : sort.keySet()) {
            BsonValue value = place.get(equalSoFar.size());
            BsonDocument beyond = SortOrder.beyond(path, value, ascends(path));
            if (beyond != null) {
                stretches.add(0, Clauses.both(equalSoFar, beyond));
            }
            equalSoFar.put(path, new BsonDocument("$eq", value));
        }
        // When the server merges the branches of an $or, it puts an absent path before a null, though its sort takes
        // them for equal.
        return stretches.isEmpty() || place.contains(BsonNull.VALUE)
                ? stretches
                : List.of(new BsonDocument("$or", new BsonArray(stretches)));
    }

    /** Returns the filter for the rows that the order cannot tell from this one. */
    BsonDocument tiedWith(BsonDocument row) {
        BsonDocument filter = new BsonDocument();
        sort.keySet().forEach(path -> filter.put(path, new BsonDocument("$eq", valueOf(row, path))));
        return filter;
    }

    /** Throws if a row has no single place in the order. */
    void requirePlace(BsonDocument row) {
        sort.keySet().forEach(path -> valueOf(row, path));
    }

    private static BsonValue valueOf(BsonDocument row, String path) {
        BsonValue value = row;
        for (String segment : Paths.split(path)) {
            value = value instanceof BsonDocument fields ? fields.get(segment, BsonNull.VALUE) : BsonNull.VALUE;
            if (!SortOrder.isComparable(value)) {
                throw cannotPage(
                        path,
                        "document " + Display.of(Bsons.plain(row.get(Plan.ID))) + " has a value of type "
                                + value.getBsonType()
                                + " there, which has no single place in the order; filter such documents out, or sort by another path");
            }
        }
        return value;
    }

    String tokenAfter(BsonDocument last) {
        BsonDocument values = new BsonDocument();
        sort.keySet().forEach(path -> values.put(nameOf(path), valueOf(last, path)));
        String token = StandardCharsets.US_ASCII
                .decode(Base64.getUrlEncoder().withoutPadding().encode(Bsons.bytes(values)))
                .toString();
        if (token.length() > MAX_TOKEN_LENGTH) {
            throw new LimitExceededException(
                    "The sort values of document " + Display.of(Bsons.plain(last.get(Plan.ID)))
                            + " are past the limit of " + MAX_TOKEN_LENGTH
                            + " characters for a page token; sort by shorter values",
                    null);
        }
        return token;
    }

    private static BsonDocument parse(String token) {
        if (token.length() > MAX_TOKEN_LENGTH) {
            throw badToken();
        }
        try {
            return Bsons.tree(new RawBsonDocument(Base64.getUrlDecoder().decode(token)));
        } catch (RuntimeException | StackOverflowError e) {
            throw badToken();
        }
    }

    private static IllegalArgumentException badToken() {
        return new IllegalArgumentException("The page token is damaged, or belongs to another sort order");
    }
}
