package dev.urva.mongo.internal.guard;

import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.rule.Checks;
import dev.urva.internal.rule.Rule;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.write.Effect;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.bson.BsonDateTime;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonString;

/** The guard of {@code $min} and {@code $max}, which leave either the stored value or the given one. */
final class ChoiceGuard {
    private ChoiceGuard() {}

    static BsonDocument of(Effect effect, Node node, boolean givenIsValid) {
        String path = effect.path();
        boolean takesAnyOther = node instanceof MixedNode || (node instanceof ScalarNode single && !single.isNumeric());
        if (givenIsValid && takesAnyOther && node.ruleArray().length == 0) {
            return Conditions.ALWAYS;
        }
        // A filter takes null for any absence on the way through an array, and a pattern for no value at all.
        if (!(node instanceof ScalarNode scalar)
                || Bsons.plain(effect.operand()) == null
                || effect.operand().isRegularExpression()) {
            return Conditions.NEVER;
        }
        boolean lowers = effect.operator().equals("$min");
        BsonDocument storedIsValid = validAsStored(path, scalar);
        // Null is less than any value.
        boolean nullWillDo = !lowers || GivenValues.isValid(node, BsonNull.VALUE);
        BsonDocument lacking = Conditions.or(
                Clauses.exists(path, false), nullWillDo ? Conditions.hasType(path, "null") : Conditions.NEVER);
        BsonDocument choice = givenIsValid
                ? Conditions.or(
                        Conditions.or(storedIsValid, lacking),
                        Conditions.on(path, lowers ? "$gt" : "$lt", effect.operand()))
                : Conditions.and(storedIsValid, Conditions.on(path, lowers ? "$lte" : "$gte", effect.operand()));
        // A filter would look into an array, which the operator compares whole.
        return Conditions.and(choice, Conditions.on(path, "$not", new BsonDocument("$type", new BsonString("array"))));
    }

    private static BsonDocument validAsStored(String path, ScalarNode node) {
        RepresentableNumbers grid = RepresentableNumbers.of(node);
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
