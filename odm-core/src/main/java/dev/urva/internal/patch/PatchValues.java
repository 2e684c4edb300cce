package dev.urva.internal.patch;

import static java.util.Objects.requireNonNull;

import dev.urva.error.StrictModeException;
import dev.urva.internal.cast.Caster;
import dev.urva.internal.cast.Inputs;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.identity.Member;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Limits;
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
import dev.urva.internal.walk.Contents;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Checks a value that a merge patch puts in whole, so that it cannot do what the patch's own keys may not. */
final class PatchValues {
    private PatchValues() {}

    /** Returns the input to cast, under stored names. {@code old} is what it replaces. */
    static @Nullable Object checked(
            PatchField field, @Nullable Object old, @Nullable Object input, boolean inMap, int level) {
        requireNothingHidden(field, old);
        // An entry may go with its immutable values, as an element may.
        return inMap && input == null ? null : value(field.node(), field.path(), old, input, false, level);
    }

    private static void requireNothingHidden(PatchField field, @Nullable Object old) {
        Contents.forEach(field.node(), old, (node, value) -> {
            if (Node.isPartial(value)
                    || (node instanceof ObjectNode object
                            && Stream.of(object.plan().planOf(value).nodes).anyMatch(HiddenPaths::hides))) {
                throw new StrictModeException(field.path(), "holds a hidden path, so a patch cannot replace it");
            }
        });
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
            if (input == null && before != null) {
                requireNoneLost(before, requireNonNull(old), path, Set.of());
            }
            return input;
        }
        Plan plan = node instanceof ObjectNode object ? Caster.variantFor(object.plan(), members) : null;
        Object holder = (plan != null && plan == before) || (plan == null && old instanceof Map) ? old : null;
        Map<String, @Nullable Object> result = new LinkedHashMap<>();
        Set<String> named = new HashSet<>();
        members.forEach((key, member) -> {
            PatchField field = PatchField.of(plan, node, key, path);
            requireOnce(named, field);
            Object held = holder == null ? NoValue.ABSENT : field.in(plan, holder);
            Object checked = value(field.node(), field.path(), held, member, inArray, level + 1);
            if (field.isLocked() && holder != null && !field.keeps(held, checked)) {
                throw field.cannotChange();
            }
            if (checked != null || inArray) {
                result.put(field.name(), checked);
            }
        });
        // A subdocument hands its immutable values on by itself.
        if (plan != null && holder != null && !(holder instanceof Container)) {
            requireNoneLost(plan, holder, path, named);
        }
        return result;
    }

    static void requireOnce(Set<String> named, PatchField field) {
        if (!named.add(field.name())) {
            throw new StrictModeException(field.path(), "is named twice in the patch");
        }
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
                String key = String.valueOf(member.getKey());
                String name = plan.slotOf(key) >= 0 ? key : plan.spec.inputAliases.getOrDefault(key, key);
                Node node = Member.ID_NAMES.contains(name) ? plan.spec.paths.get(name) : null;
                Object id = node == null ? null : Caster.cast(node, member.getValue(), 1);
                if (node instanceof ScalarNode && id != null && !(id instanceof Miscast)) {
                    return Encoder.toBson(node, id);
                }
            }
        }
        return null;
    }

    /** Throws if an object has an immutable value that is not among the {@code named}. */
    private static void requireNoneLost(Plan plan, Object holder, String path, Set<String> named) {
        for (int slot = 0; slot < plan.nodes.length; slot++) {
            String name = plan.names[slot];
            Object held = Miscast.visible(plan.valueAt(holder, slot));

            if (held == null || held instanceof NoValue || plan.spec.isBookkeeping(name) || named.contains(name)) {
                continue;
            }
            PatchField field = new PatchField(name, Paths.join(path, name), plan.nodes[slot], true);
            if (field.node().declared.immutable) {
                throw field.cannotChange();
            }
            if (field.node() instanceof ObjectNode object) {
                requireNoneLost(object.plan().planOf(held), held, field.path(), Set.of());
            }
        }
    }
}
