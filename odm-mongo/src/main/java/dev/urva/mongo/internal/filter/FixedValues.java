package dev.urva.mongo.internal.filter;

import dev.urva.internal.plan.Paths;
import dev.urva.internal.scalar.Bsons;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiPredicate;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonMinKey;
import org.bson.BsonNull;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Finds the paths that a filter fixes to one value, which are those that an upsert copies into its new document. */
public final class FixedValues {
    private FixedValues() {}

    public static Map<String, BsonValue> of(BsonDocument filter) {
        Map<String, BsonValue> fixed = new LinkedHashMap<>();
        collect(filter, fixed);
        return fixed;
    }

    /**
     * Returns a filter for the same documents that fixes no value twice, which the server refuses in an upsert, and none that is
     * unfit for its path. Clauses that contradict each other stay as they are.
     */
    public static BsonDocument fixingOnce(BsonDocument filter, BiPredicate<String, BsonValue> isUnfit) {
        Map<String, BsonValue> all = of(filter);
        Map<String, BsonValue> earlier = new HashMap<>();
        BsonDocument result = new BsonDocument();
        boolean differs = false;
        for (BsonDocument clause : Clauses.of(filter).toList()) {
            Map<String, BsonValue> own = of(clause);
            String unwanted = own.entrySet().stream()
                    .filter(each -> each.getValue().equals(earlier.get(each.getKey()))
                            || isUnfit.test(each.getKey(), each.getValue())
                            || isImplied(each.getKey(), each.getValue(), all))
                    .map(Map.Entry::getKey)
                    .findFirst()
                    .orElse(null);
            differs |= unwanted != null;
            if (unwanted == null) {
                earlier.putAll(own);
                result = Clauses.both(result, clause);
            } else if (!Objects.equals(own.get(unwanted), earlier.get(unwanted))
                    || !isOnlyEquality(clause.get(unwanted))) {
                // A choice fixes nothing. Its second part matches nothing either, and leaves the path's index in use.
                result = Clauses.both(result, Bsons.call("$or", clause, new BsonDocument(unwanted, new BsonMinKey())));
            }
        }
        return differs ? result : filter;
    }

    /** Whether an object that is fixed whole has this value at the path. */
    private static boolean isImplied(String path, BsonValue value, Map<String, BsonValue> fixed) {
        return Paths.holdersOf(path).stream()
                .anyMatch(holder -> fixed.get(holder) instanceof BsonDocument whole
                        && value.equals(Objects.requireNonNullElse(
                                Bsons.at(whole, path.substring(holder.length() + 1)), BsonNull.VALUE)));
    }

    private static boolean isOnlyEquality(@Nullable BsonValue condition) {
        return condition != null
                && (!Clauses.isOperators(condition) || condition.asDocument().size() == 1);
    }

    private static void collect(BsonValue clause, Map<String, BsonValue> fixed) {
        if (!(clause instanceof BsonDocument conditions)) {
            return;
        }
        conditions.forEach((key, condition) -> {
            if (key.equals("$and") && condition instanceof BsonArray all) {
                all.forEach(each -> collect(each, fixed));
            } else if (key.equals("$or")) {
                onlyOneIn(condition).ifPresent(only -> collect(only, fixed));
            } else if (!key.startsWith("$")) {
                valueOf(condition).ifPresent(value -> fixed.put(key, value));
            }
        });
    }

    private static Optional<BsonValue> valueOf(BsonValue condition) {
        if (!Clauses.isOperators(condition)) {
            return Optional.of(condition).filter(FixedValues::isLiteral);
        }
        BsonDocument operators = condition.asDocument();
        return Optional.ofNullable(operators.get("$eq"))
                .or(() -> onlyOneIn(operators.get("$in")).filter(FixedValues::isLiteral))
                .or(() -> onlyOneIn(operators.get("$all")).filter(FixedValues::isLiteral));
    }

    private static Optional<BsonValue> onlyOneIn(@Nullable BsonValue list) {
        return list instanceof BsonArray values
                        && !values.isEmpty()
                        && values.stream()
                                .allMatch(each ->
                                        each.toString().equals(values.get(0).toString()))
                ? Optional.of(values.get(0))
                : Optional.empty();
    }

    private static boolean isLiteral(BsonValue value) {
        return !value.isRegularExpression() && !Clauses.isOperators(value);
    }
}
