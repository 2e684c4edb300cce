package dev.urva.internal.engine;

import dev.urva.error.StrictModeException;
import dev.urva.internal.text.Display;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.types.ObjectId;
import org.jspecify.annotations.Nullable;

/** The least update that turns what the database holds into what a document holds. */
public final class Changes {
    /** The update operators that a save uses. */
    public enum Operator {
        SET,
        UNSET,
        PUSH,
        PULL
    }

    /**
     * One step of the update.
     *
     * @param value the new value; for PUSH the new elements; for PULL the ids of the removed ones
     * @param before what was stored: for PUSH, the earlier elements
     * @param isDefault whether it only stores a default that was filled in on load
     */
    public record Change(
            Operator operator,
            String path,
            Node node,
            @Nullable Object value,
            @Nullable Object before,
            boolean isDefault) {}

    private final List<Change> all = new ArrayList<>();
    private boolean needsSameVersion;
    private boolean raisesVersion;
    private @Nullable RuntimeException refusal;

    private Changes() {}

    public static Changes of(DocImpl doc) {
        Changes changes = new Changes();
        changes.fields(doc, doc, "", false);
        return changes;
    }

    public List<Change> all() {
        return all;
    }

    /** Whether the update addresses array positions, which another save may have moved. */
    public boolean needsSameVersion() {
        return needsSameVersion;
    }

    /** Whether the update may move array positions. */
    public boolean raisesVersion() {
        return raisesVersion;
    }

    /** Throws if the changes cannot be saved without losing data or breaking immutability. */
    public void requireSavable() {
        if (refusal != null) {
            throw refusal;
        }
    }

    Stream<String> editedPaths() {
        return all.stream().filter(change -> !change.isDefault()).map(Change::path);
    }

    static boolean touches(DocImpl doc, int slot) {
        Object value = Miscast.accepted(doc.values[slot]);
        if (doc.isNew) {
            return !(value instanceof Gap) && !ObjectCodec.isEmptyNested(value);
        }
        return differs(doc.plan.nodes[slot], doc.stored()[slot], value);
    }

    static Set<String> modifiedPaths(DocImpl doc) {
        Set<String> paths = new LinkedHashSet<>(doc.isNew ? doc.toMap().keySet() : Set.of());
        if (!doc.isNew) {
            of(doc).editedPaths().forEach(path -> {
                for (int dot = path.indexOf('.'); dot >= 0; dot = path.indexOf('.', dot + 1)) {
                    paths.add(path.substring(0, dot));
                }
                paths.add(path);
            });
        }
        return Collections.unmodifiableSet(paths);
    }

    private static boolean differs(Node node, @Nullable Object before, @Nullable Object after) {
        if (!(after instanceof Container) && Objects.equals(before, after)) {
            return false;
        }
        Changes probe = new Changes();
        probe.value(node, before, after, "", "", false);
        return probe.editedPaths().findAny().isPresent();
    }

    private void fields(DocImpl before, DocImpl after, String path, boolean inArray) {
        @Nullable Object[] stored = before.stored();
        for (int slot = 0; slot < stored.length; slot++) {
            int count = all.size();
            value(after.plan.nodes[slot], stored[slot], after.values[slot], path, after.plan.names[slot], inArray);
            if (before == after
                    && after.isLocked(slot)
                    && all.size() > count
                    && !all.get(count).isDefault()) {
                refusal = new StrictModeException(
                        Paths.join(path, after.plan.names[slot]), "is immutable, but its contents were changed");
            }
        }
        if (before.extras != null || after.extras != null) {
            entries(before.openExtras(), after.openExtras(), path, inArray);
        }
    }

    private void value(
            Node node, @Nullable Object stored, @Nullable Object held, String parent, String key, boolean inArray) {
        Object before = Miscast.accepted(stored);
        Object after = Miscast.accepted(held);
        if (!(after instanceof Container) && Objects.equals(before, after)) {
            return;
        }
        String path = Paths.join(parent, key);
        if (before instanceof DocImpl.Defaulted filled) {
            defaulted(node, filled.value(), after, path, inArray);
        } else if (before instanceof DocImpl old && after instanceof DocImpl doc && old.plan == doc.plan) {
            fields(old, doc, path, inArray);
        } else if (before instanceof TrackedMap old && after instanceof TrackedMap map && hasSafeKeys(old)) {
            entries(old, map, path, inArray);
        } else if (before instanceof TrackedMap old && after instanceof TrackedMap map) {
            replaceIfDifferent(node, old, map, path, inArray);
        } else if (before instanceof TrackedList old && after instanceof TrackedList list) {
            elements(node, old, list, path, inArray);
        } else if (after == Gap.ABSENT || (ObjectCodec.isEmptyNested(after) && before != Gap.ABSENT)) {
            add(new Change(Operator.UNSET, path, node, null, before, false), inArray);
        } else if (after != Gap.NOT_LOADED && !ObjectCodec.isEmptyNested(after)) {
            replace(node, before, after, path, inArray);
        }
    }

