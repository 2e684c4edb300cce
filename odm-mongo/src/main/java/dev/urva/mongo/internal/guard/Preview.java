package dev.urva.mongo.internal.guard;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.write.Effect;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonNull;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * One aggregation that reads a document together with what an update would make of it. The server works out each value, and
 * gives it as a result of its own, so that none can pass the size limit.
 */
public final class Preview {
    private static final String DOCUMENT = "document";
    private static final String ELEMENT = "element";

    /**
     * What the server showed.
     *
     * @param after null if it would refuse the update, as when a number is added to null
     */
    public record Shown(BsonDocument before, @Nullable BsonDocument after) {}

    private final Plan plan;
    private final List<Effect> effects;

    Preview(Plan plan, List<Effect> effects) {
        this.plan = plan;
        // The server adds new fields in this order.
        this.effects =
                effects.stream().sorted(Comparator.comparing(Effect::path)).toList();
    }

    /** Each result has the name of a value in {@code k}, and in {@code v} the value or else one {@link #ELEMENT} of it. */
    public List<BsonDocument> pipeline(BsonDocument filter) {
        BsonDocument values = new BsonDocument(Plan.ID, new BsonInt32(0)).append(DOCUMENT, new BsonString("$$ROOT"));
        Map<String, BsonValue> pulls = new LinkedHashMap<>();
        for (int i = 0; i < effects.size(); i++) {
            Effect effect = effects.get(i);
            BsonValue stored = UpdatePath.of(plan, effect.path()).expression();
            if (pullsByCondition(effect)) {
                values.put(nameOf(i), Expressions.elements(stored));
                pulls.put(nameOf(i), effect.operand());
            } else if (!effect.isGiven()) {
                values.put(nameOf(i), Outcomes.of(effect, stored));
            }
        }
        List<BsonDocument> stages = new ArrayList<>(List.of(
                new BsonDocument("$match", filter),
                new BsonDocument("$limit", new BsonInt32(1)),
                new BsonDocument("$project", values),
                new BsonDocument(
                        "$project",
                        new BsonDocument("part", new BsonDocument("$objectToArray", new BsonString("$$ROOT")))),
                new BsonDocument("$unwind", new BsonString("$part")),
                new BsonDocument("$replaceRoot", new BsonDocument("newRoot", new BsonString("$part")))));
        if (!pulls.isEmpty()) {
            stages.addAll(pulling(pulls));
        }
        return stages;
    }

    /** Makes a result of each element of the named arrays, so that the server's own matcher can drop it. */
    private static List<BsonDocument> pulling(Map<String, BsonValue> conditions) {
        BsonValue isPulled = Bsons.call("$in", new BsonString("$k"), Bsons.map(conditions.keySet(), BsonString::new));
        BsonString value = new BsonString("$v");
        BsonValue dropped = Bsons.map(conditions.entrySet(), pull -> {
            BsonDocument matches = Pulls.isOnFields(pull.getValue())
                    ? Conditions.on("wrapped", "$elemMatch", pull.getValue())
                    : new BsonDocument(ELEMENT, pull.getValue());
            return matches.append("k", new BsonString(pull.getKey()));
        });
        return List.of(
                new BsonDocument(
                        "$addFields",
                        new BsonDocument(ELEMENT, Expressions.when(isPulled, value, Bsons.array(BsonNull.VALUE)))
                                .append("v", Expressions.when(isPulled, BsonNull.VALUE, value))),
                new BsonDocument("$unwind", new BsonString("$" + ELEMENT)),
                new BsonDocument("$addFields", new BsonDocument("wrapped", Bsons.array(new BsonString("$" + ELEMENT)))),
                new BsonDocument("$match", new BsonDocument("$nor", dropped)),
                new BsonDocument("$project", new BsonDocument("wrapped", new BsonInt32(0))));
    }

    private static String nameOf(int effect) {
        return "effect" + effect;
    }

    private static boolean pullsByCondition(Effect effect) {
        return effect.operator().equals("$pull") && Pulls.literals(effect) == null;
    }

    /** Puts the results together; returns null if the filter matched nothing. */
    public @Nullable Shown read(List<BsonDocument> results) {
        if (results.isEmpty()) {
            return null;
        }
        Map<String, List<BsonDocument>> parts = results.stream()
                .collect(Collectors.groupingBy(part -> part.getString("k").getValue()));
        BsonDocument before = requireNonNull(parts.get(DOCUMENT)).get(0).getDocument("v");
        BsonDocument after = Bsons.tree(before);
        boolean accepted = true;
        for (int i = 0; i < effects.size(); i++) {
            accepted &= place(effects.get(i), before, parts.getOrDefault(nameOf(i), List.of()), after);
        }
        return new Shown(before, accepted ? after : null);
    }

    /** Returns false if the server would refuse the effect. */
    private static boolean place(Effect effect, BsonDocument before, List<BsonDocument> shown, BsonDocument after) {
        BsonValue stored = Bsons.at(before, effect.path());
        boolean onArray =
                Set.of("$push", "$addToSet", "$pop", "$pull", "$pullAll").contains(effect.operator());
        if (stored == null && onArray && !effect.creates()) {
            // Nothing is removed, but the way there must be one that could be taken.
            return Bsons.put(Bsons.tree(before), effect.path(), BsonNull.VALUE);
        }
        boolean computesFromNothing = effect.operator().equals("$mul") || onArray;
        if (effect.isGiven() || (stored == null && !computesFromNothing)) {
            return Bsons.put(after, effect.path(), effect.onAbsent());
        }
        BsonValue outcome = pullsByCondition(effect)
                ? Bsons.map(shown, part -> part.get(ELEMENT, BsonNull.VALUE))
                : shown.get(0).get("v", BsonNull.VALUE);
        boolean takesStored = stored == null || (onArray ? stored.isArray() : isComputable(effect, stored, outcome));
        return takesStored && Bsons.put(after, effect.path(), outcome);
    }

    /** Past 64 bits an expression goes on in doubles, where an update fails. */
    private static boolean isComputable(Effect effect, BsonValue stored, BsonValue outcome) {
        if (!effect.operator().equals("$inc") && !effect.operator().equals("$mul")) {
            return true;
        }
        return (stored.isNumber() || stored.isDecimal128())
                && !(outcome.isDouble()
                        && !stored.isDouble()
                        && !effect.operand().isDouble());
    }

    /** The condition that all which the outcome depends on is as it was shown. */
    BsonDocument unchanged(BsonDocument before) {
        return effects.stream()
                .map(effect -> Paths.split(effect.path())[0])
                .distinct()
                .filter(name -> !name.equals(plan.spec.updatedAt))
                .map(name -> before.containsKey(name)
                        ? Clauses.holds(new BsonString("$" + name), requireNonNull(before.get(name)))
                        : Clauses.exists(name, false))
                .reduce(Conditions.ALWAYS, Conditions::and);
    }
}
