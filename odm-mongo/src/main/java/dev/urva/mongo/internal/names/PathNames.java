package dev.urva.mongo.internal.names;

import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.text.Display;
import dev.urva.mongo.internal.filter.Clauses;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.bson.BsonValue;

/** Puts stored names in place of Java ones, wherever a clause names a path. The input is never changed.
 *
 * @param isJavaName whether some embedded class has a field of this Java name, and none stores one under it
 * @param compared hears of each value that a stored path is compared with
 */
public record PathNames(
        UnaryOperator<String> storedPath, Predicate<String> isJavaName, BiConsumer<String, BsonValue> compared) {
    PathNames(UnaryOperator<String> storedPath, Predicate<String> isJavaName) {
        this(storedPath, isJavaName, (path, value) -> {});
    }

    public PathNames(UnaryOperator<String> storedPath) {
        this(storedPath, name -> false);
    }

    public static PathNames of(Plan plan) {
        return new PathNames(plan::storedPath, name -> {
            List<Plan> embedded = Nodes.reachable(plan.root()).stream()
                    .filter(node -> node != plan.root())
                    .flatMap(Nodes::plansOf)
                    .toList();
            return embedded.stream().anyMatch(each -> each.slotOfInput(name) >= 0)
                    && embedded.stream().noneMatch(each -> each.slotOf(name) >= 0);
        });
    }

    /** Returns the paths that an aggregation expression reads, as it spells them. */
    public static List<String> readBy(BsonValue expression) {
        List<String> read = new ArrayList<>();
        noting(read).expression(expression);
        return read;
    }

    /** Returns names that change nothing, and add each path that they meet to a collection. */
    public static PathNames noting(Collection<String> met) {
        return new PathNames(path -> {
            met.add(path);
            return path;
        });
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
            // The driver's not(and(..)) says this, but the server negates a whole filter only with $nor.
            if (key.equals("$not") && prefix.isEmpty()) {
                key = "$nor";
                value = Bsons.array(value);
            }
            if (!key.startsWith("$")) {
                key = below(prefix, key);
                value = condition(Paths.join(prefix, key), value, depth);
            } else if (key.equals("$expr")) {
                value = expression(value);
            } else if (key.equals("$jsonSchema")) {
                value = jsonSchema(value, prefix, depth);
            } else if (Clauses.LOGICAL.contains(key)) {
                value = Clauses.mapParts(value, part -> filter(part, prefix, depth + 1));
            }
            named = named.containsKey(key)
                    ? Clauses.both(named, new BsonDocument(key, value))
                    : named.append(key, value);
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
        if (!Clauses.isOperators(condition)) {
            compared.accept(path, condition);
            return condition;
        }
        Limits.checkDepth(depth);
        return Bsons.mapValues(condition.asDocument(), (operator, operand) -> switch (operator) {
            case "$elemMatch" -> element(path, operand, depth + 1);
            case "$not" -> condition(path, operand, depth + 1);
            case "$all" -> Bsons.mapElements(operand, part -> condition(path, part, depth + 1));
            case "$eq", "$ne", "$in", "$nin", "$gt", "$gte", "$lt", "$lte" -> {
                compared.accept(path, operand);
                yield operand;
            }
            default -> operand;
        });
    }

    /** For a condition on one element of the array at a stored path, as in {@code $elemMatch} and {@code $pull}. */
    public BsonValue element(String path, BsonValue condition, int depth) {
        return Clauses.isOnFields(condition)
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
        return new ExpressionNames(this).of(expression, null);
    }

    private BsonValue jsonSchema(BsonValue schema, String path, int depth) {
        Limits.checkDepth(depth);
        if (!(schema instanceof BsonDocument keywords)) {
            return Bsons.mapElements(schema, each -> jsonSchema(each, path, depth));
        }
        return Bsons.mapValues(keywords, (keyword, value) -> switch (keyword) {
            case "allOf", "anyOf", "oneOf", "not", "items" -> jsonSchema(value, path, depth + 1);
            case "required" ->
                Bsons.mapElements(
                        value,
                        name -> name instanceof BsonString text && Paths.isSafeKey(text.getValue())
                                ? new BsonString(below(path, text.getValue()))
                                : name);
            case "properties" ->
                value instanceof BsonDocument fields && fields.keySet().stream().allMatch(Paths::isSafeKey)
                        ? Bsons.mapValues(
                                keys(path, fields), (name, each) -> jsonSchema(each, Paths.join(path, name), depth + 1))
                        : value;
            default -> value;
        });
    }
}
