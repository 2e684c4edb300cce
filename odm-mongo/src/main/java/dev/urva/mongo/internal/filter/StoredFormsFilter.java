package dev.urva.mongo.internal.filter;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ResolvedPath;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.ChosenForms;
import dev.urva.internal.text.Display;
import dev.urva.internal.track.Selection;
import dev.urva.mongo.internal.filter.NameConditions.Place;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonRegularExpression;
import org.bson.BsonString;
import org.bson.BsonValue;

/**
 * Makes a cast filter find what a load shows: values under former or foreign names, in older forms, and in their true order. A
 * condition that needs none of that stays as it is.
 */
public final class StoredFormsFilter {
    private static final Set<String> RANGES = Set.of("$gt", "$gte", "$lt", "$lte");

    /** Operators that mean the same alone; the rest may depend on each other, as {@code $regex} and {@code $options} do. */
    private static final Set<String> SEPARATE = Set.of(
            "$eq",
            "$ne",
            "$in",
            "$nin",
            "$gt",
            "$gte",
            "$lt",
            "$lte",
            "$all",
            "$not",
            "$exists",
            "$elemMatch",
            "$size",
            "$type",
            "$mod");

    private final Plan plan;
    private final NameConditions names;

    /** {@code renewed} are the top-level fields that are known to hold no former names. */
    public StoredFormsFilter(Plan plan, Set<String> renewed) {
        this.plan = plan;
        names = new NameConditions(plan, renewed);
    }

    public StoredFormsFilter(Plan plan) {
        this(plan, Set.of());
    }

    public BsonDocument filter(BsonDocument filter) {
        return filter(filter, "", "");
    }

    /** For an array filter, whose keys begin with a name that stands for the element at a path. */
    public BsonDocument filter(BsonDocument filter, String element, String name) {
        BsonDocument inAnyForm = new BsonDocument();
        for (Map.Entry<String, BsonValue> clause : filter.entrySet()) {
            String key = clause.getKey();
            BsonDocument part = key.startsWith("$")
                    ? logical(key, clause.getValue(), element, name)
                    : clause(
                            new Place(
                                    element,
                                    name,
                                    key.substring(Math.min(key.length(), name.isEmpty() ? 0 : name.length() + 1))),
                            clause.getValue());
            inAnyForm = Clauses.both(inAnyForm, part);
        }
        return inAnyForm.equals(filter) ? filter : inAnyForm;
    }

    private BsonDocument logical(String operator, BsonValue operand, String element, String name) {
        if (operator.equals("$expr")) {
            return new BsonDocument(operator, names.expression(operand));
        }
        if (operator.equals("$jsonSchema") && FormerForms.areDeclaredIn(plan.root())) {
            throw FormerForms.cannotAllowFor("A $jsonSchema");
        }
        if (!Clauses.LOGICAL.contains(operator)) {
            return new BsonDocument(operator, operand);
        }
        BsonDocument asStored = AsStored.within(operand);
        return asStored != null
                ? asStored
                : new BsonDocument(operator, Clauses.mapParts(operand, part -> filter(part, element, name)));
    }

    private BsonDocument clause(Place place, BsonValue condition) {
        ResolvedPath target = plan.resolve(place.path());
        BsonDocument asGiven = new BsonDocument(place.key(), condition);
        if (target.node() == null) {
            return asGiven;
        }
        List<BsonDocument> operators = split(condition);
        if (!(target.hasOtherNames() && names.hasOtherNames(place))
                && operators.stream()
                        .allMatch(each -> values(place.path(), each).equals(List.of(each)))) {
            return asGiven;
        }
        return operators.stream().map(each -> operator(place, each)).reduce(new BsonDocument(), Clauses::both);
    }

    public static List<BsonDocument> split(BsonValue condition) {
        if (!Clauses.isOperators(condition)) {
            return List.of(
                    condition.isRegularExpression()
                            ? new BsonDocument("$in", Bsons.array(condition))
                            : new BsonDocument("$eq", condition));
        }
        List<BsonDocument> operators = new ArrayList<>();
        BsonDocument rest = new BsonDocument();
        condition.asDocument().forEach((name, operand) -> {
            if (SEPARATE.contains(name)) {
                operators.add(new BsonDocument(name, operand));
            } else {
                rest.put(name, operand);
            }
        });
        return rest.isEmpty()
                ? operators
                : Stream.concat(operators.stream(), Stream.of(rest)).toList();
    }

    /** A negation holds only if no spelling meets what it negates. */
    private BsonDocument operator(Place place, BsonDocument operator) {
        String name = operator.getFirstKey();
        BsonValue operand = requireNonNull(operator.get(name));
        if (name.equals("$all") && operand instanceof BsonArray parts && !parts.isEmpty()) {
            return new BsonDocument("$and", Bsons.map(parts, part -> clause(place, part)));
        }
        BsonValue negated = switch (name) {
            case "$ne", "$nin" -> names.hasOtherNames(place) ? Clauses.negatedBy(name, operand) : null;
            case "$exists" ->
                operand.isNull() || Selection.isExclusion(operand) ? new BsonDocument(name, BsonBoolean.TRUE) : null;
            default -> Clauses.negatedBy(name, operand);
        };
        return negated != null
                ? Bsons.call("$nor", clause(place, negated))
                : Clauses.anyOf(values(place.path(), operator).stream()
                        .map(each -> names.inAnySpelling(place, each))
                        .toList());
    }

