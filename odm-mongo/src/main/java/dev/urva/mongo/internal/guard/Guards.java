package dev.urva.mongo.internal.guard;

import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.rule.Check;
import dev.urva.internal.rule.Checks;
import dev.urva.internal.rule.Rule;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.text.Display;
import dev.urva.mongo.internal.write.Effect;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.bson.BsonDocument;
import org.jspecify.annotations.Nullable;

/**
 * The conditions under which an update certainly leaves its paths valid. They may ask too much, but never too little: after a
 * miss, a {@link Preview} has the last word.
 */
final class Guards {

    private final List<Effect> effects;
    private final List<UpdatePath> updatePaths;
    private final boolean checksImmutables;
    private final Set<String> holdersSeen = new HashSet<>();
    private final Map<BsonDocument, Need> needs = new LinkedHashMap<>(2);

    /** What a condition is for. */
    record Need(String path, Node node) {
        @Override
        public String toString() {
            String rules =
                    node.rules().stream().map(rule -> "`" + rule.kind() + "`").collect(Collectors.joining(", "));
            return "path `" + Display.line(path) + "` (" + node.label() + (rules.isEmpty() ? "" : ", " + rules) + ")";
        }
    }

    Guards(List<Effect> effects, List<UpdatePath> updatePaths, boolean checksImmutables) {
        this.checksImmutables = checksImmutables;
        this.effects = effects;
        this.updatePaths = updatePaths;
        for (int i = 0; i < effects.size(); i++) {
            UpdatePath updatePath = updatePaths.get(i);
            for (int stop = 1; stop < updatePath.stops().size() - 1; stop++) {
                onTheWay(updatePath, stop);
            }
            for (Node node : updatePath.end().nodes()) {
                add(updatePath.end().path(), node, atEnd(effects.get(i), updatePath, node));
            }
        }
    }

    /** Whether any value but null passes. */
    static boolean asksPresence(@Nullable Check check) {
        return check instanceof Checks.Required || check instanceof Checks.NotNull;
    }

    Collection<Need> needs() {
        return needs.values();
    }

    BsonDocument condition() {
        return needs.keySet().stream().reduce(Conditions.ALWAYS, Conditions::and);
    }

    private void add(String path, Node node, BsonDocument condition) {
        if (!condition.isEmpty()) {
            needs.putIfAbsent(condition, new Need(path, node));
        }
    }

    private BsonDocument atEnd(Effect effect, UpdatePath updatePath, Node node) {
        return switch (effect.operator()) {
            case "$set", "$unset" -> replacing(effect, updatePath, node);
            case "$inc", "$mul" -> arithmetic(effect, updatePath, node);
            case "$min", "$max" -> ChoiceGuard.of(effect, node, GivenValues.isValid(node, effect.operand()));
            case "$currentDate" -> Conditions.ALWAYS;
            default -> SizeGuard.of(updatePath, node).ofArray(effect);
        };
    }

    private BsonDocument replacing(Effect effect, UpdatePath updatePath, Node node) {
        boolean removes = !effect.creates();
        // The class puts a value of its own in place of an absent one.
        if (removes
                && (node.declared.storesNull || node.declared.primitive)
                && !(node instanceof ScalarNode && node.ruleArray().length == 0)) {
            return Conditions.NEVER;
        }
        return checksImmutables && Overwrite.isAtStake(node, updatePath.holder().nodes(), removes)
                ? new BsonDocument("$expr", Expressions.isLacking(updatePath.expression()))
                : Conditions.ALWAYS;
    }

    private static BsonDocument arithmetic(Effect effect, UpdatePath updatePath, Node node) {
        if (!(node instanceof ScalarNode scalar)) {
            return node.rules().stream().allMatch(rule -> asksPresence(rule.check()))
                    ? Conditions.ALWAYS
                    : Conditions.NEVER;
        }
        RepresentableNumbers grid = RepresentableNumbers.of(scalar);
        // An alternative for absence slows the server's planner, and a required path has no need of it.
        boolean mayBeAbsent =
                updatePath.stops().size() > 2 || node.rules().stream().noneMatch(Rule::seesAbsent);
        return grid == null ? Conditions.NEVER : new NumberGuard(effect.path(), scalar, grid).of(effect, mayBeAbsent);
    }

    private void onTheWay(UpdatePath updatePath, int index) {
        UpdatePath.Stop stop = updatePath.stops().get(index);
        UpdatePath.Stop next = updatePath.stops().get(index + 1);
        boolean first = holdersSeen.add(stop.path());
        for (Node node : stop.nodes()) {
            if (node instanceof ArrayNode) {
                add(stop.path(), node, hasElement(updatePath.upTo(index), node, next));
            } else if (first && !(node instanceof ObjectNode object && object.isNested())) {
                add(
                        stop.path(),
                        node,
                        node instanceof MapNode
                                ? entries(updatePath.upTo(index), node)
                                : SizeGuard.of(updatePath, node).isKnown() ? Conditions.ALWAYS : Conditions.NEVER);
                add(
                        stop.path(),
                        node,
                        mayBeMade(index, stop, node) ? Conditions.ALWAYS : Conditions.hasType(stop.path(), "object"));
            }
        }
    }

    /** Past the end, the server would pad the array with nulls. */
    private static BsonDocument hasElement(UpdatePath array, Node node, UpdatePath.Stop element) {
        if (Set.class.isAssignableFrom(node.valueType())
                || !SizeGuard.of(array, node).isKnown()) {
            return Conditions.NEVER;
        }
        return element.step() == UpdatePath.Step.POSITIONAL
                ? Conditions.ALWAYS
                : Conditions.count(
                        Expressions.size(Expressions.elements(array.expression())),
                        "$gt",
                        Paths.index(element.segment()));
    }

    private BsonDocument entries(UpdatePath map, Node node) {
        int depth = map.stops().size();
        Set<String> written = new LinkedHashSet<>();
        int removed = 0;
        for (int i : below(map.end().path())) {
            if (effects.get(i).creates()) {
                written.add(updatePaths.get(i).stops().get(depth).segment());
            } else if (effects.get(i).isGiven() && updatePaths.get(i).stops().size() == depth + 1) {
                removed++;
            }
        }
        return SizeGuard.of(map, node).ofMap(written, removed);
    }

    /** Whether a value on the way is valid if it was absent, and so holds only what the update puts in it. */
    private boolean mayBeMade(int index, UpdatePath.Stop stop, Node node) {
        if (stop.step() != UpdatePath.Step.FIELD || node instanceof MixedNode) {
            return true;
        }
        BsonDocument made = new BsonDocument();
        for (int i : below(stop.path())) {
            // A way through an element succeeds only where all before it exists.
            if (updatePaths.get(i).takesAfter(index, UpdatePath.Step.INDEX)
                    || updatePaths.get(i).takesAfter(index, UpdatePath.Step.POSITIONAL)) {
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
