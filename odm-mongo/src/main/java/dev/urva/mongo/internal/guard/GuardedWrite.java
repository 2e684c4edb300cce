package dev.urva.mongo.internal.guard;

import com.mongodb.MongoServerException;
import com.mongodb.client.model.Collation;
import dev.urva.error.UniqueViolationException;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.filter.FixedValues;
import dev.urva.mongo.internal.preview.Expressions;
import dev.urva.mongo.internal.settings.Setting;
import dev.urva.mongo.internal.write.Effect;
import dev.urva.mongo.internal.write.Match;
import dev.urva.mongo.internal.write.Operation;
import dev.urva.mongo.internal.write.Write;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.bson.BsonArray;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonInt64;
import org.bson.BsonNull;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.bson.types.Decimal128;
import org.jspecify.annotations.Nullable;

/**
 * Makes an update fail unless a guard holds for the document that it is about to change. A condition that only missed would steer
 * it to another document, or make an upsert insert.
 */
public final class GuardedWrite {
    /** It cannot be converted, and the error quotes no stored value. */
    private static final BsonValue FAILURE =
            new BsonDocument("$toInt", new BsonDocument("$type", new BsonString("$_id")));

    private static final int CONVERSION_FAILURE = 241;
    private static final Collation EXACT = Collation.builder().locale("simple").build();

    private GuardedWrite() {}

    /** Whether an error of a guarded write may be its guard's, or that of two upserts that raced. */
    public static boolean mayComeFromGuard(Write write, @Nullable RuntimeException error) {
        return (error instanceof MongoServerException server && server.getCode() == CONVERSION_FAILURE)
                || (write.upsert() && error instanceof UniqueViolationException);
    }

    /** A pipeline is the faster form, and the only one that an upsert takes. */
    public static Write of(Write write, BsonValue guard) {
        if (write.operation() instanceof Operation.Replace) {
            // A guarded replacement keeps the stored version or immutable values, so it is a pipeline already.
            BsonArray stages = Bsons.array(
                    new BsonDocument("$replaceWith", Expressions.when(guard, new BsonString("$$ROOT"), FAILURE)));
            stages.addAll(write.pipeline());
            return write.with(new Operation.Verbatim(stages));
        }
        return suitsPipeline(write)
                ? asPipeline(write, inserts -> pipelineCondition(write, guard, inserts))
                : write.onlyIf(new BsonDocument("$expr", Expressions.when(guard, BsonBoolean.TRUE, FAILURE)));
    }

    /**
     * Returns a save that fails, where it would miss, unless its document is unchanged; null if it cannot be put that way. With only the
     * id in its filter, it takes the server's fast path. Text is compared exactly, so a text id might not be found by its index.
     */
    public static @Nullable Write failingIfChanged(Write write) {
        Match match = write.match();
        BsonDocument stored = match.unchanged();
        if (stored == null
                || !write.isEdit()
                || match.sent().size() > 1
                || Bsons.holdsText(match.sent())
                || !suitsPipeline(write)) {
            return null;
        }
        Write byId = new Write(
                write.plan(),
                write.settings().with(Setting.COLLATION, EXACT),
                match.withPreconditions(new BsonDocument(), null),
                write.operation());
        return asPipeline(byId, inserts -> Bsons.call("$eq", new BsonString("$$ROOT"), Bsons.literal(stored)));
    }

    /** Whether its guard fails only for matches. In a filter, the server may try it before other expressions. */
    public static boolean seesOnlyMatches(Write write) {
        return suitsPipeline(write) || !Clauses.mentions(write.filter(), "$expr", "$jsonSchema");
    }

    /** Returns all that must hold for a stored document, so that the write that {@link #of} gives does not fail. */
    public static BsonValue conditionOf(Write write, BsonValue guard) {
        return suitsPipeline(write) ? pipelineCondition(write, guard, BsonBoolean.FALSE) : guard;
    }

    /** Whether stages can store the very bytes that the operators would, and count the same. */
    static boolean suitsPipeline(Write write) {
        String previous = null;
        for (Effect effect : Effect.inOrder(write.operation().body().asDocument())) {
            boolean isExact = switch (effect.operator()) {
                case Effect.SET, Effect.SET_ON_INSERT, "$unset", "$min", "$max", "$addToSet" -> true;
                // An expression adds up from zero, which shows in the sign of a zero and in a decimal's exponent.
                case "$inc" ->
                    Bsons.plain(effect.operand()) instanceof Number amount
                            && Double.isFinite(amount.doubleValue())
                            && amount.doubleValue() != 0
                            && !(amount instanceof Decimal128 decimal
                                    && decimal.bigDecimalValue().scale() < 0);
                case "$push" ->
                    effect.modifier("$each") == null
                            || effect.operand().asDocument().size() == 1;
                case "$currentDate" -> effect.operand().isBoolean();
                default -> false;
            };
            // The server refuses paths that overlap, and an expression cannot name an element.
            if (!isExact
                    || (previous != null && Paths.isWithin(effect.path(), previous))
                    || (effect.path().indexOf('.') >= 0
                            && !UpdatePath.of(write.plan(), effect.path()).hasOnlyFields())) {
                return false;
            }
            previous = effect.path();
        }
        return true;
    }

