package dev.urva.mongo.internal.filter;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.bson.BsonArray;
import org.bson.BsonDocument;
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
