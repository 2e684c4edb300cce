package dev.urva.internal.patch;

import static java.util.Objects.requireNonNull;

import dev.urva.error.StrictModeException;
import dev.urva.internal.cast.Caster;
import dev.urva.internal.cast.Inputs;
import dev.urva.internal.change.Immutables;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.identity.Member;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.track.Container;
import dev.urva.internal.track.HiddenPaths;
import dev.urva.internal.validate.Validation;
import dev.urva.internal.walk.Contents;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.bson.BsonValue;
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

    /** Adds this field to those that one object of the patch has named, and throws if it is among them. */
    PatchField once(Set<String> named) {
        if (!named.add(name)) {
            throw new StrictModeException(path, "is named twice in the patch");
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

    static StrictModeException cannotChange(String path) {
        return new StrictModeException(path, "is immutable, or kept by Urva, so a patch cannot change it");
    }

    /**
     * Checks input that replaces {@code old} whole, so that it cannot do what the patch's own keys may not, and returns it under
     * stored names. If it leaves out an immutable value, a subdocument keeps that, and the save of an object is refused.
     */
    @Nullable
    Object checked(@Nullable Object old, @Nullable Object input, boolean inMap, int level) {
        Contents.forEach(node, old, (inner, value) -> {
            if (Node.isPartial(value)
                    || (inner instanceof ObjectNode object
                            && Stream.of(object.plan().planOf(value).nodes).anyMatch(HiddenPaths::hides))) {
                throw new StrictModeException(path, "holds a hidden path, so a patch cannot replace it");
            }
        });
        // An entry may go with its immutable values, as an element may.
        return inMap && input == null ? null : value(node, path, old, input, false, level);
    }

    /** As the RFC has it, a null in an object means no member, except inside an array. */
    private static @Nullable Object value(
            Node node, String path, @Nullable Object old, @Nullable Object given, boolean inArray, int level) {
        Limits.checkDepth(level);
        Object input = Inputs.plain(given);
        if (node instanceof ArrayNode && input instanceof Map) {
            throw new StrictModeException(
                    path, "is an array, which a patch cannot merge an object into; give the whole array");
        }
        if (input != null && (ArrayNode.isSequence(input) || node instanceof ArrayNode)) {
            return ArrayNode.isSequence(input) && !(node instanceof ArrayNode || node instanceof MixedNode)
                    ? input
                    : elements(node, path, old, input, level);
        }
        Plan before = node instanceof ObjectNode object && object.valueType().isInstance(old)
                ? object.plan().planOf(requireNonNull(old))
                : null;
        if (!(input instanceof Map<?, ?> members)) {
            String lost = input == null && before != null
                    ? Immutables.changed(node, path, Encoder.toBson(node, old), null)
                    : null;
            if (lost != null) {
                throw cannotChange(lost);
            }
            Miscast slip = node.declared.isOfClass ? null : Caster.unlessMeant(node, input);
            if (slip != null) {
                Validation.castErrors(path, node, slip, node.declared.sensitive).throwIfInvalid();
            }
            return input;
        }
        Plan plan = node instanceof ObjectNode object ? Caster.variantFor(object.plan(), members) : null;
        Object holder = (plan != null && plan == before) || (plan == null && old instanceof Map) ? old : null;
        Map<String, @Nullable Object> result = new LinkedHashMap<>();
        Set<String> named = new HashSet<>();
        members.forEach((key, member) -> {
            PatchField field = of(plan, node, key, path).once(named);
            Object held = holder == null ? NoValue.ABSENT : field.in(plan, holder);
            Object checked = value(field.node(), field.path(), held, member, inArray, level + 1);
            if (field.isLocked() && holder != null && !field.keeps(held, checked)) {
                throw cannotChange(field.path);
            }
            if (checked != null || inArray) {
                result.put(field.name(), checked);
            }
        });
        return result;
    }

    private static List<@Nullable Object> elements(
            Node node, String path, @Nullable Object old, Object input, int level) {
        Node element = node instanceof ArrayNode array ? array.element() : MixedNode.PLAIN;
        Map<BsonValue, Object> byId = new HashMap<>();
        if (element instanceof ObjectNode && old != null && ArrayNode.isSequence(old)) {
            for (Object held : ArrayNode.elements(old)) {
                BsonValue id = held == null ? null : Member.idOf(Encoder.toBson(element, held));
                if (id != null) {
                    byId.put(id, held);
                }
            }
        }
        List<@Nullable Object> items = new ArrayList<>();
        for (Object item : ArrayNode.isSequence(input) ? ArrayNode.elements(input) : List.of(input)) {
            Object earlier = byId.isEmpty() ? null : byId.get(idOf((ObjectNode) element, Inputs.plain(item)));
            items.add(value(element, path + "." + items.size(), earlier, item, true, level + 1));
        }
        return items;
    }

    private static @Nullable BsonValue idOf(ObjectNode element, @Nullable Object input) {
        if (input instanceof Map<?, ?> members) {
            Plan plan = Caster.variantFor(element.plan(), members);
            for (Map.Entry<?, ?> member : members.entrySet()) {
                int slot = plan.slotOfInput(String.valueOf(member.getKey()));
                Node node = slot >= 0 && Member.ID_NAMES.contains(plan.names[slot]) ? plan.nodes[slot] : null;
                Object id = node == null ? null : Caster.cast(node, member.getValue(), 1);
                if (node instanceof ScalarNode && id != null && !(id instanceof Miscast)) {
                    return Encoder.toBson(node, id);
                }
            }
        }
        return null;
    }
}
