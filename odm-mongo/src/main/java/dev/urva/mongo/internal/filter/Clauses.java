package dev.urva.mongo.internal.filter;

import dev.urva.internal.plan.Paths;
import dev.urva.internal.scalar.Bsons;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Builds and reads the clauses of a filter, whatever the schema. */
public final class Clauses {
    public static final Set<String> LOGICAL = Set.of("$and", "$or", "$nor");

    private static final BsonDocument AS_STORED = new BsonDocument("$comment", new BsonString("as stored"));

    /** Operators that depend on each other; any other means the same alone. */
    private static final Set<String> JOINT =
            Set.of("$regex", "$options", "$near", "$nearSphere", "$maxDistance", "$minDistance");

    private Clauses() {}

    /** Returns the operators of a condition, each alone. */
    public static List<BsonDocument> split(BsonValue condition) {
        if (!isOperators(condition)) {
            return List.of(
                    condition.isRegularExpression()
                            ? new BsonDocument("$in", Bsons.array(condition))
                            : new BsonDocument("$eq", condition));
        }
        List<BsonDocument> operators = new ArrayList<>();
        BsonDocument rest = new BsonDocument();
        condition.asDocument().forEach((name, operand) -> {
            if (JOINT.contains(name)) {
                rest.put(name, operand);
            } else {
                operators.add(new BsonDocument(name, operand));
            }
        });
        if (!rest.isEmpty()) {
            operators.add(rest);
        }
        return operators;
    }

    public static boolean isOperators(BsonValue value) {
        return value instanceof BsonDocument document
                && !document.isEmpty()
                && document.getFirstKey().startsWith("$")
                && !document.containsKey("$ref");
    }

    /** Returns the paths that a filter names, except where it speaks of what is stored. */
    public static Stream<String> pathsIn(BsonDocument filter) {
        return filter.entrySet().stream()
                .flatMap(clause -> !clause.getKey().startsWith("$")
                        ? Stream.of(clause.getKey())
                        : LOGICAL.contains(clause.getKey())
                                        && clause.getValue() instanceof BsonArray parts
                                        && asStoredIn(parts) == null
                                ? parts.stream()
                                        .filter(BsonValue::isDocument)
                                        .flatMap(part -> pathsIn(part.asDocument()))
                                : Stream.empty());
    }

    /** Whether a filter or an expression has one of these operators or variables anywhere in it. */
    public static boolean mentions(BsonValue value, String... words) {
        if (value instanceof BsonDocument fields) {
            return Stream.of(words).anyMatch(fields::containsKey)
                    || fields.values().stream().anyMatch(each -> mentions(each, words));
        }
        return value instanceof BsonArray parts
                ? parts.stream().anyMatch(each -> mentions(each, words))
                : value instanceof BsonString text && List.of(words).contains(text.getValue());
    }

    /** Whether a condition on an element names the element's fields. */
    public static boolean isOnFields(BsonValue condition) {
        return condition instanceof BsonDocument fields
                && (!isOperators(fields)
                        || LOGICAL.contains(fields.getFirstKey())
                        || fields.containsKey("$jsonSchema"));
    }

    /** Returns each clause that a match must meet. */
    public static Stream<BsonDocument> of(BsonDocument filter) {
        return filter.entrySet().stream()
                .flatMap(clause -> clause.getKey().equals("$and")
                                && clause.getValue() instanceof BsonArray parts
                                && asStoredIn(parts) == null
                        ? parts.stream().flatMap(part -> of(part.asDocument()))
                        : Stream.of(new BsonDocument(clause.getKey(), clause.getValue())));
    }

    /** Returns a filter that asks for both. */
    public static BsonDocument both(BsonDocument first, BsonDocument second) {
        if (first.isEmpty() || second.isEmpty()) {
            return first.isEmpty() ? second : first;
        }
        if (second.keySet().stream().anyMatch(first::containsKey)) {
            return Bsons.call("$and", first, second);
        }
        BsonDocument merged = new BsonDocument();
        merged.putAll(first);
        merged.putAll(second);
        return merged;
    }

    /** Returns a filter that asks for all of some. However many they are, it nests no deeper. */
    static BsonDocument all(Stream<BsonDocument> filters) {
        List<BsonDocument> parts = filters.filter(each -> !each.isEmpty()).toList();
        if (parts.size() == 1) {
            return parts.get(0);
        }
        BsonDocument merged = new BsonDocument();
        parts.forEach(merged::putAll);
        return merged.size() == parts.stream().mapToInt(BsonDocument::size).sum()
                ? merged
                : new BsonDocument("$and", new BsonArray(parts));
    }

    static BsonDocument ofType(String path, String type) {
        return new BsonDocument(path, new BsonDocument("$type", new BsonString(type)));
    }

