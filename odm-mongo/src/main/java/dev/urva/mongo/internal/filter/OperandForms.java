package dev.urva.mongo.internal.filter;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.ChosenForms;
import dev.urva.internal.text.Display;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonRegularExpression;
import org.bson.BsonString;
import org.bson.BsonValue;

/** Makes one operator of a filter allow for each form in which its operand may be stored. */
record OperandForms(StoredFormsFilter filter) {
    static final Set<String> RANGES = Set.of("$gt", "$gte", "$lt", "$lte");

    /** Returns operators of which one must hold, for the value at a path, whatever its name. */
    List<BsonDocument> values(String path, BsonDocument operator) {
        List<Node> nodes = filter.plan().resolve(path).nodes();
        String name = operator.getFirstKey();
        BsonValue operand = requireNonNull(operator.get(name));
        boolean hasPattern = operator.containsKey("$regex")
                || (operand instanceof BsonArray given && given.stream().anyMatch(BsonValue::isRegularExpression));
        if (hasPattern && nodes.stream().anyMatch(node -> Nodes.hasFormerValues(node.pastArrays()))) {
            throw FormerForms.cannotAllowFor("A pattern on path `" + Display.line(path) + "`");
        }
        if ((hasPattern || name.equals("$mod") || name.startsWith("$bits"))
                && nodes.stream()
                        .anyMatch(node -> node.pastArrays() instanceof ScalarNode scalar && scalar.hasLookalikeForm)) {
            throw new IllegalArgumentException(
                    "Path `" + Display.line(path) + "` has a converter, so " + (hasPattern ? "a pattern" : name)
                            + " would see only its stored form; if that is meant, use asStored(..)");
        }
        if (RANGES.contains(name)) {
            return range(path, nodes, name, operand);
        }
        return List.of(
                switch (name) {
                    case "$eq", "$ne" -> {
                        BsonArray forms = formsOf(path, nodes, List.of(operand));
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
                                        : new BsonDocument(name, formsOf(path, nodes, list));
                    case "$elemMatch" ->
                        new BsonDocument(
                                name, nodes.get(0) instanceof ArrayNode ? filter.element(path, operand) : operand);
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

    /** For where a condition is on a single value, and cannot be taken apart. */
    BsonValue single(String path, BsonValue condition) {
        List<BsonDocument> given = Clauses.split(condition);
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

    private static BsonArray formsOf(String path, List<Node> nodes, List<BsonValue> values) {
        BsonArray forms = ValueForms.ofAll(nodes, values);
        return path.equals(Plan.ID) && nodes.get(0) instanceof ObjectNode ? ValueForms.inAnyOrder(forms) : forms;
    }
}
