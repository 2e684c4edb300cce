package dev.urva.mongo.internal.filter;

import dev.urva.error.StrictModeException;
import dev.urva.internal.path.StoredPaths;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.text.Display;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonString;
import org.bson.BsonValue;

/** Makes the filters for documents that still have former names or constants. */
public final class FormerForms {
    private FormerForms() {}

    /** Returns the top-level paths that have former names or constants, or hold some that do. */
    public static Set<String> headsOf(Plan plan) {
        return Nodes.plansOf(plan.root())
                .flatMap(each -> each.spec.paths.entrySet().stream())
                .filter(path -> lieIn(path.getValue()))
                .map(Map.Entry::getKey)
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }

    public static boolean lieIn(Node node) {
        return Nodes.reachable(node).stream().anyMatch(Nodes::hasFormerNames);
    }

    /** Returns a filter for all documents that have some at or below these top-level paths, and perhaps for others. */
    public static BsonDocument in(Plan plan, Set<String> heads) {
        Set<BsonDocument> signs = new LinkedHashSet<>();
        Nodes.plansOf(plan.root())
                .forEach(each -> heads.forEach(head -> Stream.ofNullable(each.spec.paths.get(head))
                        .forEach(node -> inField(node, "", head, new HashSet<>(), signs))));
        return new BsonDocument("$or", new BsonArray(List.copyOf(signs)));
    }

    private static void inField(Node node, String holder, String name, Set<Plan> open, Set<BsonDocument> signs) {
        node.declared.formerNames.forEach(former -> signs.add(Clauses.exists(Paths.join(holder, former), true)));
        String path = Paths.join(holder, name);
        Node value = node instanceof ArrayNode array ? array.element() : node;
        if (value instanceof ObjectNode object && open.add(object.plan())) {
            Nodes.plansOf(value)
                    .forEach(each ->
                            each.spec.paths.forEach((inner, child) -> inField(child, path, inner, open, signs)));
            open.remove(object.plan());
        } else if (value instanceof ScalarNode scalar) {
            Stream.ofNullable(TextOrder.usualFormOf(scalar)).forEach(usual -> signs.add(new BsonDocument(path, usual)));
            if (!value.declared.formerValues.isEmpty()) {
                signs.add(Clauses.in(path, Bsons.map(value.declared.formerValues.keySet(), BsonString::new)));
            }
        } else if (lieIn(value)) {
            // No path reaches every key of a map, or every depth of a recursive type.
            signs.add(Clauses.exists(path, true));
        }
    }

    /** Returns, by what is wrong with them, the filters for documents which the server would misread at these paths. */
    public static Map<String, BsonDocument> misread(Plan plan, Collection<String> read, Collection<String> sortedBy) {
        Map<String, BsonDocument> found = new LinkedHashMap<>();
        for (String path : Stream.concat(read.stream(), sortedBy.stream()).toList()) {
            StoredPaths.former(plan, path)
                    .forEach(former -> found.put(
                            "have path `" + Display.line(path) + "` under its former name `" + former
                                    + "`; migrate the collection first",
                            // Where both are stored, today's counts. Saying so lets an index on it serve the look.
                            Clauses.exists(former, true).append(path, BsonNull.VALUE)));
            plan.resolve(path).nodes().stream()
                    .map(node -> node.pastArrays().declared.formerValues.keySet())
                    .filter(values -> !values.isEmpty())
                    .forEach(values -> found.put(
                            "have a former constant at path `" + Display.line(path) + "`; migrate the collection first",
                            Clauses.in(path, Bsons.map(values, BsonString::new))));
        }
        for (String path : sortedBy) {
            TextOrder.requireOrdered(plan, path, true);
            BsonValue misplaced = TextOrder.misplaced(plan, path);
            if (misplaced != null) {
                found.put(
                        "hold path `" + Display.line(path)
                                + "` in a form that sorts out of order; migrate the collection"
                                + (misplaced.isRegularExpression()
                                        ? ", having marked a year or month @StoredAs(NUMBER)"
                                        : " first"),
                        new BsonDocument(path, misplaced));
            }
        }
        return found;
    }

    /** Throws for a path to remove that is both a field's Java name and a former name, as either may be meant. */
    public static void requireUnambiguous(Plan plan, String path) {
        String former = StoredPaths.throughOtherName(plan, path);
        if (former != null
                && !former.equals(plan.storedPath(path))
                && plan.resolve(plan.storedPath(path)).node() != null) {
            throw new StrictModeException(
                    path,
                    "is both a Java name and a former name; to remove the value name `" + plan.storedPath(path)
                            + "`, and to be rid of the former name, migrate");
        }
    }

    /** Whether a node, or one inside it, has former names or constants. A form of {@code @StoredAs} does not count, as it is there for good. */
    static boolean areDeclaredIn(Node node) {
        return Nodes.reachable(node).stream()
                .anyMatch(each -> !each.declared.formerNames.isEmpty() || Nodes.hasFormerValues(each));
    }

    static IllegalArgumentException cannotAllowFor(String what) {
        return new IllegalArgumentException(
                what
                        + " cannot allow for former names or constants; migrate and remove their declaration, or say what is stored with asStored(..)");
    }

    /** Whether an operator takes away an unknown path that it may: a former name, or any field that a class does not need. */
    public static boolean removesOld(Plan plan, String operator, String path) {
        if (!operator.equals("$unset") && !operator.equals("$rename")) {
            return false;
        }
        if (StoredPaths.throughOtherName(plan, path) != null) {
            return true;
        }
        Node holder = plan.root();
        String known = "";
        for (String segment : Paths.split(path)) {
            known = Paths.join(known, segment);
            Node next = plan.resolve(known).node();
            if (next == null) {
                return plan.isTyped()
                        && holder instanceof ObjectNode object
                        && !object.plan().spec.foreignDiscriminators.contains(segment);
            }
            holder = next;
        }
        return false;
    }
}