    /** Returns the condition that an expression has a value. It means $eq, which mongo-java-server gets wrong for an empty array. */
    public static BsonDocument holds(BsonValue expression, BsonValue value) {
        return new BsonDocument("$expr", Bsons.call("$in", expression, Bsons.literal(Bsons.array(value))));
    }

    /** Returns the condition that a path holds exactly this value, whatever the value looks like. */
    public static BsonValue exactly(BsonValue value) {
        return value.isDocument() || value.isRegularExpression() ? new BsonDocument("$eq", value) : value;
    }

    public static BsonDocument anyOf(List<BsonDocument> alternatives) {
        return alternatives.size() == 1 ? alternatives.get(0) : new BsonDocument("$or", new BsonArray(alternatives));
    }

    public static BsonDocument exists(String path, boolean wanted) {
        return new BsonDocument(path, new BsonDocument("$exists", BsonBoolean.valueOf(wanted)));
    }

    public static BsonDocument in(String path, Collection<? extends BsonValue> values) {
        return new BsonDocument(path, new BsonDocument("$in", new BsonArray(List.copyOf(values))));
    }

    /** The same in the plainest spelling, which alone spares the server its planner. */
    public static BsonDocument oneOf(String path, List<BsonValue> values) {
        return values.size() == 1 ? new BsonDocument(path, exactly(values.get(0))) : in(path, values);
    }

    /** Returns a filter with other names for the paths that it and its logical parts ask about. */
    public static BsonDocument mapPaths(BsonDocument filter, UnaryOperator<String> rename) {
        BsonDocument renamed = new BsonDocument();
        filter.forEach((key, condition) -> {
            BsonDocument stored = key.startsWith("$") ? asStoredIn(condition) : null;
            if (stored != null) {
                renamed.put(key, Bsons.array(AS_STORED.clone(), mapPaths(stored, rename)));
            } else if (LOGICAL.contains(key) && condition instanceof BsonArray parts) {
                renamed.put(key, Bsons.map(parts, part -> mapPaths(part.asDocument(), rename)));
            } else {
                renamed.put(rename.apply(key), condition);
            }
        });
        return renamed;
    }

    /** The same for one path, and those that lie in it. */
    public static BsonDocument renamed(BsonDocument filter, String from, String to) {
        return mapPaths(filter, path -> Paths.isWithin(path, from) ? to + path.substring(from.length()) : path);
    }

    /** Converts each filter in the operand of a logical operator, unless they are marked {@link #asStored}. */
    public static BsonValue mapParts(BsonValue operand, UnaryOperator<BsonDocument> convert) {
        return asStoredIn(operand) != null
                ? operand
                : Bsons.mapElements(
                        operand, part -> part instanceof BsonDocument filter ? convert.apply(filter) : part);
    }

    /** Returns the condition that {@code $not}, {@code $ne} or {@code $nin} negates; null for any other operator. */
    public static @Nullable BsonValue negatedBy(String operator, BsonValue operand) {
        return switch (operator) {
            case "$not" -> operand;
            case "$ne" -> new BsonDocument("$eq", operand);
            case "$nin" -> new BsonDocument("$in", operand);
            default -> null;
        };
    }

    /** Marks a filter that is sent as it is written. The mark is a comment, so the result is a plain filter to hooks and the driver. */
    public static BsonDocument asStored(BsonDocument filter) {
        return Bsons.call("$and", AS_STORED.clone(), filter);
    }

    /** Returns a filter without those marks. */
    public static BsonDocument unmarked(BsonDocument filter) {
        BsonDocument plain = new BsonDocument();
        for (Map.Entry<String, BsonValue> clause : filter.entrySet()) {
            BsonDocument stored = asStoredIn(clause.getValue());
            BsonValue value = LOGICAL.contains(clause.getKey())
                    ? mapParts(clause.getValue(), Clauses::unmarked)
                    : clause.getValue();
            plain = both(plain, stored != null ? unmarked(stored) : new BsonDocument(clause.getKey(), value));
        }
        return plain;
    }

    /** The same for the keys of a sort, a projection or an index, which keep their order. */
    public static BsonDocument unmarkedKeys(BsonDocument keys) {
        BsonDocument plain = new BsonDocument();
        keys.forEach((key, how) -> {
            BsonDocument stored = asStoredIn(how);
            plain.putAll(stored != null ? unmarkedKeys(stored) : new BsonDocument(key, how));
        });
        return plain;
    }

    /** Returns the filter that the operand of a logical operator holds under that mark, or null if it has none. */
    static @Nullable BsonDocument asStoredIn(BsonValue clauses) {
        return clauses instanceof BsonArray parts
                        && parts.size() == 2
                        && parts.get(0).equals(AS_STORED)
                        && parts.get(1) instanceof BsonDocument filter
                ? filter
                : null;
    }
}
