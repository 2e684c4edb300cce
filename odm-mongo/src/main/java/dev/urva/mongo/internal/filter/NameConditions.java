package dev.urva.mongo.internal.filter;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.path.StoredPaths;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.text.Display;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonString;
import org.bson.BsonValue;

/**
 * Puts a condition on whichever of a path's names a load would read.
 *
 * @param renewed the top-level fields that are known to hold no former names
 */
public record NameConditions(Plan plan, Set<String> renewed) {
    /**
     * A point on the way to a path.
     *
     * @param behind today's path up to here
     * @param spelled how the filter says that
     * @param ahead the rest of the path
     */
    record Place(String behind, String spelled, String ahead) {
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

    private List<String> otherNames(Place place) {
        List<String> others = StoredPaths.othersOf(plan, place.behind(), place.next());
        return renewed.contains(Paths.split(place.path())[0])
                ? others.stream().filter(Plan.ID::equals).toList()
                : others;
    }

    boolean hasOtherNames(Place place) {
        return !place.ahead().isEmpty() && (!otherNames(place).isEmpty() || hasOtherNames(place.after(place.next())));
    }

    /** The condition must be no negation. */
    BsonDocument inAnySpelling(Place place, BsonDocument condition) {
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
                : new BsonDocument(
                        place.key(),
                        new BsonDocument(
                                "$in",
                                new BsonArray(Stream.concat(asked.stream(), Stream.of(BsonNull.VALUE))
                                        .toList())));
        return Clauses.both(bounds, Clauses.anyOf(alternatives));
    }

    /** Returns an aggregation expression in which each reference to a field takes the first of its names that has a value. */
    BsonValue expression(BsonValue expression) {
        if (expression instanceof BsonString text && text.getValue().matches("\\$[^$].*")) {
            requireSingle(text.getValue().substring(1));
            return StoredPaths.all(plan, text.getValue().substring(1)).stream()
                    .<BsonValue>map(spelling -> new BsonString("$" + spelling))
                    .reduce((first, next) -> Bsons.call("$ifNull", first, next))
                    .orElseThrow();
        }
        if (!(expression instanceof BsonDocument fields) || fields.containsKey("$literal")) {
            return Bsons.mapElements(expression, this::expression);
        }
        return Bsons.mapValues(fields, (name, part) -> expression(part));
    }

    /** An expression can choose between the names of one value, but not for each element, nor inside what it gets. */
    private void requireSingle(String path) {
        if (!plan.summary().hasFormerNames) {
            return;
        }
        boolean holdsFormer = plan.resolve(path).nodes().stream()
                .anyMatch(node -> Nodes.reachable(node).stream()
                        .anyMatch(each -> FormerForms.hasFormerValues(each)
                                || (each != node && !each.declared.formerNames.isEmpty())));
        boolean inArray = false;
        for (int dot = path.indexOf('.'); dot >= 0; dot = path.indexOf('.', dot + 1)) {
            inArray |= plan.resolve(path.substring(0, dot)).node() instanceof ArrayNode;
        }
        if (holdsFormer || (inArray && !StoredPaths.former(plan, path).isEmpty())) {
            throw FormerForms.cannotAllowFor("An expression on path `" + Display.line(path) + "`");
        }
    }
}
