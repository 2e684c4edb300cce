package dev.urva.mongo.internal.names;

import dev.urva.internal.path.StoredPaths;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.FormerForms;
import dev.urva.mongo.internal.filter.MappedValue;
import dev.urva.mongo.internal.filter.TextOrder;
import java.util.Objects;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Puts stored names in place of Java ones in an update. The input is never changed. */
public record UpdateNames(Plan plan) {
    /** Returns the update with stored names in place of Java ones. */
    public BsonDocument stored(BsonDocument update) {
        BsonDocument named = new BsonDocument();
        update.forEach((key, operand) -> {
            if (!key.startsWith("$")) {
                put(named, plan.storedPath(key), operand);
            } else if (operand instanceof BsonDocument paths) {
                BsonDocument operands = new BsonDocument();
                paths.forEach((path, value) -> add(key, path, value, operands));
                named.put(key, operands);
            } else {
                named.put(key, operand);
            }
        });
        return named;
    }

    private void add(String operator, String given, BsonValue operand, BsonDocument operands) {
        String path = plan.storedPath(given);
        BsonValue named = operand;
        if (operator.equals("$rename") && operand instanceof BsonString text) {
            String target = plan.storedPath(text.getValue());
            // A field that has been given another stored name is still stored under its Java name.
            path = path.equals(target)
                    ? given
                    : Objects.requireNonNullElse(StoredPaths.throughOtherName(plan, given), path);
            named = new BsonString(target);
        } else if (operator.equals("$push")
                && operand instanceof BsonDocument modifiers
                && modifiers.containsKey("$sort")) {
            named = sorted(path, modifiers);
        } else if (operator.equals("$pull")
                && !(operand instanceof MappedValue)
                && holdsObjects(plan.resolve(path).node())) {
            named = PathNames.of(plan).element(path, operand, 1);
        } else if (operator.equals("$unset")) {
            FormerForms.requireUnambiguous(plan, given);
        }
        put(operands, path, named);
    }

    private static boolean holdsObjects(@Nullable Node node) {
        return node != null && node.pastArrays() instanceof ObjectNode;
    }

    private BsonDocument sorted(String path, BsonDocument modifiers) {
        if (!(modifiers.get("$sort") instanceof BsonDocument order)) {
            TextOrder.requireOrdered(plan, path, true);
            return modifiers;
        }
        BsonDocument named = PathNames.of(plan).keys(path, order);
        named.keySet().forEach(key -> TextOrder.requireOrdered(plan, path + "." + key, true));
        return Bsons.tree(modifiers).append("$sort", named);
    }

    private static void put(BsonDocument operands, String path, BsonValue operand) {
        if (operands.put(path, operand) != null) {
            throw PathNames.namedTwice(path);
        }
    }
}
