package dev.urva.internal.track;

import dev.urva.document.Doc;
import dev.urva.internal.cast.Caster;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Binding;
import dev.urva.internal.plan.Declaration;
import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.Slots;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.bson.BsonDocument;
import org.jspecify.annotations.Nullable;

/** Binds a plan to documents, and its arrays and maps to tracked ones. */
public final class DocBinding implements Binding {
    public static final Binding DOCUMENTS = new DocBinding();
    public static final ArrayNode.Shape LISTS = new ArrayNode.Shape(List.class, true, TrackedList::new);
    public static final MapNode.Shape MAPS = new MapNode.Shape(Map.class, null, false, TrackedMap::new);
    public static final MixedNode MIXED = new MixedNode(LISTS, MAPS);

    private DocBinding() {}

    @Override
    public Class<?> type() {
        return Doc.class;
    }

    @Override
    public @Nullable Object get(Object holder, int slot) {
        return ((Slots) holder).values[slot];
    }

    @Override
    public boolean isMutable() {
        return true;
    }

    @Override
    public Object with(Object holder, int slot, @Nullable Object value) {
        ((DocImpl) holder).put(slot, value);
        return holder;
    }

    @Override
    public Object copy(Plan plan, Object holder, Map<Integer, @Nullable Object> changes) {
        if (!Selection.isWhole((DocImpl) holder)) {
            throw new IllegalArgumentException(
                    "The document was loaded only in part, so replacing with it would erase the rest; use save");
        }
        DocImpl copy = copy((DocImpl) holder, 1);
        changes.forEach(copy::put);
        return copy;
    }

    @Override
    public @Nullable Object adopt(Plan plan, Object input, int level) {
        return input instanceof DocImpl doc && (doc.plan == plan || plan.spec.variants.containsValue(doc.plan))
                ? copy(doc, level)
                : null;
    }

    /** Copies without casting again, so that setters do not run twice and unknown stored fields come along. */
    private static DocImpl copy(DocImpl source, int level) {
        @Nullable Object[] values = source.values.clone();
        for (int i = 0; i < values.length; i++) {
            values[i] = values[i] == NoValue.NOT_LOADED ? NoValue.ABSENT : copyValue(values[i], level);
        }
        DocImpl copy = new DocImpl(source.plan, values, (TrackedMap) copyValue(source.extras, level - 1), true);
        copy.original = new WeakReference<>(source);
        // The copy is what gets validated, so it takes over what is to fail that.
        if (source.invalidations != null) {
            copy.invalidations = source.invalidations;
            source.invalidations = null;
        }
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

    @Override
    public Object create(Plan plan, @Nullable Object[] values, Map<String, @Nullable Object> others, int level) {
        boolean idGiven = plan.slotOf(Plan.ID) >= 0 && values[plan.slotOf(Plan.ID)] != NoValue.ABSENT;
        BitSet unspecified = level > 1 || plan.hasScopedValues ? new BitSet(values.length) : null;
        for (int slot = 0; unspecified != null && slot < values.length; slot++) {
            unspecified.set(slot, values[slot] == NoValue.ABSENT);
        }
        for (int slot : plan.defaultedSlots) {
            if (values[slot] == NoValue.ABSENT) {
                values[slot] = Caster.defaultOf(plan.nodes[slot], level);
            } else if (values[slot] instanceof Miscast bad && bad.partial() != null) {
                values[slot] = Miscast.over(bad, Caster.defaultOf(plan.nodes[slot], level));
            }
        }
        DocImpl doc = new DocImpl(plan, values, null, true);
        doc.generatedId = idGiven ? null : doc.id();
        doc.unspecified = unspecified;
        others.forEach(doc::assign);
        if (plan.hasScopedValues && !plan.spec.nested) {
            ScopedValues.complete(doc);
        }
        return doc;
    }

    @Override
    public Object restore(
            Plan plan,
            @Nullable Object[] values,
            @Nullable Map<String, @Nullable Object> unknown,
            boolean fillsDefaults) {
        for (int slot : plan.defaultedSlots) {
            if (values[slot] == NoValue.ABSENT && plan.nodes[slot] instanceof ObjectNode object && object.isNested()) {
                values[slot] = restore(object.plan(), object.plan().blankValues(), null, fillsDefaults);
            }
        }
        DocImpl doc = new DocImpl(plan, values, unknown == null ? null : new TrackedMap(MIXED.asMap, unknown), false);
        for (int slot : plan.defaultedSlots) {
            Declaration declared = plan.nodes[slot].declared;
            if (fillsDefaults
                    && values[slot] == NoValue.ABSENT
                    && !declared.generated
                    && declared.scopedDefault == null) {
                doc.fillDefault(slot, Caster.defaultOf(plan.nodes[slot], 1));
            }
        }
        if (fillsDefaults && plan.hasScopedValues && !plan.spec.nested) {
            ScopedValues.complete(doc);
        }
        return doc;
    }

    @Override
    public boolean isPlain(Plan plan, Object value) {
        return value instanceof DocImpl doc && doc.plan == plan && doc.invalidations == null && doc.extras == null;
    }

    @Override
    public MixedNode unknownNode() {
        return MIXED;
    }

    @Override
    public @Nullable Map<String, @Nullable Object> unknownFields(Object holder) {
        return ((DocImpl) holder).extras;
    }

    @Override
    public @Nullable Map<String, String> invalidations(Object holder) {
        return ((DocImpl) holder).invalidations;
    }

    @Override
    public @Nullable Object computed(Object holder, String name) {
        Map<Object, Map<Object, @Nullable Object>> populated = ((DocImpl) holder).populated;
        return populated == null
                ? null
                : populated.getOrDefault(name, Collections.emptyMap()).get(name);
    }

    @Override
    public Object withComputed(Object holder, String name, Object value) {
        PopulatedTargets.open((DocImpl) holder, name).put(name, value);
        return holder;
    }

    @Override
    public boolean isAsStored(Object holder, int slot) {
        DocImpl doc = (DocImpl) holder;
        return !doc.isNew
                && !(doc.values[slot] instanceof Miscast bad && bad.stored() == null)
                && !Changes.touches(doc, slot);
    }

    @Override
    public void readFrom(Object holder, BsonDocument stored, boolean isOutdated) {
        ((DocImpl) holder).seen = stored;
        ((DocImpl) holder).outdated = isOutdated ? stored : null;
    }

    @Override
    public Consumer<Boolean> baselineSwitch(Object holder, @Nullable BsonDocument stored) {
        DocImpl doc = (DocImpl) holder;
        BsonDocument earlier = doc.seen;
        List<Consumer<Boolean>> switches = new ArrayList<>();
        switches.add(saved -> doc.seen = saved ? stored : earlier);
        boolean wasSet = doc.wasSet;
        switches.add(saved -> doc.wasSet = !saved && (wasSet || doc.wasSet));
        Container.allIn(doc).forEach(container -> container.addSwitches(switches));
        return saved -> switches.forEach(each -> each.accept(saved));
    }
}
