package dev.urva.mongo.internal.query;

import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.text.Display;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.bson.BsonValue;

/** Puts stored names in place of Java ones, wherever a clause names a path. The input is never changed. */
public record PathNames(UnaryOperator<String> storedPath) {
    public static PathNames of(Plan plan) {
        return new PathNames(plan::storedPath);
    }

    public BsonDocument filter(BsonDocument filter) {
        return filter(filter, "", 1);
    }

    /** The keys of the filter lie below {@code prefix}. */
    private BsonDocument filter(BsonDocument filter, String prefix, int depth) {
        Limits.checkDepth(depth);
        BsonDocument named = new BsonDocument();
        for (Map.Entry<String, BsonValue> clause : filter.entrySet()) {
            String key = clause.getKey();
            BsonValue value = clause.getValue();
            if (!key.startsWith("$")) {
                key = below(prefix, key);
                value = condition(Paths.join(prefix, key), value, depth);
            } else if (key.equals("$expr")) {
                value = expression(value);
            } else if (FilterCaster.LOGICAL.contains(key)
                    && value instanceof BsonArray parts
                    && AsStored.within(parts) == null) {
                value = Bsons.map(
                        parts, part -> part instanceof BsonDocument inner ? filter(inner, prefix, depth + 1) : part);
            }
            named = FilterCaster.with(named, key, value);
        }
        return named;
    }

    /** Returns the stored form of a path that goes on from a stored one. */
    public String below(String prefix, String key) {
        return prefix.isEmpty()
                ? storedPath.apply(key)
                : storedPath.apply(prefix + "." + key).substring(prefix.length() + 1);
    }

    private BsonValue condition(String path, BsonValue condition, int depth) {
        if (!FilterCaster.isOperators(condition)) {
            return condition;
        }
        Limits.checkDepth(depth);
        BsonDocument named = new BsonDocument();
        condition
                .asDocument()
                .forEach((operator, operand) -> named.put(
                        operator,
                        switch (operator) {
                            case "$elemMatch" -> element(path, operand, depth + 1);
                            case "$not" -> condition(path, operand, depth + 1);
                            case "$all" ->
                                operand instanceof BsonArray parts
                                        ? Bsons.map(parts, part -> condition(path, part, depth + 1))
                                        : operand;
                            default -> operand;
                        }));
        return named;
    }

    /** For a condition on one element of the array at a stored path, as in {@code $elemMatch} and {@code $pull}. */
    public BsonValue element(String path, BsonValue condition, int depth) {
        return FilterCaster.isOnFields(condition)
                        && condition.asDocument().keySet().stream().noneMatch(String::isEmpty)
                ? filter(condition.asDocument(), path, depth)
                : condition(path, condition, depth);
    }

    /** For a sort, a hint or the keys of an index, below a stored path or none. */
    public BsonDocument keys(String prefix, BsonDocument clause) {
        BsonDocument named = new BsonDocument();
        clause.forEach((key, value) -> {
            if (named.put(key.startsWith("$") ? key : below(prefix, key), value) != null) {
                throw namedTwice(key);
            }
        });
        return named;
    }

    public static IllegalArgumentException namedTwice(String path) {
        return new IllegalArgumentException(
                "Path `" + Display.line(path) + "` is named twice, by its Java name and by its stored one");
    }

    public BsonValue expression(BsonValue expression) {
        return replacingFields(expression, path -> new BsonString("$" + storedPath.apply(path)), 1);
    }

    /** Puts something else in place of each reference to a field in an aggregation expression. */
    static BsonValue replacingFields(BsonValue expression, Function<String, BsonValue> replacement, int depth) {
        Limits.checkDepth(depth);
        if (expression instanceof BsonString text) {
            String path = text.getValue().replaceFirst("^\\$(\\$(ROOT|CURRENT)\\.)?", "");
            boolean isField = path.length() < text.getValue().length() && !path.isEmpty() && !path.startsWith("$");
            BsonValue replaced = isField ? replacement.apply(path) : text;
            return replaced.equals(new BsonString("$" + path)) ? text : replaced;
        }
        if (expression instanceof BsonArray parts) {
            return Bsons.map(parts, part -> replacingFields(part, replacement, depth));
        }
        if (!(expression instanceof BsonDocument fields) || fields.containsKey("$literal")) {
            return expression;
        }
        BsonDocument result = new BsonDocument();
        fields.forEach((name, part) -> result.put(name, replacingFields(part, replacement, depth + 1)));
        return result;
    }
}
