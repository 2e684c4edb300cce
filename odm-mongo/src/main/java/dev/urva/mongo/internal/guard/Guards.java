package dev.urva.mongo.internal.guard;

import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.write.Effect;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonValue;

/**
 * The conditions under which an update certainly leaves its paths valid. They may ask too much, but never too little: where one
 * fails, the outcome that the server then shows has the last word.
 */
final class Guards {
    private final List<Effect> effects;
    private final List<UpdatePath> paths;
    private final boolean checksImmutables;
    private final Set<String> holdersSeen = new HashSet<>();

    /** Each with the place that it is for. False stands for one that no expression can say. */
    private final Map<BsonValue, UpdatePath.Stop> conditions = new LinkedHashMap<>(2);

    Guards(List<Effect> effects, List<UpdatePath> paths, boolean checksImmutables) {
        this.effects = effects;
        this.paths = paths;
        this.checksImmutables = checksImmutables;
    }

    Route route() {
        for (int i = 0; i < effects.size(); i++) {
            UpdatePath path = paths.get(i);
            for (int stop = 1; stop < path.stops().size() - 1; stop++) {
                onTheWay(path, stop);
            }
            for (Node node : path.end().nodes()) {
                add(path, atEnd(effects.get(i), path, node));
            }
        }
        UpdatePath.Stop unguarded = conditions.get(BsonBoolean.FALSE);
        if (unguarded != null) {
            return Route.preview("no guard can tell the outcome at " + described(unguarded));
        }
        return conditions.isEmpty()
                ? Route.DIRECT
                : new Route(
                        Route.Way.GUARDS,
                        () -> conditions.values().stream()
                                .map(Guards::described)
                                .distinct()
                                .collect(Collectors.joining(" and ", "a guard holds the rules of ", "")),
                        ValueGuards.all(List.copyOf(conditions.keySet())));
    }

    private static String described(UpdatePath.Stop stop) {
        Node node = stop.nodes().get(0);
        return Router.named(stop.path()) + " (" + node.label()
                + node.rules().stream().map(rule -> ", `" + rule.kind() + "`").collect(Collectors.joining()) + ")";
    }

    /** An expression cannot follow a positional operator. */
    private void add(UpdatePath path, BsonValue condition) {
        if (!condition.equals(BsonBoolean.TRUE)) {
            boolean isClear =
                    !path.takesAfter(0, UpdatePath.Step.POSITIONAL) && !path.takesAfter(0, UpdatePath.Step.AMBIGUOUS);
            conditions.putIfAbsent(isClear ? condition : BsonBoolean.FALSE, path.end());
        }
    }

    private BsonValue atEnd(Effect effect, UpdatePath path, Node node) {
        if (!effect.isGiven()) {
            return effect.isOnArray()
                    ? new SizeGuards(node, path.expression()).ofArray(effect)
                    : ValueGuards.of(effect, node, path.expression());
        }
        boolean removes = !effect.creates();
        // The class puts a value of its own in place of an absent one.
        if (removes
                && (node.declared.storesNull || node.declared.primitive)
                && !(node instanceof ScalarNode && node.ruleArray().length == 0)) {
            return BsonBoolean.FALSE;
        }
        return checksImmutables && Overwrite.isAtStake(node, path.holder().nodes(), removes)
                ? ValueGuards.hasType(path.expression(), "missing", "null")
                : BsonBoolean.TRUE;
    }

    private void onTheWay(UpdatePath whole, int index) {
        UpdatePath path = whole.upTo(index);
        UpdatePath.Stop next = whole.stops().get(index + 1);
        boolean first = holdersSeen.add(path.end().path());
        for (Node node : path.end().nodes()) {
            SizeGuards sizes = new SizeGuards(node, path.expression());
            if (node instanceof ArrayNode) {
                add(
                        path,
                        sizes.ofElement(next.step() == UpdatePath.Step.POSITIONAL ? -1 : Paths.index(next.segment())));
            } else if (first && !(node instanceof ObjectNode object && object.isNested())) {
                add(path, node instanceof MapNode ? entries(path, sizes) : BsonBoolean.valueOf(sizes.coversAllRules));
                add(
                        path,
                        mayBeMade(index, path.end(), node)
                                ? BsonBoolean.TRUE
                                : ValueGuards.hasType(path.expression(), "object"));
            }
        }
    }

    private BsonValue entries(UpdatePath map, SizeGuards sizes) {
        int depth = map.stops().size();
        Map<String, BsonValue> written = new LinkedHashMap<>();
        int removed = 0;
        for (int i : below(map.end().path())) {
            if (effects.get(i).creates()) {
                written.put(
                        paths.get(i).stops().get(depth).segment(),
                        paths.get(i).upTo(depth).expression());
            } else if (effects.get(i).isGiven() && paths.get(i).stops().size() == depth + 1) {
                removed++;
            }
        }
        return sizes.ofMap(written.values(), removed);
    }

    /** Whether a value on the way is valid if it was absent, and so holds only what the update puts in it. */
    private boolean mayBeMade(int index, UpdatePath.Stop stop, Node node) {
        if (stop.step() != UpdatePath.Step.FIELD || node instanceof MixedNode) {
            return true;
        }
        BsonDocument made = new BsonDocument();
        for (int i : below(stop.path())) {
            // A way through an element succeeds only where all before it exists.
            if (paths.get(i).takesAfter(index, UpdatePath.Step.INDEX)
                    || paths.get(i).takesAfter(index, UpdatePath.Step.POSITIONAL)) {
                return true;
            }
            Bsons.put(
                    made,
                    effects.get(i).path().substring(stop.path().length() + 1),
                    effects.get(i).onAbsent());
        }
        return made.isEmpty() || GivenValues.isValid(node, made);
    }

    private int[] below(String path) {
        return IntStream.range(0, effects.size())
                .filter(i -> effects.get(i).path().startsWith(path + "."))
                .toArray();
    }
}