    /** {@code condition} is given the expression that tells an upsert's seed from a stored document. */
    private static Write asPipeline(Write write, UnaryOperator<BsonValue> condition) {
        boolean marksInsert = write.upsert()
                && write.operation().body().asDocument().containsKey(Effect.SET_ON_INSERT)
                && FixedValues.of(write.filter()).keySet().stream().anyMatch(path -> Paths.isWithin(path, Plan.ID));
        BsonValue inserts = marksInsert
                ? ValueGuards.hasType(new BsonString("$" + Match.INSERTING), "null")
                : Bsons.call("$eq", new BsonString("$_id"), new BsonString("$$REMOVE"));

        BsonDocument fields = new BsonDocument();
        BsonArray removed = new BsonArray();
        for (Effect effect : Effect.inOrder(write.operation().body().asDocument())) {
            BsonString stored = new BsonString("$" + effect.path());

            switch (effect.operator()) {
                case "$unset" -> removed.add(new BsonString(effect.path()));
                case Effect.SET -> fields.put(effect.path(), Bsons.literal(effect.operand()));
                case Effect.SET_ON_INSERT ->
                    fields.put(effect.path(), Expressions.when(inserts, Bsons.literal(effect.operand()), stored));
                case "$currentDate" -> fields.put(effect.path(), new BsonString("$$NOW"));
                default -> fields.put(effect.path(), ValueGuards.outcome(effect, stored));
            }
        }
        String first = fields.isEmpty() ? Plan.ID : fields.getFirstKey();
        fields.put(
                first, Expressions.when(condition.apply(inserts), fields.get(first, new BsonString("$_id")), FAILURE));
        if (marksInsert) {
            fields.put(Match.INSERTING, new BsonString("$$REMOVE"));
        }
        BsonArray stages = Bsons.array(new BsonDocument("$set", fields));
        if (!removed.isEmpty()) {
            stages.add(new BsonDocument("$unset", removed));
        }
        Match match = write.match();
        return write.with(new Operation.Verbatim(stages))
                .with(
                        marksInsert
                                ? match.withFilters(
                                        match.cast(),
                                        Clauses.both(match.sent(), new BsonDocument(Match.INSERTING, BsonNull.VALUE)))
                                : match);
    }

    private static BsonValue pipelineCondition(Write write, BsonValue guard, BsonValue inserts) {
        Set<BsonValue> conditions = new LinkedHashSet<>(List.of(guard));
        Effect.of(write.operation().body().asDocument())
                .forEach(effect -> addConditions(write.plan(), effect, inserts, conditions));
        return ValueGuards.all(List.copyOf(conditions));
    }

    /** Where an operator would refuse a stored value, a stage would overwrite it. */
    private static void addConditions(Plan plan, Effect effect, BsonValue inserts, Set<BsonValue> conditions) {
        String path = effect.path();
        for (int dot = path.indexOf('.'); dot >= 0; dot = path.indexOf('.', dot + 1)) {
            BsonString holder = new BsonString("$" + path.substring(0, dot));
            conditions.add(ValueGuards.hasType(holder, "object", "missing"));
            // A stage would make the holder even where it sets nothing in it.
            if (effect.operator().equals(Effect.SET_ON_INSERT)) {
                conditions.add(Bsons.call("$or", inserts, ValueGuards.hasType(holder, "object")));
            }
        }
        BsonString stored = new BsonString("$" + path);
        if (effect.isOnArray()) {
            conditions.add(ValueGuards.hasType(stored, "array", "missing"));
        } else if (effect.operator().equals("$inc")
                && effect.operand().isDecimal128()
                && plan.resolve(path).node() instanceof ScalarNode) {
            // The operator leaves a decimal alone if the amount is too small to count, where a stage pads it with
            // zeros.
            conditions.add(Bsons.call("$ne", ValueGuards.outcome(effect, stored), stored));
        } else if (effect.operator().equals("$inc")
                && (path.equals(plan.spec.versionKey) || !(plan.resolve(path).node() instanceof ScalarNode))) {
            // The guard of a declared number says as much already.
            conditions.add(ValueGuards.hasType(stored, "int", "long", "double", "missing"));
            conditions.add(Bsons.call(
                    "$lt", new BsonDocument("$abs", ValueGuards.outcome(effect, stored)), new BsonInt64(1L << 62)));
        }
    }
}
