package dev.urva.internal.lifecycle;

import dev.urva.hook.Event;
import dev.urva.internal.cast.Normalizer;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.validate.CompiledValidator;
import dev.urva.internal.validate.Validation;
import dev.urva.internal.walk.Contents;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Settles and validates a whole value. What a mapped object's stored document holds already is not held to the rules for new input. */
public final class ValueValidator {
    /** For a check that must leave the caller's objects as they are. */
    public static final ValueValidator COPYING = new ValueValidator(null, () -> null);

    private final @Nullable Plan plan;
    private final Supplier<@Nullable Object> stored;
    private final Normalizer normalizer;
    private @Nullable Set<Object> found;

    /** For one save. {@code stored} gives the stored document as the class reads it, if any; it is asked only if a question comes up. */
    public ValueValidator(@Nullable Plan plan, Supplier<@Nullable Object> stored) {
        this.plan = plan;
        this.stored = stored;
        normalizer = plan == null ? Normalizer.COPYING : new Normalizer(true, key -> found().contains(key));
    }

    /**
     * Validates a value between its hooks, and again if some of them came last. Returns it as they left it.
     *
     * @param depth null to run neither the rules nor the validate hooks
     * @param saveHooks runs the pre-save hooks; null for a write that has none
     */
    public Object forWrite(
            Plan rules,
            boolean enforces,
            Object given,
            Validation.@Nullable Depth depth,
            @Nullable UnaryOperator<Object> saveHooks) {
        Plan own = rules.planOf(given);
        Object valid = depth == null ? given : Lifecycle.validate(rules, given, depth, this);
        Object value = saveHooks == null ? valid : saveHooks.apply(valid);
        boolean mayHaveChanged = own.spec.hooks.hasPost(Event.VALIDATE)
                || own.summary().hasLiveChildren
                || (saveHooks != null && own.spec.hooks.has(Event.SAVE));
        // What the hooks left must be fit to write, and under enforceSchema() valid.
        return depth != null && !mayHaveChanged
                ? value
                : checked(rules, value, enforces ? Validation.Depth.STORED : Validation.Depth.CASTS);
    }

    /** Settles a value and validates it, without hooks. */
    @SuppressWarnings("ReferenceEquality") // A copy is made only where a stamp is missing.
    Object checked(Plan base, Object value, Validation.Depth depth) {
        // Outside a write, nothing has stamped the value.
        Object stamped = plan == null && depth == Validation.Depth.FULL ? Stamper.asSaved(base, value) : value;
        if (stamped != value) {
            judged(base, stamped, depth);
            return normalizer.of(base, value);
        }
        return judged(base, value, depth);
    }

    private Object judged(Plan base, Object value, Validation.Depth depth) {
        boolean passed = CompiledValidator.accepts(base, value);
        Object settled = passed ? value : normalizer.of(base, value);
        Object old = depth == Validation.Depth.MODIFIED ? stored.get() : null;
        Validation.Stored before = old == null ? null : new Validation.Stored(old, Encoder::toBson);
        Validation.of(base, settled, before, depth, this::hasRewritten, passed).throwIfInvalid();
        return settled;
    }

    private boolean hasRewritten(Node node, @Nullable Object value) {
        return !found().isEmpty()
                && value != null
                && !(value instanceof NoValue || value instanceof Miscast)
                && found().contains(List.of(node, Encoder.toBson(node, value)));
    }

    /** The values of rewritten paths, and the keys that no path can address. */
    private Set<Object> found() {
        if (plan == null) {
            return Set.of();
        }
        if (found == null) {
            Set<Object> all = new HashSet<>();
            Contents.forEach(plan.root(), stored.get(), (node, value) -> {
                if (node.declared.rewrittenOnSave) {
                    all.add(List.of(node, Encoder.toBson(node, value)));
                }
                if (node instanceof MapNode) {
                    MapNode.entries(value).keySet().stream()
                            .map(MapNode::keyText)
                            .filter(key -> !Paths.isSafeKey(key))
                            .forEach(all::add);
                }
            });
            found = all;
        }
        return found;
    }
}
