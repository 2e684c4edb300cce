package dev.urva.mongo.internal.guard;

import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.rule.Checks;
import dev.urva.internal.rule.Rule;
import dev.urva.internal.scalar.Basic;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.bson.BsonDateTime;
import org.bson.BsonDocument;
import org.bson.BsonString;

/** The guard of {@code $min} and {@code $max}, which leave either the stored value or the given one. */
final class ChoiceGuard {
    private ChoiceGuard() {}

    static BsonDocument of(Effect effect, Node node, boolean givenIsValid) {
        String path = effect.path();
        if (givenIsValid
                && !(node instanceof ScalarNode scalar && scalar.isNumeric())
                && node.ruleArray().length == 0) {
            return Conditions.ALWAYS;
        }
        if (!(node instanceof ScalarNode scalar) || effect.operand().isRegularExpression()) {
            return Conditions.NEVER;
        }
        boolean lowers = effect.operator().equals("$min");
        BsonDocument storedIsValid = validAsStored(path, scalar);
        BsonDocument choice = givenIsValid
                ? Conditions.or(
                        Conditions.or(storedIsValid, Conditions.exists(path, false)),
                        Conditions.on(path, lowers ? "$gt" : "$lt", effect.operand()))
                : Conditions.and(storedIsValid, Conditions.on(path, lowers ? "$lte" : "$gte", effect.operand()));
        // A filter would look into an array, which the operator compares whole.
        return Conditions.and(choice, Conditions.on(path, "$not", new BsonDocument("$type", new BsonString("array"))));
    }

    private static BsonDocument validAsStored(String path, ScalarNode node) {
        Grid grid = Grid.of(node);
        if (grid != null) {
            return new NumberGuard(path, node, grid).ofStored();
        }
        if (node.type().stored() != Basic.DATE) {
            return Conditions.NEVER;
        }
        BsonDocument valid = Conditions.hasType(path, "date");
        for (Rule rule : node.ruleArray()) {
            valid = Conditions.and(
                    valid,
                    rule.check() instanceof Checks.DateBound bound
                            ? within(path, bound)
                            : Guards.asksPresence(rule.check()) ? Conditions.ALWAYS : Conditions.NEVER);
        }
        return valid;
    }

    private static BsonDocument within(String path, Checks.DateBound bound) {
        // Far from the ends of time, so that the limit has a stored form.
        if (Math.abs(bound.limit().getEpochSecond()) >= Long.MAX_VALUE / 2000) {
            return Conditions.NEVER;
        }
        Instant whole = bound.limit().truncatedTo(ChronoUnit.MILLIS);
        String comparison = bound.side() < 0 ? "$lte" : whole.equals(bound.limit()) ? "$gte" : "$gt";
        return Conditions.on(path, comparison, new BsonDateTime(whole.toEpochMilli()));
    }
}
