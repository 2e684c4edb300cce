package dev.urva.mongo.internal.names;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.text.Display;
import dev.urva.mongo.internal.filter.Clauses;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * Puts stored names in place of Java ones in an aggregation expression: in references, also through variables, and in the objects
 * that it builds for a path.
 *
 * @param variables by name, the stored path whose shape each has; {@link #OWN} or {@link #UNKNOWN} where it has none
 * @param isCertain whether a value that is made of several shapes has none, and not that of the first
 */
public record ExpressionNames(PathNames names, Map<String, String> variables, boolean isCertain, int depth) {
    /** The shape of what an expression builds for no path, whose names are its own. */
    private static final String OWN = "$own";

    private static final String UNKNOWN = "$unknown";

    /** Operators whose result has the shape of an operand, or of its elements. */
    private static final Set<String> KEEPING_SHAPE = Set.of(
            "$filter",
            "$sortArray",
            "$firstN",
            "$lastN",
            "$slice",
            "$arrayElemAt",
            "$first",
            "$last",
            "$reverseArray",
            "$ifNull",
            "$concatArrays",
            "$setUnion",
            "$setDifference",
            "$setIntersection",
            "$mergeObjects",
            "$cond");

    /** Operators whose result holds no part of an operand. */
    private static final Set<String> TESTING = Set.of(
            "$size", "$type", "$isArray", "$eq", "$ne", "$gt", "$gte", "$lt", "$lte", "$in", "$and", "$or", "$not");

    ExpressionNames(PathNames names) {
        this(names, false);
    }

    ExpressionNames(PathNames names, boolean isCertain) {
        this(names, Map.of("ROOT", "", "CURRENT", ""), isCertain, 1);
    }

    /** Returns the paths whose values may be in an expression's result, once for each use. The whole document is empty text. */
    public static List<String> copiedBy(BsonValue expression) {
        return new ExpressionNames(new PathNames(path -> path), true)
                .copied(expression)
                .toList();
    }

    /** Returns the stored path whose shape an expression's result is certain to have, or null. */
    static @Nullable String certainShapeOf(BsonValue expression, PathNames names) {
        String shape = new ExpressionNames(names, true).shapeOf(expression, null);
        return shape.startsWith("$") ? null : shape;
    }

    /** Whether an expression gives what a path holds, perhaps filtered or added to, and no second copy of it. */
    public static boolean keepsInPlace(BsonValue expression, String path) {
        return new ExpressionNames(new PathNames(each -> each))
                        .shapeOf(expression, null)
                        .equals(path)
                && copiedBy(expression).stream()
                        .filter(copied -> copied.isEmpty() || Paths.overlap(copied, path))
                        .toList()
                        .equals(List.of(path));
    }

    private Stream<String> copied(BsonValue expression) {
        if (expression instanceof BsonArray parts) {
            return parts.stream().flatMap(this::copied);
        }
        if (!(expression instanceof BsonDocument fields)) {
            return Stream.of(shapeOf(expression, null)).filter(shape -> !shape.startsWith("$"));
        }
        return fields.entrySet().stream().flatMap(field -> {
            String operator = field.getKey();
            if (TESTING.contains(operator) || operator.equals("$literal")) {
                return Stream.empty();
            }
            if (!operator.startsWith("$") || !(field.getValue() instanceof BsonDocument arguments)) {
                return copied(field.getValue());
            }
            if (operator.equals("$getField") && arguments.get("field") instanceof BsonString name) {
                return copied(arguments.get("input", new BsonString("$$CURRENT")))
                        .map(holder -> Paths.join(holder, name.getValue()));
            }
            if (!arguments.containsKey("in")) {
                return copied(arguments);
            }
            // A variable that has no shape cannot be followed, so all that it stands for counts.
            Stream<BsonValue> unfollowed = Stream.concat(
                            Stream.ofNullable(arguments.get("input")),
                            arguments.getDocument("vars", new BsonDocument()).values().stream())
                    .filter(bound -> shapeOf(bound, null).startsWith("$"));
            return Stream.concat(
                    Stream.concat(unfollowed, Stream.ofNullable(arguments.get("initialValue")))
                            .flatMap(this::copied),
                    with(boundBy(operator, arguments, null)).copied(requireNonNull(arguments.get("in"))));
        });
    }

    private ExpressionNames with(Map<String, String> more) {
        Limits.checkDepth(depth + 1);
        Map<String, String> all = new HashMap<>(variables);
        all.putAll(more);
        return new ExpressionNames(names, all, isCertain, depth + 1);
    }

    /** {@code target} is the stored path that the value is for, if there is one. */
    BsonValue of(BsonValue expression, @Nullable String target) {
        if (expression instanceof BsonString text) {
            return new BsonString(reference(text.getValue()));
        }
        if (!(expression instanceof BsonDocument fields)) {
            return Bsons.mapElements(expression, part -> of(part, target));
        }
        ExpressionNames inner = with(Map.of());
        return Bsons.mapValues(
                target == null || Clauses.isOperators(fields) ? fields : names.keys(target, fields),
                (key, value) -> key.startsWith("$")
                        ? inner.operands(key, value, target)
                        : inner.of(value, target == null ? null : Paths.join(target, key)));
    }

    private String reference(String text) {
        int dot = text.indexOf('.');
        if (!text.startsWith("$") || text.length() == 1 || (text.startsWith("$$") && dot < 0)) {
            return text;
        }
        return text.startsWith("$$")
                ? text.substring(0, dot + 1)
                        + below(variables.getOrDefault(text.substring(2, dot), OWN), text.substring(dot + 1))
                : "$" + names.below("", text.substring(1));
    }

    private String below(String shape, String path) {
        if (shape.equals(UNKNOWN) && Stream.of(Paths.split(path)).anyMatch(names.isJavaName())) {
            throw new IllegalArgumentException("`" + Display.line(path)
                    + "` holds a Java name, in an expression that does not show whose it is; use the stored name");
        }
        return shape.startsWith("$") ? path : names.below(shape, path);
    }

    private BsonValue operands(String operator, BsonValue operands, @Nullable String target) {
        if (operator.equals("$literal")) {
            return target == null ? operands : literal(operands, target);
        }
        if (operator.equals("$getField") && operands instanceof BsonString field) {
            return fieldName("", field);
        }
        if (!(operands instanceof BsonDocument arguments)
                || Clauses.isOperators(arguments)
                || operator.equals("$mergeObjects")) {
            return of(operands, target);
        }
        ExpressionNames inside = with(boundBy(operator, arguments, target));
        String input = shapeOf(arguments.get("input", new BsonString("$$CURRENT")), target);
        return Bsons.mapValues(arguments, (name, value) -> switch (name) {
            case "in", "cond" -> inside.of(value, target);
            case "vars" -> of(value, null);
            case "branches" -> Bsons.mapElements(value, each -> operands(operator, each, target));
            case "field" ->
                value instanceof BsonString field && (!isCertain || operator.equals("$getField"))
                        ? fieldName(input, field)
                        : of(value, null);
            case "sortBy" ->
                value instanceof BsonDocument order && !input.startsWith("$") ? names.keys(input, order) : value;
            default -> of(value, target);
        });
    }

    /** The name may be any text, and is then no path. */
    private BsonValue fieldName(String shape, BsonString field) {
        return Paths.isSafeKey(field.getValue()) ? new BsonString(below(shape, field.getValue())) : of(field, null);
    }

    private BsonValue literal(BsonValue value, String target) {
        if (value instanceof BsonDocument fields && fields.keySet().stream().allMatch(Paths::isSafeKey)) {
            return Bsons.mapValues(names.keys(target, fields), (key, inner) -> literal(inner, Paths.join(target, key)));
        }
        return Bsons.mapElements(value, element -> literal(element, target));
    }

    private Map<String, String> boundBy(String operator, BsonDocument arguments, @Nullable String target) {
        Map<String, String> bound = new HashMap<>();
        if (arguments.get("vars") instanceof BsonDocument declared) {
            declared.forEach((name, value) -> bound.put(name, shapeOf(value, null)));
        } else if (arguments.containsKey("input")) {
            bound.put(
                    arguments.get("as") instanceof BsonString name ? name.getValue() : "this",
                    shapeOf(requireNonNull(arguments.get("input")), target));
        }
        if (operator.equals("$reduce")) {
            bound.put("value", shapeOf(arguments.get("initialValue", BsonNull.VALUE), target));
        }
        return bound;
    }

    private String shapeOf(BsonValue expression, @Nullable String target) {
        if (expression instanceof BsonString text && text.getValue().startsWith("$")) {
            String[] parts = reference(text.getValue()).split("\\.", 2);
            String start = parts[0].startsWith("$$")
                    ? variables.getOrDefault(parts[0].substring(2), OWN)
                    : parts[0].substring(1);
            return start.startsWith("$") || parts.length == 1 ? start : Paths.join(start, parts[1]);
        }
        if (expression instanceof BsonArray parts) {
            List<String> shapes = parts.stream()
                    .filter(part -> part.isString()
                            || part.isDocument()
                            || (part.isArray() && !part.asArray().isEmpty()))
                    .map(part -> shapeOf(part, target))
                    .distinct()
                    .toList();
            if (isCertain && shapes.size() > 1) {
                return UNKNOWN;
            }
            return shapes.stream()
                    .filter(shape -> !shape.startsWith("$"))
                    .findFirst()
                    .orElse(shapes.contains(UNKNOWN) ? UNKNOWN : OWN);
        }
        if (!Clauses.isOperators(expression) || expression.asDocument().containsKey("$literal")) {
            return target == null || !expression.isDocument() ? OWN : target;
        }
        String operator = expression.asDocument().getFirstKey();
        BsonValue operands = requireNonNull(expression.asDocument().get(operator));
        if (operands instanceof BsonDocument arguments && arguments.containsKey("in")) {
            return with(boundBy(operator, arguments, target)).shapeOf(requireNonNull(arguments.get("in")), target);
        }
        if (!KEEPING_SHAPE.contains(operator)) {
            return UNKNOWN;
        }
        return shapeOf(
                operands instanceof BsonDocument arguments && !Clauses.isOperators(arguments)
                        ? Bsons.map(List.of("input", "then", "else"), name -> arguments.get(name, BsonNull.VALUE))
                        : operands,
                target);
    }
}
