package dev.urva.mongo.internal.filter;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.path.StoredPaths;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ResolvedPath;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.ChosenForms;
import dev.urva.internal.text.Display;
import dev.urva.internal.track.Selection;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonRegularExpression;
import org.bson.BsonString;
import org.bson.BsonValue;

/**
 * Makes a cast filter find what a load shows: values under former or foreign names, in older forms, and in their true order. A
 * condition that needs none of that stays as it is.
 *
 * @param renewed the top-level fields that are known to hold no former names
 */
public record StoredFormsFilter(Plan plan, Set<String> renewed) {
    private static final Set<String> RANGES = Set.of("$gt", "$gte", "$lt", "$lte");

    /** Operators that depend on each other; any other means the same alone. */
    private static final Set<String> JOINT =
            Set.of("$regex", "$options", "$near", "$nearSphere", "$maxDistance", "$minDistance");

    /**
     * A point on the way to a path.
     *
     * @param behind today's path up to here
     * @param spelled how the filter says that
     * @param ahead the rest of the path
     */
    private record Place(String behind, String spelled, String ahead) {
        String path() {
            return Paths.join(behind, ahead);
        }

        String key() {
            return Paths.join(spelled, ahead);
        }

        String next() {
            return Paths.split(ahead)[0];
        }

        Place after(String spelling) {
            return new Place(
                    Paths.join(behind, next()),
                    Paths.join(spelled, spelling),
                    ahead.substring(Math.min(ahead.length(), next().length() + 1)));
        }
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
            String ahead = key.substring(Math.min(key.length(), name.isEmpty() ? 0 : name.length() + 1));
            BsonDocument part = key.startsWith("$")
                    ? logical(key, clause.getValue(), element, name)
                    : clause(new Place(element, name, ahead), clause.getValue());
            inAnyForm = Clauses.both(inAnyForm, part);
        }
        return inAnyForm.equals(filter) ? filter : inAnyForm;
    }

    private BsonDocument logical(String operator, BsonValue operand, String element, String name) {
        if (operator.equals("$expr")) {
            return new BsonDocument(operator, FormerForms.inAnySpelling(plan, operand));
        }
        if (operator.equals("$jsonSchema") && FormerForms.areDeclaredIn(plan.root())) {
            throw FormerForms.cannotAllowFor("A $jsonSchema");
        }
        if (!Clauses.LOGICAL.contains(operator)) {
            return new BsonDocument(operator, operand);
        }
        BsonDocument asStored = Clauses.asStoredIn(operand);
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
        if (!(target.hasOtherNames() && hasOtherNames(place))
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
            if (JOINT.contains(name)) {
                rest.put(name, operand);
            } else {
                operators.add(new BsonDocument(name, operand));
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
            case "$ne", "$nin" -> hasOtherNames(place) ? Clauses.negatedBy(name, operand) : null;
            case "$exists" ->
                operand.isNull() || Selection.isExclusion(operand) ? new BsonDocument(name, BsonBoolean.TRUE) : null;
            default -> Clauses.negatedBy(name, operand);
        };
        return negated != null
                ? Bsons.call("$nor", clause(place, negated))
                : Clauses.anyOf(values(place.path(), operator).stream()
                        .map(each -> inAnySpelling(place, each))
                        .toList());
    }

    /** Returns operators of which one must hold, for the value at a path, whatever its name. */
    private List<BsonDocument> values(String path, BsonDocument operator) {
        List<Node> nodes = plan.resolve(path).nodes();
        String name = operator.getFirstKey();
        BsonValue operand = requireNonNull(operator.get(name));
        boolean hasPattern = operator.containsKey("$regex")
                || (operand instanceof BsonArray given && given.stream().anyMatch(BsonValue::isRegularExpression));
        if (hasPattern && nodes.stream().anyMatch(node -> Nodes.hasFormerValues(node.pastArrays()))) {
            throw FormerForms.cannotAllowFor("A pattern on path `" + Display.line(path) + "`");
        }
        if (RANGES.contains(name)) {
            return range(path, nodes, name, operand);
        }
        return List.of(
                switch (name) {
                    case "$eq", "$ne" -> {
                        BsonArray forms = ValueForms.ofAll(nodes, List.of(operand));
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
                                        : new BsonDocument(name, ValueForms.ofAll(nodes, list));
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

    private List<String> otherNames(Place place) {
        List<String> others = StoredPaths.othersOf(plan, place.behind(), place.next());
        return renewed.contains(Paths.split(place.path())[0])
                ? others.stream().filter(Plan.ID::equals).toList()
                : others;
    }

    private boolean hasOtherNames(Place place) {
        return !place.ahead().isEmpty() && (!otherNames(place).isEmpty() || hasOtherNames(place.after(place.next())));
    }

    /** The condition must be no negation. */
    private BsonDocument inAnySpelling(Place place, BsonDocument condition) {
        if (!hasOtherNames(place)) {
            return new BsonDocument(place.key(), condition);
        }
        BsonArray asked = condition.get("$in") instanceof BsonArray values
                ? values
                : condition.containsKey("$eq") ? Bsons.array(requireNonNull(condition.get("$eq"))) : null;
        boolean takesAbsent = (asked != null && asked.contains(BsonNull.VALUE))
                || condition.isNull("$gte")
                || condition.isNull("$lte");
        if (!place.behind().isEmpty()
                && plan.resolve(place.behind()).node() instanceof ArrayNode
                && Paths.index(place.next()) < 0) {
            // Each element has names of its own.
            BsonDocument element = new BsonDocument(
                    place.spelled(),
                    new BsonDocument(
                            "$elemMatch",
                            inAnySpelling(new Place(place.behind() + ".$", "", place.ahead()), condition)));
            return takesAbsent
                    ? Bsons.call("$or", element, new BsonDocument(place.spelled(), BsonNull.VALUE))
                    : element;
        }
        List<String> names = Stream.concat(Stream.of(place.next()), otherNames(place).stream())
                .toList();
        List<BsonDocument> alternatives = new ArrayList<>();
        BsonDocument earlierAbsent = new BsonDocument();
        for (String name : names) {
            Place next = place.after(name);
            BsonDocument present = takesAbsent && alternatives.size() < names.size() - 1
                    ? Clauses.exists(next.spelled(), true)
                    : new BsonDocument();
            alternatives.add(Clauses.both(Clauses.both(earlierAbsent, present), inAnySpelling(next, condition)));
            earlierAbsent = Clauses.both(earlierAbsent, Clauses.exists(next.spelled(), false));
        }
        // This follows from the alternatives, and lets the server use an index on today's name.
        BsonDocument bounds = asked == null || place.ahead().indexOf('.') >= 0
                ? new BsonDocument()
                : Clauses.in(
                        place.key(),
                        Stream.concat(asked.stream(), Stream.of(BsonNull.VALUE)).toList());
        return Clauses.both(bounds, Clauses.anyOf(alternatives));
    }
}
