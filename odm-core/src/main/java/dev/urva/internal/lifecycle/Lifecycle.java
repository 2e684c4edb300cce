package dev.urva.internal.lifecycle;

import static java.util.Objects.requireNonNull;

import dev.urva.error.ValidationException;
import dev.urva.error.ValidationResult;
import dev.urva.hook.Event;
import dev.urva.internal.cast.Caster;
import dev.urva.internal.cast.Normalizer;
import dev.urva.internal.hook.Hooks;
import dev.urva.internal.path.ErrorSources;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.validate.CompiledValidator;
import dev.urva.internal.validate.Validation;
import java.util.Map;
import java.util.function.UnaryOperator;

/** Takes a whole value through its making, loading and validation, with the hooks in their order. */
public final class Lifecycle {
    private Lifecycle() {}

    /** Casts input into a document, or into a mapped object if it can make one. */
    public static Object create(Plan plan, Map<String, ?> input) {
        return requireMade(plan, requireNonNull(Caster.cast(plan.root(), requireNonNull(input, "input"), 0)));
    }

    /** Throws all that is wrong with values that could not be made into their class. */
    public static Object requireMade(Plan plan, Object value) {
        if (value instanceof Miscast) {
            throw ErrorSources.noted(new ValidationException(Validation.of(plan, value, Validation.Depth.SYNC)), plan);
        }
        return value;
    }

    public static ValidationResult validateSync(Plan plan, Object given) {
        Object value = Stamper.asSaved(plan, given);
        boolean passed = CompiledValidator.accepts(plan, value);
        Object settled = passed ? value : Normalizer.COPYING.of(plan, value);
        return Validation.of(plan, settled, Validation.Depth.SYNC, (node, held) -> false, passed);
    }

    /** Throws if a new object has an id, version or time that its constraints say it must not bring. */
    public static void requireUnstamped(Plan base, Object given) {
        Map<String, Node> rules = base.planOf(given).spec.beforeStamping;
        if (!rules.isEmpty()) {
            Validation validation = new Validation(Validation.Depth.SYNC, UnaryOperator.identity());
            rules.forEach((name, node) -> validation.at(
                    name,
                    node,
                    base.valueOf(given, name),
                    unused -> null,
                    base.resolve(name).sensitive()));
            ValidationResult.of(validation.await(base), 0).throwIfInvalid();
        }
    }

    /** Runs the validate hooks around all rules, and returns the value as the hooks left it. */
    public static Object validate(Plan plan, Object given, Validation.Depth depth, ValueValidator validator) {
        return around(Event.VALIDATE, plan, given, value -> validator.checked(plan, value, depth));
    }

    /** Runs the load hooks, and returns the value as they left it. */
    public static Object loaded(Plan plan, Object given) {
        return around(Event.LOAD, plan, given, UnaryOperator.identity());
    }

    private static Object around(Event.Lifecycle event, Plan plan, Object given, UnaryOperator<Object> step) {
        Plan own = plan.planOf(given);
        Hooks hooks = own.spec.hooks;
        if (!hooks.has(event) && !own.summary().hasLiveChildren) {
            return step.apply(given);
        }
        try {
            Children children = new Children(event);
            Object value = children.pre(plan, hooks.pre(event, given));
            try {
                value = step.apply(value);
            } catch (ValidationException e) {
                throw children.failed(e);
            }
            children.post();
            hooks.post(event, value);
            return value;
        } catch (RuntimeException e) {
            throw hooks.failed(event, given, e);
        }
    }
}
