package dev.urva.mongo.internal.query;

import dev.urva.internal.path.SubtypeChoices;
import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Bsons;
import java.util.List;
import java.util.Set;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Casts the constants that an {@code $expr} compares with a path. The server would compare a date and text by their types alone. */
record ExpressionCaster(Plan plan, FilterCaster values, CastReport report) {
    private static final Set<String> COMPARISONS = Set.of("$eq", "$ne", "$gt", "$gte", "$lt", "$lte", "$cmp");
    private static final Set<String> GIVING_NUMBERS = Set.of(
            "$year",
            "$month",
            "$week",
            "$dayOfMonth",
            "$dayOfWeek",
            "$dayOfYear",
            "$hour",
            "$minute",
            "$second",
            "$millisecond",
            "$isoDayOfWeek",
            "$isoWeek",
            "$isoWeekYear",
            "$size",
            "$strLenCP",
            "$strLenBytes",
            "$multiply",
            "$divide",
            "$mod",
            "$abs",
            "$ceil",
            "$floor",
            "$round",
            "$trunc",
            "$sqrt",
            "$pow",
            "$sum",
            "$avg",
            "$toInt",
            "$toLong",
            "$toDouble",
            "$toDecimal",
            "$dateDiff");

    BsonValue cast(BsonValue expression, int depth) {
        if (!(expression instanceof BsonDocument fields) || fields.containsKey("$literal")) {
            return Bsons.mapElements(expression, part -> cast(part, depth + 1));
        }
        Limits.checkDepth(depth);
        return Bsons.mapValues(fields, (operator, given) -> {
            BsonValue operands = cast(given, depth + (given.isArray() ? 0 : 1));
            return operands instanceof BsonArray pair && pair.size() == 2
                    ? compared(operator, pair.get(0), pair.get(1))
                    : operands;
        });
    }

    private BsonArray compared(String operator, BsonValue left, BsonValue right) {
        if (operator.equals("$in")) {
            return right instanceof BsonArray choices
                    ? Bsons.array(left, Bsons.map(choices, choice -> like(left, choice, false)))
                    : Bsons.array(like(right, left, true), right);
        }
        return COMPARISONS.contains(operator)
                ? Bsons.array(like(right, left, false), like(left, right, false))
                : Bsons.array(left, right);
    }

    /** Casts an operand, if it is a constant, to the type of another or of its elements. */
    private BsonValue like(BsonValue other, BsonValue operand, boolean ofElements) {
        BsonValue constant =
                operand instanceof BsonDocument fields ? fields.get("$literal") : isReference(operand) ? null : operand;
        if (constant == null
                || !(constant.isString()
                        || constant.isNumber()
                        || constant.isBoolean()
                        || constant.isDateTime()
                        || constant.isObjectId())) {
            return operand;
        }
        if (other.isDocument() && givesNumber(other)) {
            return constant.isString() ? report.numbers("$expr", constant) : operand;
        }
        String path = pathOf(other);
        if (path == null) {
            return operand;
        }
        List<Node> nodes = plan.resolve(path).nodes().stream()
                .map(node -> ofElements ? node.pastArrays() : node)
                .toList();
        FilterCaster caster = Nodes.castAlike(nodes) ? values : values.lenient();
        List<BsonValue> casts = nodes.stream()
                .map(node -> node instanceof ScalarNode && !(FilterCaster.isStoredNumber(node) && constant.isNumber())
                        ? caster.literal(path, node, constant)
                        : constant)
                .distinct()
                .toList();
        if (casts.size() > 1) {
            throw SubtypeChoices.NONE.branchesIn(plan, path).get(0).refusal(path);
        }
        BsonValue cast = casts.isEmpty() ? constant : casts.get(0);
        return cast.equals(constant) ? operand : isReference(cast) || cast.isDocument() ? Bsons.literal(cast) : cast;
    }

    private static boolean isReference(BsonValue value) {
        return value instanceof BsonString text && text.getValue().startsWith("$");
    }

    /** Returns the path whose type an expression has, or null. */
    private static @Nullable String pathOf(BsonValue expression) {
        if (expression instanceof BsonDocument call
                && call.get("$ifNull") instanceof BsonArray choices
                && !choices.isEmpty()) {
            return pathOf(choices.get(0));
        }
        String text = expression instanceof BsonString name
                ? name.getValue().replaceFirst("^\\$\\$(?:ROOT|CURRENT)\\.", "\\$")
                : "";
        return text.length() > 1 && text.startsWith("$") && !text.startsWith("$$") ? text.substring(1) : null;
    }

    /** A sum or a difference may also be a date. */
    private boolean givesNumber(BsonValue expression) {
        if (expression instanceof BsonDocument call && call.size() == 1 && !call.containsKey("$ifNull")) {
            return GIVING_NUMBERS.contains(call.getFirstKey())
                    || (call.get("$add", call.get("$subtract")) instanceof BsonArray terms
                            && terms.stream().allMatch(this::givesNumber));
        }
        String path = pathOf(expression);
        List<Node> nodes = path == null ? List.of() : plan.resolve(path).nodes();
        return expression.isNumber()
                || (!nodes.isEmpty()
                        && nodes.stream().allMatch(node -> node instanceof ScalarNode scalar && scalar.isNumeric()));
    }
}
