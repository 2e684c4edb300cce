package dev.urva.mongo.internal.index;

import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import java.math.BigDecimal;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonNumber;
import org.bson.BsonString;
import org.bson.BsonValue;

/** Puts an index's partial filter in a form that is equal for the usual spellings of the same conditions. */
final class PartialFilters {
    /** The names of the types, from code 1 on. */
    private static final List<String> TYPE_NAMES = List.of(
            "double string object array binData undefined objectId bool date null regex dbPointer javascript symbol javascriptWithScope int timestamp long decimal"
                    .split(" "));

    private PartialFilters() {}

    static Set<Object> of(BsonDocument index) {
        return conditionsOf(index.getDocument(DeclaredIndexes.PARTIAL, new BsonDocument()));
    }

    static Set<Object> conditionsOf(BsonDocument filter) {
        Set<Object> conditions = new HashSet<>();
        filter.forEach((key, value) -> {
            if (key.equals("$and") && value instanceof BsonArray all) {
                all.forEach(each -> conditions.addAll(conditionsOf(each.asDocument())));
            } else if (key.equals("$or") && value instanceof BsonArray any) {
                conditions.add(any.stream()
                        .map(each -> conditionsOf(each.asDocument()))
                        .collect(Collectors.toSet()));
            } else if (Clauses.isOperators(value)) {
                value.asDocument()
                        .forEach((operator, operand) ->
                                conditions.add(List.of(key, operator, operandOf(operator, operand))));
            } else {
                conditions.add(List.of(key, "$eq", comparable(value)));
            }
        });
        return conditions;
    }

    private static Object operandOf(String operator, BsonValue operand) {
        if (operator.equals("$in") && operand instanceof BsonArray values) {
            return values.stream().map(PartialFilters::comparable).collect(Collectors.toSet());
        }
        if (operator.equals("$type")) {
            return Bsons.oneOrMany(operand).map(PartialFilters::typeName).collect(Collectors.toSet());
        }
        return operator.equals("$exists") ? ExistingIndexes.isSet(operand) : comparable(operand);
    }

    private static BsonValue typeName(BsonValue type) {
        int code = type instanceof BsonNumber number ? number.intValue() : 0;
        return code >= 1 && code <= TYPE_NAMES.size() ? new BsonString(TYPE_NAMES.get(code - 1)) : type;
    }

    /** The server compares numbers by value, whatever their type. */
    static Object comparable(BsonValue value) {
        if (value instanceof BsonArray elements) {
            return elements.stream().map(PartialFilters::comparable).toList();
        }
        if (value instanceof BsonDocument fields) {
            return fields.entrySet().stream()
                    .map(field -> Map.entry(field.getKey(), comparable(field.getValue())))
                    .toList();
        }
        if (!(value instanceof BsonNumber number)) {
            return value;
        }
        if (!Double.isFinite(number.doubleValue())) {
            return number.doubleValue();
        }
        return (number.isDouble()
                        ? new BigDecimal(number.doubleValue())
                        : new BigDecimal(number.decimal128Value().toString()))
                .stripTrailingZeros();
    }
}
