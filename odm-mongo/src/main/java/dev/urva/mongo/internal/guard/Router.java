package dev.urva.mongo.internal.guard;

import dev.urva.error.ValidationException;
import dev.urva.internal.path.StoredPaths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ResolvedPath;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.text.Display;
import dev.urva.mongo.internal.write.Effect;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.jspecify.annotations.Nullable;

/** Chooses the cheapest sound way for a cast update under {@code enforceSchema()}. */
public final class Router {
    private final Plan plan;
    private final FilterTarget target;
    private final List<Effect> effects;
    private final List<UpdatePath> updatePaths = new ArrayList<>(2);

    private Router(Plan plan, FilterTarget target, BsonDocument update) {
        this.plan = plan;
        this.target = target;
        effects = Effect.of(update);
        List<Effect> all = List.copyOf(effects);
        effects.removeIf(effect ->
                effect.operator().equals("$setOnInsert") || raisesVersion(effect) || removesUnread(effect, all));
        effects.forEach(effect -> updatePaths.add(UpdatePath.of(plan, effect.path())));
    }

    /** Throws for invalid values that are certain to be stored, unless those {@code areValidated} already. */
    public static Route of(Plan plan, FilterTarget target, BsonDocument update, boolean areValidated) {
        return new Router(plan, target, update).route(!areValidated);
    }

    private boolean raisesVersion(Effect effect) {
        return effect.path().equals(plan.spec.versionKey)
                && effect.operator().equals("$inc")
                && effect.operand().equals(new BsonInt32(1));
    }

    /** Whether it takes away what no load would show: a field that the class lacks, or the former name of a path that is set. */
    private boolean removesUnread(Effect effect, List<Effect> all) {
        if (!effect.operator().equals("$unset") || plan.resolve(effect.path()).node() != null) {
            return false;
        }
        return StoredPaths.throughOtherName(plan, effect.path()) == null
                ? plan.isTyped()
                : all.stream()
                        .anyMatch(other -> other.operator().equals(Effect.SET)
                                && StoredPaths.former(plan, other.path()).contains(effect.path()));
    }

    /** Whether it takes away what a path loads from, though the update does not unset that path. */
    private boolean removesOtherName(Effect effect) {
        return effect.operator().equals("$unset")
                && plan.resolve(effect.path()).node() == null
                && StoredPaths.throughOtherName(plan, effect.path()) != null
                && effects.stream()
                        .noneMatch(other -> other.isGiven()
                                && StoredPaths.all(plan, other.path()).indexOf(effect.path()) > 0);
    }

    private Route route(boolean checksValues) {
        if (target.upsert()) {
            return Route.transaction("an upsert may insert, and the new document must keep every rule");
        }
        for (int i = 0; i < effects.size(); i++) {
            String cause = removesOtherName(effects.get(i))
                    ? "only the outcome shows what is left without `"
                            + Display.line(effects.get(i).path()) + "`"
                    : Obstacles.toGuarding(effects.get(i), updatePaths.get(i));
            if (cause != null) {
                return Route.transaction(cause);
            }
        }
        Guards guards = new Guards(effects, updatePaths, checksValues);
        boolean conditional = !guards.needs().isEmpty();
        String hindrance = conditional ? hindrance() : null;
        if (hindrance != null) {
            return Route.transaction("the outcome at "
                    + guards.needs().iterator().next() + " depends on what is stored, and " + hindrance);
        }
        if (target.many() && !conditional && !setsPlainValues() && !target.pinsOne()) {
            return Route.transaction("it may change many documents, which must change all or not at all");
        }
        ValidationException faults = checksValues ? GivenValues.faults(plan, effects, updatePaths) : null;
        if (faults != null) {
            return routeDespite(faults);
        }
        if (!conditional) {
            return Route.DIRECT;
        }
        BsonDocument condition = guards.condition();
        String means = condition.equals(Conditions.NEVER)
                ? "a look at the outcome before the write guards "
                : "conditions in the filter guard ";
        return guarded(
                condition,
                () -> guards.needs().stream()
                        .map(Object::toString)
                        .distinct()
                        .collect(Collectors.joining(" and ", means, "")),
                null);
    }

    /** Only the outcome shows where an invalid value lands, or that it does not, as when {@code $slice} drops it. */
    private Route routeDespite(ValidationException faults) {
        if (setsPlainValues()) {
            throw faults;
        }
        Supplier<String> reason = () -> "only the outcome can confirm: " + faults.getMessage();
        return hindrance() == null
                ? guarded(Conditions.NEVER, reason, faults)
                : new Route(Route.Way.TRANSACTION, reason, Conditions.ALWAYS, null, faults);
    }

    private Route guarded(BsonDocument condition, Supplier<String> reason, @Nullable ValidationException faults) {
        return new Route(Route.Way.GUARDS, reason, condition, new Preview(plan, effects), faults);
    }

    /** Says why conditions cannot be used; null if they can. */
    private @Nullable String hindrance() {
        if (!target.pinsOne()) {
            return "the filter does not pin one document by `_id` or a unique key";
        }
        if (!target.isAnswered()) {
            return "the write concern asks for no answer";
        }
        for (int i = 0; i < effects.size(); i++) {
            String cause = Obstacles.toPreviewing(effects.get(i), updatePaths.get(i));
            if (cause != null) {
                return cause;
            }
        }
        return FilterTarget.suitsAggregation(target.filter()) ? null : "the filter uses $where or $near";
    }

    /** Whether it only sets or unsets single values, each where that makes nothing else. */
    private boolean setsPlainValues() {
        return effects.stream().allMatch(effect -> {
            ResolvedPath target = plan.resolve(effect.path());
            return effect.isGiven()
                    && target.direct()
                    && target.nodes().size() == 1
                    && target.node() instanceof ScalarNode;
        });
    }
}
