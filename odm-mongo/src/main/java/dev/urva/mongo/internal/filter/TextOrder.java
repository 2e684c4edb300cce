package dev.urva.mongo.internal.filter;

import static java.util.Objects.requireNonNull;

import dev.urva.annotation.StoredAs;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.ChosenForms;
import dev.urva.internal.scalar.JavaScalars;
import dev.urva.internal.scalar.ScalarType;
import dev.urva.internal.text.Display;
import java.time.Duration;
import java.time.OffsetTime;
import java.time.Period;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonRegularExpression;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Knows where the server's order of stored text is not that of the values, and gives the true one or refuses. */
public final class TextOrder {
    private static final Set<Class<?>> UNORDERED =
            Set.of(Duration.class, Period.class, OffsetTime.class, ZoneOffset.class);

    /** The years whose text sorts as they do. */
    private static final String FOUR_DIGITS = "\\d{4}(?:-|$)";

    /** In these, the day, the month and the count of digits each fall once. */
    private static final List<String> RISING_DAYS = List.of("2020-09-09", "2020-09-28", "2020-10-02", "2021-01-01");

    private TextOrder() {}

    private static boolean isText(Node node) {
        return node instanceof ScalarNode scalar && scalar.type().stored() == Basic.STRING;
    }

    private static boolean isBuiltInText(Node node) {
        return isText(node)
                && node.valueType() != String.class
                && ((ScalarNode) node).type().equals(JavaScalars.of(node.valueType()));
    }

    private static boolean isUnordered(Node node) {
        return (isText(node)
                        && (Number.class.isAssignableFrom(node.valueType())
                                || (isBuiltInText(node) && UNORDERED.contains(node.valueType()))))
                || (node instanceof ScalarNode scalar
                        && scalar.usualType != null
                        && !keepsOrder(scalar, scalar.usualType));
    }

    /** Tries a converter of times or numbers. For any other type, its author has chosen the order with the stored form. */
    private static boolean keepsOrder(ScalarNode node, ScalarType usual) {
        List<?> rising = Number.class.isAssignableFrom(node.valueType())
                ? List.of(1, 2, 10)
                : usual.stored() == Basic.DATE ? RISING_DAYS : List.of();
        BsonValue previous = null;
        for (Object sample : rising) {
            BsonValue stored;
            try {
                stored = node.type().toBson(requireNonNull(usual.cast(sample)));
            } catch (RuntimeException refused) {
                continue;
            }
            Integer order = previous == null ? null : ConstantMatch.compare(previous, stored);
            if (order != null && order > 0) {
                return false;
            }
            previous = stored;
        }
        return true;
    }

    private static boolean beginsWithYear(Node node) {
        return (node.valueType() == Year.class || node.valueType() == YearMonth.class) && isBuiltInText(node);
    }

    private static Stream<Node> valuesAt(Plan plan, String path) {
        return plan.resolve(path).nodes().stream().map(Node::pastArrays);
    }

    /** Throws if the path's stored text has another order than its values. Constants go by name, which will do for a sort alone. */
    public static void requireOrdered(Plan plan, String path, boolean isSort) {
        valuesAt(plan, path)
                .filter(node -> isUnordered(node)
                        || (!isSort && node.valueType().isEnum() && (isBuiltInText(node) || !constantsRise(node))))
                .forEach(node -> {
                    throw refusal(path, node);
                });
    }

    private static List<BsonValue> constantsOf(Node node) {
        return Bsons.map(List.of(node.valueType().getEnumConstants()), constant -> Encoder.toBson(node, constant));
    }

    private static boolean constantsRise(Node node) {
        List<BsonValue> stored = constantsOf(node);
        return IntStream.range(1, stored.size())
                .allMatch(i ->
                        Objects.requireNonNullElse(ConstantMatch.compare(stored.get(i - 1), stored.get(i)), 0) < 0);
    }

