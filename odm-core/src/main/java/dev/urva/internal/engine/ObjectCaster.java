package dev.urva.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.urva.document.Doc;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.CastException;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Casts input into a document or a mapped object. */
final class ObjectCaster {
    private ObjectCaster() {}

    static Object cast(Plan base, Object input, int level) {
        Limits.checkDepth(level);
        if (base.isTyped() && base.valueType().isInstance(input)) {
            return Settling.COPYING.object(base, input, level);
        }
        if (input instanceof DocImpl doc && (doc.plan == base || base.spec.variants.containsValue(doc.plan))) {
            return copy(doc, level);
        }
        if (input instanceof Doc doc) {
            return fromMap(base, doc.toMap(), level);
        }
        if (input instanceof Map<?, ?> map) {
            return fromMap(base, Inputs.expand(map), level);
        }
        throw CastException.wrongType(input, "an object");
    }

    /** Copies without casting again, so that setters do not run twice and unknown stored fields come along. */
    private static DocImpl copy(DocImpl source, int level) {
        @Nullable Object[] values = source.values.clone();
        for (int i = 0; i < values.length; i++) {
            values[i] = values[i] == Gap.NOT_LOADED ? Gap.ABSENT : copyValue(values[i], level);
        }
        DocImpl copy = new DocImpl(source.plan, values, (TrackedMap) copyValue(source.extras, level - 1), true);
        copy.original = new WeakReference<>(source);
        return copy;
    }

    private static @Nullable Object copyValue(@Nullable Object value, int level) {
        if (!(value instanceof Container)) {
            return value instanceof Miscast bad ? Miscast.over(bad, copyValue(bad.previous(), level)) : value;
        }
        Limits.checkDepth(level + 1);
        if (value instanceof TrackedList list) {
            List<@Nullable Object> items = new ArrayList<>(list.items);
            items.replaceAll(item -> copyValue(item, level + 1));
            return new TrackedList(list.node, items);
        }
        if (value instanceof TrackedMap map) {
            Map<String, @Nullable Object> entries = new LinkedHashMap<>(map.entries);
            entries.replaceAll((key, item) -> copyValue(item, level + 1));
            return new TrackedMap(map.node, entries);
        }
        return copy((DocImpl) value, level + 1);
    }

    private static Object fromMap(Plan base, Map<?, ?> input, int level) {
        Plan plan = variantFor(base, input);
        @Nullable Object[] values = plan.blankValues();
        Map<String, @Nullable Object> others = new LinkedHashMap<>();
        input.forEach((key, value) -> {
            String name = MapNode.keyText(key);
            int slot = plan.slotOf(name) >= 0 ? plan.slotOf(name) : plan.slotOf(plan.spec.inputAliases.get(name));
            if (slot >= 0) {
                values[slot] = Inputs.castChild(plan.nodes[slot], value, name, level);
            } else {
                others.put(name, value);
            }
        });
        int idSlot = plan.slotOf(Plan.ID);
        boolean idGiven = idSlot >= 0 && values[idSlot] != Gap.ABSENT;
        BitSet unspecified = level > 1 && !plan.isTyped() ? absentSlots(values) : null;
        fillDefaults(plan, values, level);
        if (plan.isTyped()) {
            if (plan.spec.unknown == Blueprint.Unknown.THROW && !others.isEmpty()) {
                throw Inputs.unknownPath(others.keySet().iterator().next());
            }
            return instantiate(plan, values, Binding::create);
        }
        DocImpl doc = new DocImpl(plan, values, null, true);
        doc.generatedId = idGiven ? null : doc.id();
        doc.unspecified = unspecified;
        others.forEach(doc::assign);
        return doc;
    }

    private static BitSet absentSlots(@Nullable Object[] values) {
        BitSet absent = new BitSet(values.length);
        for (int slot = 0; slot < values.length; slot++) {
            absent.set(slot, values[slot] == Gap.ABSENT);
        }
        return absent;
    }

    private static void fillDefaults(Plan plan, @Nullable Object[] values, int level) {
        for (int slot : plan.defaultedSlots) {
            Node node = plan.nodes[slot];
            if (values[slot] instanceof Miscast bad && bad.partial() != null && !plan.isTyped()) {
                values[slot] = Miscast.over(bad, node.newDefault(level));
            }
            // A typed model's null id marks it as new, so the id is made when it is saved.
            else if (values[slot] == Gap.ABSENT && !(plan.isTyped() && node.declared.generated)) {
                values[slot] = node.newDefault(level);
            }
        }
        if (plan.spec.discriminatorValue != null) {
            values[plan.slotOf(plan.spec.discriminatorKey)] = plan.spec.discriminatorValue;
        }
    }

    static Plan variantFor(Plan base, Map<?, ?> input) {
        if (base.spec.variants.isEmpty()) {
            return base;
        }
        Object name = input.entrySet().stream()
                .filter(entry -> MapNode.keyText(entry.getKey()).equals(base.spec.discriminatorKey))
                .map(entry -> String.valueOf(Bsons.plain(entry.getValue())))
                .findFirst()
                .orElse("");
        return base.spec.variants.getOrDefault(name, base);
    }

    /** Makes the mapped object, or, where the values cannot make one, a miscast that validation can look into. */
    static Object instantiate(
            Plan plan, @Nullable Object[] values, BiFunction<Binding, @Nullable Object[], Object> maker) {
        boolean whole = plan.spec.variants.isEmpty();
        for (Object value : values) {
            whole &= !(value instanceof Miscast);
        }
        for (int slot : plan.defaultedSlots) {
            whole &= !(values[slot] == Gap.ABSENT && plan.nodes[slot].declared.primitive);
        }
        if (!whole) {
            return Miscast.ofPartial(new DocImpl(plan, values, null, true));
        }
        try {
            return maker.apply(requireNonNull(plan.binding), values);
        } catch (RuntimeException e) {
            return Miscast.of(null, e);
        }
    }
}
