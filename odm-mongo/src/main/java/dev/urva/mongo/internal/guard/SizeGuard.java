package dev.urva.mongo.internal.guard;

import dev.urva.internal.plan.Node;
import dev.urva.internal.rule.Checks;
import dev.urva.internal.rule.Rule;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.write.Effect;
import java.util.Set;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonNumber;
import org.bson.BsonValue;

/**
 * Keeps an array or map within its sizes.
 *
 * @param isKnown false if it has a rule that is neither on its size nor on its presence
 */
record SizeGuard(UpdatePath updatePath, Node node, int min, int max, boolean isKnown) {
    static SizeGuard of(UpdatePath updatePath, Node node) {
        int min = 0;
        int max = Integer.MAX_VALUE;
        boolean known = true;
        for (Rule rule : node.ruleArray()) {
            if (rule.check() instanceof Checks.Size size) {
                min = Math.max(min, size.min());
                max = Math.min(max, size.max());
            } else if (rule.check() instanceof Checks.NotEmpty) {
                min = Math.max(min, 1);
            } else {
                known &= Guards.asksPresence(rule.check());
            }
        }
        // A set has fewer members than its array if some are equal.
        return new SizeGuard(
                updatePath, node, min, max, known && !(min > 1 && Set.class.isAssignableFrom(node.valueType())));
    }

    /** The condition that one of the array operators leaves an allowed size. */
    BsonDocument ofArray(Effect effect) {
        if (!isKnown) {
            return Conditions.NEVER;
        }
        return switch (effect.operator()) {
            case "$push" -> pushing(effect);
            case "$addToSet" -> {
                BsonValue size = Expressions.size(Outcomes.withAdded(elements(), effect.added()));
                boolean fills = min <= Math.min(1, effect.added().size());
                yield Conditions.and(
                        fills ? Conditions.ALWAYS : Conditions.count(size, "$gte", min),
                        isOpen() ? Conditions.ALWAYS : Conditions.count(size, "$lte", max));
            }
            case "$pop" -> removing(atMost(max + 1L), Conditions.count(Expressions.size(elements()), "$gt", min));
            default ->
                removing(
                        atMost(max),
                        Conditions.count(
                                Expressions.size(Pulls.certainSurvivors(elements(), effect, node)), "$gte", min));
        };
    }

    private BsonDocument pushing(Effect effect) {
        int added = effect.added().size();
        long kept = effect.modifier("$slice") instanceof BsonNumber slice
                ? (long) Math.abs(slice.doubleValue())
                : Long.MAX_VALUE;
        BsonDocument enough = kept < min
                ? Conditions.NEVER
                : added >= min
                        ? Conditions.ALWAYS
                        : Conditions.count(Expressions.size(elements()), "$gte", (long) min - added);
        return Conditions.and(enough, kept <= max ? Conditions.ALWAYS : atMost((long) max - added));
    }

    /** An absent array stays absent. */
    private BsonDocument removing(BsonDocument fewEnough, BsonDocument enough) {
        boolean mayLack = node.rules().stream().noneMatch(Rule::seesAbsent);
        if (min == 0) {
            return Conditions.and(fewEnough, mayLack ? Conditions.ALWAYS : Clauses.exists(path(), true));
        }
        return Conditions.and(fewEnough, mayLack ? Conditions.or(enough, Clauses.exists(path(), false)) : enough);
    }

    private BsonDocument atMost(long size) {
        return isOpen() ? Conditions.ALWAYS : size < 0 ? Conditions.NEVER : Clauses.exists(path() + "." + size, false);
    }

    /** The condition that a map has an allowed size after some keys are written and a number of others removed. */
    BsonDocument ofMap(Set<String> written, int removed) {
        if (!isKnown) {
            return Conditions.NEVER;
        }
        if (min == 0 && isOpen()) {
            return Conditions.ALWAYS;
        }
        BsonValue before = Expressions.entryCount(updatePath.expression());
        BsonArray terms = Bsons.array(before);
        written.forEach(key -> terms.add(Expressions.when(
                Expressions.isLacking(updatePath.withField(key).expression()), new BsonInt32(1), new BsonInt32(0))));
        BsonValue most = new BsonDocument("$add", terms);
        return Conditions.and(
                min <= written.size() ? Conditions.ALWAYS : Conditions.count(before, "$gte", (long) min + removed),
                isOpen() ? Conditions.ALWAYS : Conditions.count(most, "$lte", max));
    }

    private boolean isOpen() {
        return max == Integer.MAX_VALUE;
    }

    private String path() {
        return updatePath.end().path();
    }

    private BsonValue elements() {
        return Expressions.elements(updatePath.expression());
    }
}
