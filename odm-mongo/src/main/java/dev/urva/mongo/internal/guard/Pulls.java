package dev.urva.mongo.internal.guard;

import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.write.Effect;
import java.util.Set;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** What can be said of a {@code $pull} or {@code $pullAll} without running it. */
final class Pulls {
    private static final BsonString ELEMENT = new BsonString("$$this");

    private Pulls() {}

    /** The values that it removes, or null if it has a condition instead. */
    static @Nullable BsonValue literals(Effect effect) {
        BsonValue operand = effect.operand();
        return effect.operator().equals("$pullAll")
                ? operand
                : operand.isDocument() || operand.isRegularExpression() ? null : Bsons.array(operand);
    }

    static boolean isOnFields(BsonValue condition) {
        return Clauses.isOnFields(condition)
                || (condition instanceof BsonDocument fields
                        && fields.getFirstKey().equals("$jsonSchema"));
    }

    /** An expression for elements that are certain to stay: all that do, unless the condition has a part that is passed over. */
    static BsonValue certainSurvivors(BsonValue elements, Effect effect, Node array) {
        BsonValue literals = literals(effect);
        if (literals != null) {
            return Expressions.filter(elements, Expressions.not(Bsons.call("$in", ELEMENT, Bsons.literal(literals))));
        }
        Node element = array instanceof ArrayNode declared ? declared.element() : MixedNode.PLAIN;
        BsonArray needed = new BsonArray();
        if (element instanceof ScalarNode && !isOnFields(effect.operand())) {
            addNeeded(ELEMENT, effect.operand(), needed);
        } else if (element instanceof ObjectNode object && isOnFields(effect.operand())) {
            effect.operand().asDocument().forEach((name, condition) -> {
                if (object.plan().spec.paths.get(name) instanceof ScalarNode) {
                    addNeeded(Expressions.orElse(new BsonString("$$this." + name), BsonNull.VALUE), condition, needed);
                }
            });
        }
        return Expressions.filter(elements, Expressions.not(new BsonDocument("$and", needed)));
    }

    /** Adds expressions that hold for each single value which meets the condition. */
    private static void addNeeded(BsonValue value, BsonValue condition, BsonArray needed) {
        BsonDocument operators =
                Clauses.isOperators(condition) ? condition.asDocument() : new BsonDocument("$eq", condition);
        operators.forEach((operator, operand) -> {
            boolean compares =
                    Set.of("$eq", "$ne", "$gt", "$gte", "$lt", "$lte").contains(operator)
                            || (operator.equals("$in") && operand.isArray());
            if (compares && Bsons.oneOrMany(operand).noneMatch(BsonValue::isRegularExpression)) {
                needed.add(Bsons.call(operator, value, Bsons.literal(operand)));
            }
        });
    }
}
