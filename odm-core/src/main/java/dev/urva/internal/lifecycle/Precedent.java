package dev.urva.internal.lifecycle;

import dev.urva.internal.cast.Settling;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.plan.Gap;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.validate.Screen;
import dev.urva.internal.validate.Validation;
import dev.urva.internal.walk.Values;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What a mapped object's stored document holds already, and what therefore is not held to the rules for new input. */
public final class Precedent {
    /** For a check that must leave the caller's objects as they are. */
    public static final Precedent COPYING = new Precedent(null, () -> null, Settling.COPYING);

    private final @Nullable Plan plan;
    private final Supplier<@Nullable Object> stored;
    private final Settling settling;
    private @Nullable Set<Object> found;

    private Precedent(@Nullable Plan plan, Supplier<@Nullable Object> stored, @Nullable Settling settling) {
        this.plan = plan;
        this.stored = stored;
        this.settling = settling != null ? settling : new Settling(true, key -> found().contains(key));
    }

    /** For one save. {@code stored} gives the stored document as the class reads it, if any; it is asked only if a question comes up. */
    public static Precedent of(Plan plan, Supplier<@Nullable Object> stored) {
        return new Precedent(plan, stored, null);
    }

    /** Settles a value and validates it, without hooks. */
    public Object checked(Plan base, Object value, Validation.Depth depth) {
        boolean screened = Screen.vouchesFor(base, value);
        if (screened && !base.facts().hasCustomRules) {
            return value;
        }
        Object settled = screened ? value : settling.of(base, value);
        Validation.of(base, settled, depth, this::hasRewritten, screened).throwIfInvalid();
        return settled;
    }

    private boolean hasRewritten(Node node, @Nullable Object value) {
        return !found().isEmpty()
                && value != null
                && !(value instanceof Gap || value instanceof Miscast)
                && found().contains(List.of(node, Encoder.toBson(node, value)));
    }

    /** The values of rewritten paths, and the keys that no path can address. */
    private Set<Object> found() {
        if (plan == null) {
            return Set.of();
        }
        if (found == null) {
            Set<Object> all = new HashSet<>();
            Values.forEach(plan.root(), stored.get(), (node, value) -> {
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
