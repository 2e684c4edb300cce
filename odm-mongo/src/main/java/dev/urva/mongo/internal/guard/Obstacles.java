package dev.urva.mongo.internal.guard;

import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.rule.Rule;
import dev.urva.internal.scalar.JavaScalars;
import dev.urva.internal.text.Display;
import dev.urva.mongo.internal.write.Effect;
import java.time.Instant;
import java.util.Objects;
import java.util.stream.Stream;
import org.bson.BsonNumber;
import org.jspecify.annotations.Nullable;

/** Says in words why an effect needs a transaction; null where it does not. */
final class Obstacles {
    private Obstacles() {}

    /** A user's code that would see the changed value, or an effect that guards do not know. */
    static @Nullable String toGuarding(Effect effect, UpdatePath updatePath) {
        if (!effect.isGiven() && !Outcomes.OPERATORS.contains(effect.operator())) {
            return "only the outcome shows what " + Display.line(effect.operator()) + " leaves at "
                    + named(effect.path());
        }
        if (updatePath.takesAfter(0, UpdatePath.Step.UNFIT)) {
            return named(effect.path()) + " does not follow the declared types";
        }
        for (UpdatePath.Stop stop : updatePath.stops()) {
            boolean isEnd = stop.path().length() == effect.path().length();
            for (Node node : stop.nodes()) {
                String cause = isEnd && effect.isGiven() ? null : codeAt(stop.path(), node);
                if (cause != null) {
                    return cause;
                }
            }
        }
        return updatePath.end().nodes().stream()
                .map(node -> typeAt(effect, node))
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }

    private static @Nullable String codeAt(String path, Node node) {
        for (Rule rule : node.ruleArray()) {
            if (rule.isCustom() || (rule.isRequired() && node.typeRules().hasOwnRequiredCheck())) {
                return named(path) + " has the custom rule `" + rule.kind() + "`";
            }
        }
        String spanning = node instanceof ObjectNode object ? object.plan().summary().spanningRule : null;
        return spanning == null || path.isEmpty() ? spanning : "in `" + Display.line(path) + "`, " + spanning;
    }

    private static @Nullable String typeAt(Effect effect, Node node) {
        boolean computes = effect.operator().equals("$inc") || effect.operator().equals("$mul");
        if (computes && node instanceof ScalarNode scalar && !scalar.type().equals(JavaScalars.of(node.valueType()))) {
            return named(effect.path()) + " has a converter, which may refuse the outcome";
        }
        boolean takesNow = node.valueType() == Instant.class
                && effect.operand().isBoolean()
                && node.rules().stream().allMatch(rule -> Guards.asksPresence(rule.check()));
        return effect.operator().equals("$currentDate") && !takesNow
                ? "only the outcome shows whether the server's time suits " + named(effect.path())
                : null;
    }

    static @Nullable String toPreviewing(Effect effect, UpdatePath updatePath) {
        // A further condition on the array could also change which element $ stands for.
        if (updatePath.takesAfter(0, UpdatePath.Step.POSITIONAL)) {
            return "the server chooses what " + named(effect.path()) + " stands for";
        }
        if (updatePath.takesAfter(0, UpdatePath.Step.AMBIGUOUS)) {
            return "a filter could read a position in " + named(effect.path()) + " in more than one way";
        }
        boolean hasOddCount = effect.operator().equals("$push")
                && Stream.of("$slice", "$position")
                        .map(effect::modifier)
                        .anyMatch(count -> count != null
                                && !(count instanceof BsonNumber number && number.doubleValue() == number.intValue()));
        // A filter sees into arrays in arrays otherwise than $pull does.
        boolean pullsByFieldsOfNoObject = effect.operator().equals("$pull")
                && Pulls.isOnFields(effect.operand())
                && updatePath.end().nodes().stream()
                        .anyMatch(node -> node instanceof ArrayNode array && !(array.element() instanceof ObjectNode));
        return hasOddCount || pullsByFieldsOfNoObject
                ? "this " + effect.operator() + " of " + named(effect.path()) + " cannot be foreseen"
                : null;
    }

    private static String named(String path) {
        return "path `" + Display.line(path) + "`";
    }
}
