package dev.urva.mongo.internal.guard;

import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.preview.Expressions;
import java.util.ArrayList;
import java.util.List;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonString;
import org.bson.BsonValue;

/**
 * The way from the document to a path in an update.
 *
 * @param stops the document, each value on the way, and the path itself
 */
record UpdatePath(List<Stop> stops) {
    /** How a value is reached from the one that holds it. */
    enum Step {
        FIELD,
        INDEX,
        /** By {@code $}, {@code $[]} or {@code $[name]}, which stand only for elements that exist. */
        POSITIONAL,
        /** By a number where the schema allows an array as well as an object, or in arrays that filters see differently. */
        AMBIGUOUS,
        /** In a way that does not suit the declared type. */
        UNFIT
    }

    /** {@code nodes} has several where subtypes each declare the path, and none where it is unknown. */
    record Stop(String path, String segment, Step step, List<Node> nodes) {}

    static UpdatePath of(Plan plan, String path) {
        List<Stop> stops = new ArrayList<>(4);
        Stop last = new Stop("", "", Step.FIELD, List.of(plan.root()));
        stops.add(last);
        for (String segment : Paths.split(path)) {
            String prefix = Paths.join(last.path(), segment);
            last = new Stop(
                    prefix,
                    segment,
                    stepFrom(last, segment),
                    plan.resolve(prefix).nodes());
            stops.add(last);
        }
        return new UpdatePath(stops);
    }

    private static Step stepFrom(Stop holder, String segment) {
        if (Paths.isPositional(segment)) {
            return Step.POSITIONAL;
        }
        Node node = holder.nodes().isEmpty() ? MixedNode.PLAIN : holder.nodes().get(0);
        if (node instanceof ScalarNode
                || holder.nodes().stream().anyMatch(other -> other.getClass() != node.getClass())) {
            return Step.UNFIT;
        }
        if (node instanceof ArrayNode array) {
            boolean clear = array.element() instanceof ScalarNode || array.element() instanceof ObjectNode;
            return Paths.index(segment) < 0 ? Step.UNFIT : clear ? Step.INDEX : Step.AMBIGUOUS;
        }
        return node instanceof MixedNode && Character.isDigit(segment.charAt(0)) ? Step.AMBIGUOUS : Step.FIELD;
    }

    Stop end() {
        return stops.get(stops.size() - 1);
    }

    Stop holder() {
        return stops.get(stops.size() - 2);
    }

    /** The path that ends at one of the stops. */
    UpdatePath upTo(int stop) {
        return new UpdatePath(stops.subList(0, stop + 1));
    }

    boolean hasOnlyFields() {
        return stops.stream().allMatch(stop -> stop.step() == Step.FIELD);
    }

    /** Whether one of the stops after {@code stop} is reached in this way. */
    boolean takesAfter(int stop, Step step) {
        for (int i = stop + 1; i < stops.size(); i++) {
            if (stops.get(i).step() == step) {
                return true;
            }
        }
        return false;
    }

    /** The aggregation expression for the stored value, where each step is a field or an index. */
    BsonValue expression() {
        BsonValue value = new BsonString("$$ROOT");
        for (Stop stop : stops.subList(1, stops.size())) {
            if (stop.step() == Step.INDEX) {
                value = Bsons.call(
                        "$arrayElemAt", Expressions.elements(value), new BsonInt32(Paths.index(stop.segment())));
            } else if (value instanceof BsonString field) {
                value = new BsonString(
                        stop.path().equals(stop.segment())
                                ? "$" + stop.segment()
                                : field.getValue() + "." + stop.segment());
            } else {
                value = new BsonDocument(
                        "$let",
                        new BsonDocument("vars", new BsonDocument("holder", value))
                                .append("in", new BsonString("$$holder." + stop.segment())));
            }
        }
        return value;
    }
}
