package dev.urva.internal.change;

import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.track.Changes;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.ToIntFunction;
import org.bson.BsonDocument;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Keeps the fields of embedded objects in their declared order, since the server takes the same fields in another order for another value. */
public final class FieldOrder {
    private FieldOrder() {}

    /** The server puts a new field last. An object in which that is the wrong place is written whole, on condition that it is unchanged. */
    public static Revision kept(Revision revision) {
        Set<String> rewritten = new HashSet<>();
        List<Step> steps = new ArrayList<>();
        BsonDocument outcome = null;
        for (Step step : revision.steps()) {
            if (step.path().indexOf('.') < 0 || Bsons.at(revision.base(), step.path()) != null) {
                continue;
            }
            outcome = outcome == null ? revision.outcome() : outcome;
            for (String holder : Paths.holdersOf(step.path())) {
                if (rewritten.contains(holder)) {
                    break;
                }
                if (nodeAt(revision.plan(), outcome, holder) instanceof ObjectNode object
                        && Bsons.at(outcome, holder) instanceof BsonDocument fields
                        && !isInOrder(object.plan().variantOf(fields), fields)) {
                    rewritten.add(holder);
                    steps.add(new Step(Changes.Operator.REWRITE, holder, of(object, fields), true, List.of()));
                    break;
                }
            }
        }
        if (rewritten.isEmpty()) {
            return revision;
        }
        revision.steps().stream()
                .filter(step -> Paths.holdersOf(step.path()).stream().noneMatch(rewritten::contains))
                .forEach(steps::add);
        return new Revision(revision.plan(), revision.base(), revision.extent(), steps);
    }

    private static @Nullable Node nodeAt(Plan plan, BsonDocument document, String path) {
        Node node = plan.root();
        BsonValue value = document;
        for (String segment : Paths.split(path)) {
            node = node instanceof ObjectNode object && value instanceof BsonDocument fields
                    ? object.plan().variantOf(fields).spec.paths.get(segment)
                    : node == null ? null : node.member();
            value = Bsons.child(value, segment);
        }
        return node;
    }

    private static BsonValue of(@Nullable Node node, BsonValue value) {
        if (node instanceof ArrayNode array) {
            return Bsons.mapElements(value, element -> of(array.element(), element));
        }
        if (node instanceof MapNode map && value instanceof BsonDocument entries) {
            return Bsons.mapValues(entries, (key, entry) -> of(map.entry(), entry));
        }
        if (node instanceof ObjectNode object && value instanceof BsonDocument fields) {
            Plan plan = object.plan().variantOf(fields);
            return sorted(plan, Bsons.mapValues(fields, (name, field) -> of(plan.spec.paths.get(name), field)));
        }
        return value;
    }

    /** Where it has to sort, the fields that the plan lacks go last. */
    static BsonDocument sorted(Plan plan, BsonDocument fields) {
        if (isInOrder(plan, fields)) {
            return fields;
        }
        ToIntFunction<String> rank = name -> plan.slotOf(name) < 0 ? Integer.MAX_VALUE : plan.slotOf(name);
        BsonDocument result = new BsonDocument();
        fields.keySet().stream().sorted(Comparator.comparingInt(rank)).forEach(key -> result.put(key, fields.get(key)));
        return result;
    }

    private static boolean isInOrder(Plan plan, BsonDocument fields) {
        int last = -1;
        for (String name : fields.keySet()) {
            int slot = plan.slotOf(name);
            if (slot >= 0 && slot < last) {
                return false;
            }
            last = Math.max(last, slot);
        }
        return true;
    }
}
