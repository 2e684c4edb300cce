package dev.urva.internal.cast;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.CastException;
import dev.urva.internal.scalar.ChosenForms;
import dev.urva.internal.walk.Rewriting;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Brings a mapped object into the form that storing and loading it would give: times cut to milliseconds, defaults in place
 * of null. What cannot be stored becomes a {@link Miscast}.
 */
public final class Normalizer extends Rewriting {
    /** Changes nothing that it is given. */
    public static final Normalizer COPYING = new Normalizer(false, key -> false);

    private final Predicate<String> isStoredKey;

    /** One that works in place is for one thread. A map may keep a key that is stored, though no path can address it. */
    public Normalizer(boolean inPlace, Predicate<String> isStoredKey) {
        super(inPlace);
        this.isStoredKey = isStoredKey;
    }

    /** Returns the normalized form of a whole value. */
    public Object of(Plan plan, Object value) {
        return plan.summary().adjusts ? object(plan.planOf(value), value, 1) : value;
    }

    @Override
    protected boolean enters(Node node) {
        return fillsNull(node) || node.adjusts();
    }

    /** Whether a default takes the place of a mapped object's null. */
    public static boolean fillsNull(Node node) {
        return node.declared.defaultValue != null && !node.declared.generated;
    }

    @Override
    protected @Nullable Object absent(Node node, int level) {
        return fillsNull(node) ? Caster.defaultOf(node, level) : NoValue.ABSENT;
    }

    @Override
    protected @Nullable Object leaf(Node node, Object value, int level, boolean open) {
        if (node instanceof MixedNode mixed && isAsLoaded(value)) {
            return value(requireNonNull(mixed.containerOf(value)), value, level, open);
        }
        Object normalized = node.adjusts() ? Caster.cast(node, value, level) : value;
        Miscast zoned = lostZone(node, normalized);
        if (zoned != null) {
            return zoned;
        }
        // The equals of a URL asks a name server, even about itself.
        return value == normalized || value.equals(normalized) ? value : normalized;
    }

    /** Returns the refusal of a cast value whose zone a write would lose; null for any other. */
    public static @Nullable Miscast lostZone(Node node, @Nullable Object value) {
        return node.declared.refusesZone && ChosenForms.isOutsideUtc(value)
                ? Miscast.of(value, new CastException(ChosenForms.LOST_ZONE))
                : null;
    }

    /** Any other container in a Mixed path comes back as one of these. */
    private static boolean isAsLoaded(Object value) {
        return value instanceof Map<?, ?> map
                ? !(value instanceof MapNode.View) && map.keySet().stream().allMatch(String.class::isInstance)
                : value instanceof List && !(value instanceof ArrayNode.View);
    }

    @Override
    protected boolean allowsKey(String key) {
        return Paths.isSafeKey(key) || isStoredKey.test(key);
    }
}
