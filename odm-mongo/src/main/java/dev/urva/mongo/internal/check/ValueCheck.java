package dev.urva.mongo.internal.check;

import dev.urva.hook.Event;
import dev.urva.internal.lifecycle.Lifecycle;
import dev.urva.internal.lifecycle.ValueValidator;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.validate.Validation;
import dev.urva.mongo.internal.settings.Settings;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Validates a whole value between its hooks, and again if some of them came last. */
public record ValueCheck(Plan rules, Settings settings, ValueValidator validator) {
    /**
     * Returns the value as the hooks left it.
     *
     * @param depth null to run neither the rules nor the validate hooks
     * @param saveHooks runs the pre-save hooks; null for a write that has none
     */
    public Object of(Object given, Validation.@Nullable Depth depth, @Nullable UnaryOperator<Object> saveHooks) {
        Plan plan = rules.planOf(given);
        Object valid = depth == null ? given : Lifecycle.validate(rules, given, depth, validator);
        Object value = saveHooks == null ? valid : saveHooks.apply(valid);
        boolean mayHaveChanged = plan.spec.hooks.hasPost(Event.VALIDATE)
                || plan.summary().hasLiveChildren
                || (saveHooks != null && plan.spec.hooks.has(Event.SAVE));
        // What the hooks left must be fit to write, and under enforceSchema() valid.
        return depth != null && !mayHaveChanged
                ? value
                : validator.checked(
                        rules, value, settings.enforces() ? Validation.Depth.STORED : Validation.Depth.CASTS);
    }
}
