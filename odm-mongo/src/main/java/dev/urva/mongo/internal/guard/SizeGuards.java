package dev.urva.mongo.internal.guard;

import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.rule.Checks;
import dev.urva.internal.rule.Rule;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.preview.Expressions;
import dev.urva.mongo.internal.write.Effect;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import org.bson.BsonArray;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonNull;
import org.bson.BsonString;
import org.bson.BsonValue;

/** The guards that keep an array or map within its sizes. True is no condition, and false one that no expression can say. */
final class SizeGuards {
    private final Node node;
    private final BsonValue stored;
    private int min;
    private int max = Integer.MAX_VALUE;

    /** Whether each rule is on the size or on presence. */
    boolean coversAllRules = true;

    SizeGuards(Node node, BsonValue stored) {
        this.node = node;
        this.stored = stored;
        for (Rule rule : node.ruleArray()) {
            if (rule.check() instanceof Checks.Size size) {
                min = Math.max(min, size.min());
                max = Math.min(max, size.max());
            } else if (rule.check() instanceof Checks.NotEmpty) {
                min = Math.max(min, 1);
            } else {
                coversAllRules &= ValueGuards.asksPresence(rule);
            }
        }
        // A set has fewer members than its array if some are equal.
        coversAllRules &= min < 2 || !isSet();
    }

    private boolean isSet() {
        return Set.class.isAssignableFrom(node.valueType());
    }

    /** For a write into the element at an index, or with -1 into one that exists. Past the end, the server would pad with nulls. */
    BsonValue ofElement(int index) {
        return isSet() || !coversAllRules
                ? BsonBoolean.FALSE
                : within(Expressions.size(Expressions.elements(stored)), index + 1, Integer.MAX_VALUE);
    }

    BsonValue ofArray(Effect effect) {
        BsonValue elements = Expressions.elements(stored);
        if (!coversAllRules) {
            return BsonBoolean.FALSE;
        }
        if (!effect.creates()) {
            BsonValue enough = within(
                    Expressions.size(
                            effect.pullsByCondition()
                                    ? certainToStay(elements, effect.operand())
                                    : ValueGuards.outcome(effect, stored)),
                    min,
                    Integer.MAX_VALUE);
            // An absent array stays absent.
            return min > 0 && node.rules().stream().noneMatch(Rule::seesAbsent)
                    ? Bsons.call("$or", enough, ValueGuards.hasType(stored, "missing"))
                    : enough;
        }
        int added = effect.added().size();
        boolean onlyAppends = effect.operator().equals("$push") && effect.modifier("$slice") == null;
        int certain = onlyAppends ? added : effect.operator().equals("$addToSet") ? Math.min(1, added) : 0;
        BsonValue size = onlyAppends
                ? Bsons.call("$add", Expressions.size(elements), new BsonInt32(added))
                : Expressions.size(ValueGuards.outcome(effect, stored));
        return within(size, certain >= min ? 0 : min, max);
    }

    /** {@code written} are the stored values of the keys that the update writes, and {@code removed} the number that it unsets. */
    BsonValue ofMap(Collection<BsonValue> written, int removed) {
        BsonValue before = Expressions.size(new BsonDocument(
                "$objectToArray",
                Expressions.when(ValueGuards.hasType(stored, "object"), stored, Bsons.literal(new BsonDocument()))));
        BsonArray terms = Bsons.array(before);
        written.forEach(entry -> terms.add(
                Expressions.when(ValueGuards.hasType(entry, "missing", "null"), new BsonInt32(1), new BsonInt32(0))));
        return ValueGuards.all(List.of(
                BsonBoolean.valueOf(coversAllRules),
                within(before, min <= written.size() ? 0 : min + removed, Integer.MAX_VALUE),
                within(new BsonDocument("$add", terms), 0, max)));
    }

    private static BsonValue within(BsonValue size, int least, int most) {
        return ValueGuards.all(List.of(
                least == 0 ? BsonBoolean.TRUE : Bsons.call("$gte", size, new BsonInt32(least)),
                most == Integer.MAX_VALUE ? BsonBoolean.TRUE : Bsons.call("$lte", size, new BsonInt32(most))));
    }

    /** The elements that a {@code $pull} leaves, or fewer if its condition has a part that no expression says. */
    private BsonValue certainToStay(BsonValue elements, BsonValue condition) {
        Node element = node instanceof ArrayNode array ? array.element() : MixedNode.PLAIN;
        BsonArray needed = new BsonArray();
        if (element instanceof ScalarNode && !Clauses.isOnFields(condition)) {
            addNeeded(Expressions.THIS, condition, needed);
        } else if (element instanceof ObjectNode object && Clauses.isOnFields(condition)) {
            condition.asDocument().forEach((name, part) -> {
                if (object.plan().spec.paths.get(name) instanceof ScalarNode) {
                    addNeeded(Expressions.orElse(new BsonString("$$this." + name), BsonNull.VALUE), part, needed);
                }
            });
        }
        return Expressions.without(elements, new BsonDocument("$and", needed));
    }

    /** Adds expressions that hold for each single value which meets the condition. */
    private static void addNeeded(BsonValue value, BsonValue condition, BsonArray needed) {
        BsonDocument operators =
                Clauses.isOperators(condition) ? condition.asDocument() : new BsonDocument("$eq", condition);
        operators.forEach((operator, operand) -> {
            boolean isPattern = operand.isRegularExpression()
                    || (operand instanceof BsonArray list && list.stream().anyMatch(BsonValue::isRegularExpression));
            if (isPattern) {
                return;
            }
            if (Set.of("$eq", "$ne", "$gt", "$gte", "$lt", "$lte").contains(operator)
                    || (operator.equals("$in") && operand.isArray())) {
                needed.add(Bsons.call(operator, value, Bsons.literal(operand)));
            } else if (operator.equals("$nin") && operand.isArray()) {
                needed.add(Bsons.call("$not", Bsons.call("$in", value, Bsons.literal(operand))));
            }
        });
    }
}