    static IllegalArgumentException refusal(String path, Node node) {
        String remedy = ChosenForms.of(node.valueType(), StoredAs.Form.NUMBER) != null
                ? "mark the field @StoredAs(NUMBER)"
                : "give it a converter to a number";
        return new IllegalArgumentException("Path `" + Display.line(path) + "` holds a "
                + node.valueType().getSimpleName() + (isText(node) ? " as text" : " in a form")
                + ", whose order is not that of the values; " + remedy
                + ", and migrate the collection");
    }

    /** Returns the condition for stored values that a sort would misplace, or null if there can be none. */
    static @Nullable BsonValue misplaced(Plan plan, String path) {
        if (valuesAt(plan, path).anyMatch(TextOrder::beginsWithYear)) {
            return new BsonRegularExpression("^(?!" + FOUR_DIGITS + ")");
        }
        return valuesAt(plan, path)
                .filter(ScalarNode.class::isInstance)
                .map(node -> usualFormOf((ScalarNode) node))
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }

    /** Returns the condition for a value that was stored before its path had a form of {@code @StoredAs}; null if it has none. */
    static @Nullable BsonValue usualFormOf(ScalarNode node) {
        return node.declared.hasChosenForm
                ? new BsonDocument("$type", new BsonString(node.isNumeric() ? "string" : "date"))
                : null;
    }

    /** Returns the condition that gives a bound its true meaning, or null if the server does that by itself. */
    static @Nullable BsonDocument range(String path, Node node, String operator, BsonValue bound) {
        int side = operator.startsWith("$g") ? 1 : -1;
        boolean inclusive = operator.endsWith("e");
        if (node instanceof ScalarNode scalar
                && ChosenForms.is(scalar.type(), StoredAs.Form.WITH_ZONE)
                && bound instanceof BsonDocument time) {
            // Documents compare field by field, so these lie before and after one instant in all of its zones.
            BsonDocument edge = new BsonDocument(ChosenForms.AT, time.get(ChosenForms.AT));
            return new BsonDocument(
                    operator, (side > 0) == inclusive ? edge : edge.append(ChosenForms.ZONE, new BsonDocument()));
        }
        List<BsonValue> constants = node.valueType().isEnum() ? constantsOf(node) : List.of();
        if (constants.contains(bound)) {
            int at = constants.indexOf(bound) + (inclusive == (side > 0) ? 0 : 1);
            return new BsonDocument(
                    "$in",
                    new BsonArray(side > 0 ? constants.subList(at, constants.size()) : constants.subList(0, at)));
        }
        if ((bound.isString() || bound.isNumber()) && isUnordered(node)) {
            throw refusal(path, node);
        }
        if (!(bound instanceof BsonString text) || !beginsWithYear(node)) {
            return null;
        }
        if (!text.getValue().matches(FOUR_DIGITS + ".*")) {
            throw refusal(path, node);
        }
        return new BsonDocument("$in", Bsons.array(yearsBeyond(text.getValue(), side, inclusive)));
    }

    /** A year of other than four digits is beyond by its length; any other by the first digit that differs. */
    private static BsonRegularExpression yearsBeyond(String bound, int side, boolean inclusive) {
        List<String> starts = new ArrayList<>(inclusive ? List.of(bound) : List.of());
        for (int i = 0; i < bound.length(); i++) {
            char digit = bound.charAt(i);
            if (Character.isDigit(digit) && digit != (side > 0 ? '9' : '0')) {
                starts.add(bound.substring(0, i)
                        + (side > 0 ? "[" + (char) (digit + 1) + "-9]" : "[0-" + (char) (digit - 1) + "]"));
            }
        }
        String byLength = side > 0 ? "\\d{5}" : "-|\\d{1,3}$";
        return new BsonRegularExpression("^(?:" + byLength
                + starts.stream()
                        .map(start -> "|(?=" + FOUR_DIGITS + ")" + start)
                        .collect(Collectors.joining()) + ")");
    }
}
