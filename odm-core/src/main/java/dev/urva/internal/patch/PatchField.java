package dev.urva.internal.patch;

import dev.urva.error.StrictModeException;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.track.Container;
import dev.urva.internal.track.HiddenPaths;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A key of a merge patch that names something which a patch may speak of.
 *
 * @param name its stored name, or the text of a map's key
 * @param isLocked whether its value must stay as it is, where there is an object that has it already
 */
record PatchField(String name, String path, Node node, boolean isLocked) {
    /** Resolves a key in an object of the plan, or, without a plan, in a value of the node. */
    static PatchField of(@Nullable Plan plan, Node holder, @Nullable Object key, String parent) {
        String text = key == null ? "" : holder instanceof MapNode keyed ? keyed.nameOf(key) : MapNode.keyText(key);
        if (!Paths.isSafeKey(text)) {
            throw new StrictModeException(
                    Paths.join(parent, text),
                    "is no key for a patch: it must not be empty, start with $, or hold a dot or NUL");
        }
        if (plan == null) {
            Node entry = holder instanceof MapNode map ? map.entry() : MixedNode.PLAIN;
            return new PatchField(MapNode.keyText(key), Paths.join(parent, text), entry, false).visible();
        }
        String name = plan.slotOf(text) >= 0 ? text : plan.spec.inputAliases.getOrDefault(text, text);
        String path = Paths.join(parent, name);
        int slot = plan.slotOf(name);
        if (slot < 0) {
            if (plan.spec.unknown != Blueprint.Unknown.KEEP || plan.spec.virtuals.containsKey(name)) {
                throw new StrictModeException(path, "is not a stored path of the schema");
            }
            return new PatchField(name, path, MixedNode.PLAIN, false);
        }
        boolean keptByUrva = parent.isEmpty()
                && Arrays.asList(
                                Plan.ID,
                                plan.spec.createdAt,
                                plan.spec.createdBy,
                                plan.spec.updatedAt,
                                plan.spec.updatedBy)
                        .contains(name);
        boolean locked = keptByUrva || plan.nodes[slot].declared.immutable || name.equals(plan.spec.discriminatorKey);
        return new PatchField(name, path, plan.nodes[slot], locked).visible();
    }

    /** Even an equal value is refused, or the answer would tell what is hidden. */
    private PatchField visible() {
        if (HiddenPaths.hides(node)) {
            throw new StrictModeException(path, "is hidden, so a patch cannot change it");
        }
        return this;
    }

    /** Returns what an object or map holds here. */
    @Nullable
    Object in(@Nullable Plan plan, Object holder) {
        if (holder instanceof Container container) {
            return Miscast.accepted(container.raw(name));
        }
        return plan != null ? plan.valueAt(holder, plan.slotOf(name)) : MapNode.entryOf(holder, name);
    }

    /** Whether input, once cast, is the value that is held. */
    boolean keeps(@Nullable Object held, @Nullable Object input) {
        if (input == null || held == null || held instanceof NoValue) {
            return input == null && (held == null || held instanceof NoValue);
        }
        return Encoder.storesAlike(node, input, held);
    }

    StrictModeException cannotChange() {
        return new StrictModeException(path, "is immutable, or kept by Urva, so a patch cannot change it");
    }
}