    /** Returns operators of which one must hold, for the value at a path, whatever its name. */
    private List<BsonDocument> values(String path, BsonDocument operator) {
        List<Node> nodes = plan.resolve(path).nodes();
        String name = operator.getFirstKey();
        BsonValue operand = requireNonNull(operator.get(name));
        boolean hasPattern = operator.containsKey("$regex")
                || (operand instanceof BsonArray given && given.stream().anyMatch(BsonValue::isRegularExpression));
        if (hasPattern && nodes.stream().anyMatch(node -> FormerForms.hasFormerValues(node.pastArrays()))) {
            throw FormerForms.cannotAllowFor("A pattern on path `" + Display.line(path) + "`");
        }
        if (RANGES.contains(name)) {
            return range(path, nodes, name, operand);
        }
        return List.of(
                switch (name) {
                    case "$eq", "$ne" -> {
                        BsonArray forms = forms(nodes, List.of(operand));
                        // The server takes a pattern only in the lists.
                        yield forms.size() == 1 && !(operand.isRegularExpression() && name.equals("$ne"))
                                ? operator
                                : new BsonDocument(name.equals("$eq") ? "$in" : "$nin", forms);
                    }
                    case "$in", "$nin", "$all" ->
                        !(operand instanceof BsonArray list)
                                ? operator
                                : name.equals("$all") && list.stream().anyMatch(Clauses::isOperators)
                                        ? new BsonDocument(name, Bsons.map(list, part -> single(path, part)))
                                        : new BsonDocument(name, forms(nodes, list));
                    case "$elemMatch" ->
                        new BsonDocument(name, nodes.get(0) instanceof ArrayNode ? element(path, operand) : operand);
                    case "$not" -> new BsonDocument(name, single(path, operand));
                    default -> operator;
                });
    }

    private List<BsonDocument> range(String path, List<Node> nodes, String operator, BsonValue bound) {
        Node node = nodes.get(0).pastArrays();
        // Where subtypes disagree about the type, the bound has not been cast.
        boolean agreed = nodes.stream()
                .allMatch(other -> other.valueType() == nodes.get(0).valueType());
        BsonDocument ordered = agreed ? TextOrder.range(path, node, operator, bound) : null;
        if (ordered != null) {
            // A time that was stored before it had a zone is a plain date.
            return ordered.containsKey("$in")
                    ? values(path, ordered)
                    : List.of(
                            ordered,
                            new BsonDocument(operator, bound.asDocument().get(ChosenForms.AT)));
        }
        return (node instanceof ScalarNode scalar && scalar.mayHoldObjectId()
                        ? ValueForms.of(node, bound)
                        : List.of(bound))
                .stream().map(form -> new BsonDocument(operator, form)).toList();
    }

    /** Returns each of some values in all of its forms. */
    public static BsonArray forms(List<Node> nodes, List<BsonValue> values) {
        List<BsonValue> all = new ArrayList<>(values);
        for (Node node : nodes) {
            values.forEach(value -> ValueForms.of(node, value).stream().skip(1).forEach(all::add));
        }
        return new BsonArray(
                all.size() == values.size() ? all : all.stream().distinct().toList());
    }

    /** For a condition on one element of the array at a path, as in {@code $elemMatch} and {@code $pull}. */
    public BsonValue element(String path, BsonValue condition) {
        String element = path + ".$";
        Node node = plan.resolve(element).node();
        if (node instanceof ObjectNode && Clauses.isOnFields(condition)) {
            return filter(condition.asDocument(), element, "");
        }
        return node instanceof ScalarNode || node instanceof ObjectNode ? single(element, condition) : condition;
    }

    /** For where a condition is on a single value, and cannot be taken apart. */
    private BsonValue single(String path, BsonValue condition) {
        List<BsonDocument> given = split(condition);
        List<BsonDocument> inAnyForm = given.stream()
                .map(each ->
                        each.containsKey("$all") ? each : values(path, each).get(0))
                .toList();
        if (inAnyForm.equals(given)) {
            return condition;
        }
        BsonDocument merged = new BsonDocument();
        inAnyForm.forEach(each -> each.forEach((name, operand) -> merged.merge(
                name,
                operand,
                (first, second) -> name.equals("$in")
                        ? common(first.asArray(), second.asArray())
                        : new BsonArray(Stream.concat(first.asArray().stream(), second.asArray().stream())
                                .toList()))));
        return merged;
    }

    /** The lists are of constants, or of the one pattern that stands for a range of years. */
    private static BsonArray common(BsonArray first, BsonArray second) {
        List<BsonValue> common = new ArrayList<>();
        for (BsonValue a : first) {
            for (BsonValue b : second) {
                if (a instanceof BsonRegularExpression one && b instanceof BsonRegularExpression other) {
                    common.add(
                            new BsonRegularExpression("^(?=" + one.getPattern() + ")(?=" + other.getPattern() + ")"));
                } else if (admits(a, b) || admits(b, a)) {
                    common.add(a.isRegularExpression() ? b : a);
                }
            }
        }
        return new BsonArray(common);
    }

    private static boolean admits(BsonValue member, BsonValue value) {
        return (member instanceof BsonRegularExpression regex && value instanceof BsonString text)
                ? Pattern.compile(regex.getPattern()).matcher(text.getValue()).find()
                : member.equals(value);
    }
}
