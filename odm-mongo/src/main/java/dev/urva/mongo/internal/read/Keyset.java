package dev.urva.mongo.internal.read;

import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.Target;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.query.FilterCaster;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.bson.BsonArray;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonNull;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;

/** The order of a paged query, and the token that marks a place in it. */
public final class Keyset {
    private static final int MAX_TOKEN_LENGTH = 16_384;

    private final BsonDocument sort = new BsonDocument();

    /** The id is added to the order, to tell equal rows apart. */
    public Keyset(Plan plan, BsonDocument requested) {
        sort.putAll(requested);
        sort.putIfAbsent(Plan.ID, new BsonInt32(1));
        sort.forEach((path, direction) -> {
            Target target = plan.resolve(path);
            if (!direction.isNumber() || target.sensitive() || target.hidden() || target.node() instanceof ArrayNode) {
                throw new IllegalArgumentException(
                        "Cannot page by `" + path
                                + "`: a page token holds the sort values, so each must be a single value that is neither hidden nor sensitive");
            }
        });
    }

    public BsonDocument sort() {
        return sort;
    }

    public String tokenAfter(BsonDocument last) {
        BsonDocument place = new BsonDocument();
        for (String path : sort.keySet()) {
            place.put(path, Objects.requireNonNullElse(Bsons.at(last, path), BsonNull.VALUE));
        }

        return StandardCharsets.US_ASCII
                .decode(Base64.getUrlEncoder().withoutPadding().encode(Bsons.bytes(place)))
                .toString();
    }

    /** Returns the filter for what comes after a token. Tokens come from clients, so their values are only ever operands. */
    public BsonDocument after(String token) {
        Map<String, BsonValue> place = parse(token);
        BsonArray alternatives = new BsonArray();
        BsonDocument equalSoFar = new BsonDocument();
        place.forEach((path, value) -> {
            boolean ascending = sort.getNumber(path).intValue() > 0;
            // Null sorts first, but $gt and $lt never cross from one type to another.
            List<BsonDocument> beyond = value.isNull()
                    ? (ascending ? List.of(new BsonDocument("$ne", value)) : List.of())
                    : ascending
                            ? List.of(new BsonDocument("$gt", value))
                            : List.of(new BsonDocument("$lt", value), new BsonDocument("$eq", BsonNull.VALUE));
            for (BsonDocument condition : beyond) {
                alternatives.add(FilterCaster.both(equalSoFar.clone(), new BsonDocument(path, condition)));
            }
            equalSoFar.put(path, new BsonDocument("$eq", value));
        });
        return alternatives.isEmpty()
                ? new BsonDocument("$expr", BsonBoolean.FALSE)
                : new BsonDocument("$or", alternatives);
    }

    private Map<String, BsonValue> parse(String token) {
        try {
            if (token.length() <= MAX_TOKEN_LENGTH) {
                BsonDocument place =
                        Bsons.tree(new RawBsonDocument(Base64.getUrlDecoder().decode(token)));
                if (List.copyOf(place.keySet()).equals(List.copyOf(sort.keySet()))
                        && place.values().stream().noneMatch(BsonValue::isRegularExpression)) {
                    return place;
                }
            }
        } catch (RuntimeException | StackOverflowError e) {
            throw badToken();
        }
        throw badToken();
    }

    private static IllegalArgumentException badToken() {
        return new IllegalArgumentException("The page token is damaged, or belongs to another sort order");
    }
}