    private void defaulted(Node node, @Nullable Object filled, @Nullable Object after, String path, boolean inArray) {
        if (after == filled
                && after instanceof TrackedList list
                && list.stored().isEmpty()) {
            // Pushing nothing creates the array, yet keeps what another writer has pushed meanwhile.
            add(new Change(Operator.PUSH, path, node, list.items, List.of(), list.isEmpty()), inArray);
            raisesVersion |= !list.isEmpty();
        } else if (after == filled && !differs(node, filled, after)) {
            add(new Change(Operator.SET, path, node, after, Gap.ABSENT, true), inArray);
        } else if (after != Gap.ABSENT) {
            replace(node, Gap.ABSENT, after, path, inArray);
        }
    }

    private static boolean hasSafeKeys(TrackedMap map) {
        return map.stored().keySet().stream().allMatch(Paths::isSafeKey);
    }

    private void entries(TrackedMap before, TrackedMap after, String path, boolean inArray) {
        Node entry = after.node.entry();
        Map<String, @Nullable Object> stored = before.stored();
        after.entries.forEach(
                (key, value) -> value(entry, stored.getOrDefault(key, Gap.ABSENT), value, path, key, inArray));
        stored.forEach((key, value) -> {
            if (!after.entries.containsKey(key)) {
                value(entry, value, Gap.ABSENT, path, key, inArray);
            }
        });
    }

    /** A map with a stored key that no path can address is written whole. */
    private void replaceIfDifferent(Node node, TrackedMap before, TrackedMap after, String path, boolean inArray) {
        Changes probe = new Changes();
        probe.entries(before, after, "", false);
        if (probe.editedPaths().findAny().isPresent()) {
            replace(node, before, after, path, inArray);
        }
    }

    @SuppressWarnings(
            "ReferenceEquality") // An array that was edited is saved otherwise than an equal one that replaced it.
    private void elements(Node node, TrackedList before, TrackedList after, String path, boolean inArray) {
        List<@Nullable Object> stored = before.stored();
        List<@Nullable Object> items = after.items;
        Node element = after.node.element();
        boolean positionsKnown = before.loaded != TrackedList.Loaded.SOME_ELEMENTS;
        if (before == after
                && positionsKnown
                && stored.size() == items.size()
                && (stored == items || !hasMovedSubdocuments(stored, items))) {
            for (int i = 0; i < items.size(); i++) {
                if (stored.get(i) != items.get(i) || items.get(i) instanceof Container) {
                    value(element, stored.get(i), items.get(i), path, String.valueOf(i), true);
                }
            }
            return;
        }
        boolean keepsAll = items.size() >= stored.size()
                && IntStream.range(0, stored.size()).noneMatch(i -> differs(element, stored.get(i), items.get(i)));
        if (keepsAll && items.size() == stored.size() && (before == after || !Selection.isPartial(before))) {
            return;
        }
        List<Object> pulled = before == after ? pulledIds(element, stored, items) : List.of();
        if (keepsAll && before == after) {
            add(
                    new Change(
                            Operator.PUSH, path, after.node, items.subList(stored.size(), items.size()), stored, false),
                    inArray);
        } else if (!pulled.isEmpty()) {
            add(new Change(Operator.PULL, path, after.node, pulled, stored, false), inArray);
        } else {
            replace(node, before, after, path, inArray);
        }
        raisesVersion = true;
    }

    private static boolean hasMovedSubdocuments(List<@Nullable Object> stored, List<@Nullable Object> items) {
        Set<@Nullable Object> earlier = Collections.newSetFromMap(new IdentityHashMap<>());
        earlier.addAll(stored);
        return IntStream.range(0, items.size())
                .anyMatch(i -> items.get(i) != stored.get(i)
                        && items.get(i) instanceof Container
                        && earlier.contains(items.get(i)));
    }

    /** Returns the ids of the removed subdocuments, if removing them is all that happened and ids tell them apart. */
    private static List<Object> pulledIds(Node element, List<@Nullable Object> stored, List<@Nullable Object> items) {
        List<Object> pulled = new ArrayList<>();
        Set<Object> ids = new HashSet<>();
        int kept = 0;
        for (Object item : stored) {
            Object id = item instanceof DocImpl doc ? Lifecycle.storedValue(doc, Plan.ID) : null;
            if (!(id instanceof ObjectId) || !ids.add(id)) {
                return List.of();
            }
            if (kept < items.size() && items.get(kept) == item) {
                if (differs(element, item, item)) {
                    return List.of();
                }
                kept++;
            } else {
                pulled.add(id);
            }
        }
        return kept == items.size() ? pulled : List.of();
    }

    private void replace(Node node, @Nullable Object before, @Nullable Object after, String path, boolean inArray) {
        if (Selection.isPartial(before)) {
            refusal = new IllegalStateException(
                    "Path `" + Display.line(path)
                            + "` was loaded only in part, so saving it whole would erase the rest; load all of it, or use updateOne");
        }
        add(new Change(Operator.SET, path, node, after, before, false), inArray);
        if (after instanceof TrackedList) {
            needsSameVersion = true;
            raisesVersion = true;
        }
    }

    private void add(Change change, boolean inArray) {
        all.add(change);
        needsSameVersion |= inArray;
    }
}
