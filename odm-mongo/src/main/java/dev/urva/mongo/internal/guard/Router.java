package dev.urva.mongo.internal.guard;

import dev.urva.error.ValidationException;
import dev.urva.internal.path.StoredPaths;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ResolvedPath;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.rule.Rule;
import dev.urva.internal.text.Display;
import dev.urva.mongo.internal.write.Effect;
import dev.urva.mongo.internal.write.Write;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.bson.BsonNumber;
import org.jspecify.annotations.Nullable;

/** Chooses the cheapest sound way for cast operators under {@code enforceSchema()}. */
public final class Router {
    private final Write write;
    private final Plan plan;
    private final List<Effect> effects;
    private final List<UpdatePath> paths = new ArrayList<>(2);

    private Router(Write write) {
        this.write = write;
        plan = write.plan();
        List<Effect> all = Effect.of(write.operation().body().asDocument());
        effects = new ArrayList<>(all);
        effects.removeIf(effect ->
                effect.operator().equals(Effect.SET_ON_INSERT) || raisesVersion(effect) || removesUnread(effect, all));
        effects.forEach(effect -> paths.add(UpdatePath.of(plan, effect.path())));
    }

    /** Throws for invalid values that are certain to be stored, unless those {@code areValidated} already. It leaves an upsert's insert to its caller. */
    public static Route of(Write write, boolean areValidated) {
        return new Router(write).route(!areValidated);
    }

    private boolean raisesVersion(Effect effect) {
        return effect.path().equals(plan.spec.versionKey)
                && effect.operator().equals("$inc")
                && effect.operand() instanceof BsonNumber step
                && !step.isDouble()
                && step.doubleValue() == 1;
    }

    /** Whether it takes away what no load would show: a field that the class lacks, or the other name of a path that it gives. */
    private boolean removesUnread(Effect effect, List<Effect> all) {
        if (!effect.operator().equals("$unset") || plan.resolve(effect.path()).node() != null) {
            return false;
        }
        return StoredPaths.throughOtherName(plan, effect.path()) == null
                ? plan.isTyped()
                : all.stream()
                        .anyMatch(other -> other.isGiven()
                                && StoredPaths.all(plan, other.path()).indexOf(effect.path()) > 0);
    }

    private Route route(boolean checksValues) {
        for (int i = 0; i < effects.size(); i++) {
            String cause = needOfJava(effects.get(i), paths.get(i));
            if (cause != null) {
                return Route.preview(cause);
            }
        }
        ValidationException faults = checksValues ? GivenValues.faults(plan, effects, paths) : null;
        if (faults != null && setsPlainValues()) {
            throw faults;
        }
        // Only the outcome shows where an invalid value lands, or that it does not, as when $slice drops it.
        if (faults != null) {
            return Route.preview("only the outcome can confirm: " + faults.getMessage());
        }
        Route route = new Guards(effects, paths, checksValues).route();
        return route.way() == Route.Way.GUARDS && write.upsert() && !GuardedWrite.suitsPipeline(write)
                ? Route.preview("an upsert takes a guard only as a pipeline, which cannot say these operators exactly")
                : route;
    }

    /** Says why Java code must see the outcome of an effect; null if it need not. */
    private @Nullable String needOfJava(Effect effect, UpdatePath path) {
        String operator = effect.operator();
        if (!effect.isGiven()
                && !effect.isOnArray()
                && !Set.of("$inc", "$mul", "$min", "$max", "$currentDate").contains(operator)) {
            return "only the outcome shows what " + Display.line(operator) + " leaves at " + named(effect.path());
        }
        if (path.end().nodes().isEmpty() && StoredPaths.throughOtherName(plan, effect.path()) != null) {
            return "only the outcome shows what is left without " + named(effect.path());
        }
        if (path.takesAfter(0, UpdatePath.Step.UNFIT)) {
            return named(effect.path()) + " does not follow the declared types";
        }
        for (UpdatePath.Stop stop : path.stops()) {
            boolean isGiven = stop.path().length() == effect.path().length() && effect.isGiven();
            for (Node node : stop.nodes()) {
                String cause = isGiven ? null : codeAt(stop.path(), node);
                if (cause != null) {
                    return cause;
                }
            }
        }
        return null;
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

    static String named(String path) {
        return "path `" + Display.line(path) + "`";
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
