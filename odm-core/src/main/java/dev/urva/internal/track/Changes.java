package dev.urva.internal.track;

import static java.util.Objects.requireNonNull;

import dev.urva.error.StrictModeException;
import dev.urva.internal.codec.Decoder;
import dev.urva.internal.codec.Reading;
import dev.urva.internal.identity.Member;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.Slots;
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
import org.bson.BsonDocument;
import org.bson.types.ObjectId;
import org.jspecify.annotations.Nullable;

/** The least update that turns what the database holds into what a document holds. */
public final class Changes {
    /** The update operators that a save uses. */
    public enum Operator {
        SET,
        /** Sets an array or map whole, which is right only if nobody else has changed it. */
        REWRITE,
        /** Sets a path that was absent, which is right only if it still is. */
        FILL,
        UNSET,
        /** Removes a former name, which is right only if nobody else has changed its value. */
        RETIRE,
        PUSH,
        PULL,
        /** Adds one to the version. */
        RAISE
    }

    /**
     * One step of the update.
     *
     * @param value the new value; for PUSH the new elements; for PULL the ids of the removed ones
     * @param isDefault whether it only stores a default
     * @param otherwise for FILL, the changes to make if another writer has filled the path first
     */
    public record Change(
            Operator operator,
            String path,
            Node node,
            @Nullable Object value,
            boolean isDefault,
            List<Change> otherwise) {
        Change(Operator operator, String path, Node node, @Nullable Object value) {
            this(operator, path, node, value, false, List.of());
        }
    }

    public final List<Change> all = new ArrayList<>();
    private boolean needsSameVersion;
    private boolean raisesVersion;
    private @Nullable RuntimeException refusal;

    /** Whether the two states are plain data, in which a list has no identity that would tell an edit from a replacement. */
    private final boolean plain;

    private Changes(boolean plain) {
        this.plain = plain;
    }

    public static Changes of(DocImpl doc) {
        Changes changes = new Changes(false);
        if (!changes.fields(doc, doc, "", false)) {
            changes.refusal = new IllegalStateException(
                    "A top-level field whose name is empty, starts with $ or holds a dot cannot be changed by a save; use a pipeline update");
        }
        return changes;
    }

    /** Returns the changes from one stored form to another. */
    public static List<Change> between(BsonDocument before, BsonDocument after) {
        Changes changes = new Changes(true);
        changes.entries(tracked(before), tracked(after), "", false);
        return changes.all;
    }

    private static TrackedMap tracked(BsonDocument document) {
        return (TrackedMap) requireNonNull(Decoder.read(DocBinding.MIXED, document, Reading.BARE));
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
        for (Change change : all) {
            String path = change.path();
            Selection.requireMovedWhole(change.value(), path);
            SubdocumentReplacement.requireCertain(change.node(), change.value(), path, Paths.holderOf(path));
        }
    }

    Stream<String> editedPaths() {
        return all.stream().filter(change -> !change.isDefault()).map(Change::path);
    }

    static boolean touches(DocImpl doc, int slot) {
        Object value = Miscast.accepted(doc.values[slot]);
        if (doc.isNew) {
            return !(value instanceof NoValue) && !Slots.isVacant(value);
        }
        return differs(doc.plan.nodes[slot], doc.stored()[slot], value);
    }

    static Set<String> modifiedPaths(DocImpl doc) {
        Set<String> paths = new LinkedHashSet<>(doc.isNew ? doc.toMap().keySet() : Set.of());
        if (!doc.isNew) {
            of(doc).editedPaths().forEach(path -> {
                paths.addAll(Paths.holdersOf(path));
                paths.add(path);
            });
        }
        return Collections.unmodifiableSet(paths);
    }

    private static boolean differs(Node node, @Nullable Object before, @Nullable Object after) {
        return new Changes(false).finds(node, before, after);
    }

    /** Whether there is an edit between two values; it is not kept. */
    private boolean finds(Node node, @Nullable Object before, @Nullable Object after) {
        if (!(after instanceof Container) && Objects.equals(before, after)) {
            return false;
        }
        Changes probe = new Changes(plain);
        probe.value(node, before, after, "", "", false);
        return probe.editedPaths().findAny().isPresent();
    }

    /** Returns false, as {@link #entries} does, if the object must be written whole. */
    private boolean fields(DocImpl before, DocImpl after, String path, boolean inArray) {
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
        return (before.extras == null && after.extras == null)
                || entries(before.openExtras(), after.openExtras(), path, inArray);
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
        } else if (isSameObject(before, after)) {
            if (refusal == null && after instanceof DocImpl doc) {
                refusal = Selection.ofRenamed(doc, path);
            }
            int count = all.size();
            boolean addressable = before instanceof DocImpl old
                    ? fields(old, (DocImpl) requireNonNull(after), path, inArray)
                    : entries((TrackedMap) requireNonNull(before), (TrackedMap) requireNonNull(after), path, inArray);
            if (!addressable) {
                all.subList(count, all.size()).clear();
                whole(Operator.REWRITE, node, before, after, path, inArray);
            }
        } else if (before instanceof TrackedList old && after instanceof TrackedList list) {
            elements(node, old, list, path, inArray);
        } else if (after == NoValue.ABSENT || (Slots.isVacant(after) && before != NoValue.ABSENT)) {
            add(new Change(Operator.UNSET, path, node, null), inArray);
        } else if (after != NoValue.NOT_LOADED && !Slots.isVacant(after)) {
            replace(node, before, after, path, inArray, false);
        }
    }

    private boolean isSameObject(@Nullable Object before, @Nullable Object after) {
        if (before instanceof DocImpl old && after instanceof DocImpl doc) {
            // A nested path is only a name for its fields, each of which is someone's to change.
            return old.isSameAs(doc)
                    || (old.plan == doc.plan && doc.plan.spec.nested && SubdocumentReplacement.idOf(old) == null);
        }
        return before instanceof TrackedMap && after instanceof TrackedMap && (!plain || haveSameId(before, after));
    }

    private static boolean haveSameId(@Nullable Object before, @Nullable Object after) {
        return !(before instanceof TrackedMap old && after instanceof TrackedMap map)
                || Member.ID_NAMES.stream()
                        .allMatch(name -> Objects.equals(old.entries.get(name), map.entries.get(name)));
    }

    private void defaulted(Node node, @Nullable Object filled, @Nullable Object after, String path, boolean inArray) {
        if (after == NoValue.ABSENT || Slots.isVacant(after)) {
            return;
        }
        if (after == filled && !finds(node, filled, after)) {
            add(new Change(Operator.FILL, path, node, after, true, List.of()), inArray);
        } else if (after == filled
                && after instanceof TrackedList list
                && list.stored().isEmpty()) {
            add(new Change(Operator.PUSH, path, node, list), inArray);
            raisesVersion = true;
        } else {
            replace(node, NoValue.ABSENT, after, path, inArray, after == filled);
        }
    }

    /** Returns false if a key has changed that no path can address. */
    private boolean entries(TrackedMap before, TrackedMap after, String path, boolean inArray) {
        Node entry = after.node.entry();
        Map<String, @Nullable Object> stored = before.stored();
        Set<String> keys = new LinkedHashSet<>(after.entries.keySet());
        keys.addAll(stored.keySet());
        boolean addressable = true;
        for (String key : keys) {
            Object old = stored.getOrDefault(key, NoValue.ABSENT);
            if (Paths.isSafeKey(key)) {
                value(entry, old, after.raw(key), path, key, inArray);
            } else {
                addressable &= !finds(entry, old, after.raw(key));
            }
        }
        return addressable;
    }

    @SuppressWarnings(
            "ReferenceEquality") // An array that was edited is saved otherwise than an equal one that replaced it.
    private void elements(Node node, TrackedList before, TrackedList after, String path, boolean inArray) {
        List<@Nullable Object> stored = before.stored();
        List<@Nullable Object> items = after.items;
        Node element = after.node.element();
        boolean edited = plain || before == after;
        if (edited
                && !before.lacksElements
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
                && IntStream.range(0, stored.size()).noneMatch(i -> finds(element, stored.get(i), items.get(i)));
        if (keepsAll && items.size() == stored.size() && (before == after || !Node.isPartial(before))) {
            return;
        }
        List<Object> pulled = before == after ? pulledIds(element, stored, items) : List.of();
        if (keepsAll && edited) {
            add(new Change(Operator.PUSH, path, after.node, items.subList(stored.size(), items.size())), inArray);
        } else if (!pulled.isEmpty()) {
            add(new Change(Operator.PULL, path, after.node, pulled), inArray);
        } else {
            whole(Operator.REWRITE, node, before, after, path, inArray);
        }
        raisesVersion = true;
    }

    private boolean hasMovedSubdocuments(List<@Nullable Object> stored, List<@Nullable Object> items) {
        if (plain) {
            return IntStream.range(0, items.size()).anyMatch(i -> !haveSameId(stored.get(i), items.get(i)));
        }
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
            Object id = item instanceof DocImpl doc && doc.plan.slotOf(Plan.ID) >= 0
                    ? doc.stored()[doc.plan.slotOf(Plan.ID)]
                    : null;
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

    /** {@code isDefault} says that {@code after} began as a default, and has been edited since. */
    private void replace(
            Node node,
            @Nullable Object before,
            @Nullable Object after,
            String path,
            boolean inArray,
            boolean isDefault) {
        if (before == NoValue.NOT_LOADED || !(after instanceof Container container)) {
            whole(Operator.SET, node, before, after, path, inArray);
        } else if (after instanceof TrackedList) {
            whole(Operator.REWRITE, node, before, after, path, inArray);
        } else if (before != null && before != NoValue.ABSENT) {
            whole(Operator.SET, node, before, after, path, inArray);
        } else {
            Changes merging = new Changes(plain);
            if (merging.members(container, path, isDefault)) {
                requireWhole(before, after, path);
                add(new Change(Operator.FILL, path, node, after, false, merging.all), inArray);
            } else {
                whole(Operator.REWRITE, node, before, after, path, inArray);
            }
        }
    }

    /** Lists the changes that put a new object's members into one that is there already; false if a key cannot be addressed. */
    private boolean members(Container object, String path, boolean isDefault) {
        if (object instanceof DocImpl doc) {
            for (int slot = 0; slot < doc.values.length; slot++) {
                boolean filled = isDefault || doc.wasLeftOut(slot);
                Object before = initial(filled, doc.stored()[slot]);
                value(doc.plan.nodes[slot], before, doc.values[slot], path, doc.plan.names[slot], false);
            }
            return doc.extras == null || members(doc.extras, path, isDefault);
        }
        TrackedMap map = (TrackedMap) object;
        map.entries.forEach((key, entry) -> {
            Object before = initial(isDefault, map.stored().getOrDefault(key, NoValue.ABSENT));
            value(map.node.entry(), before, entry, path, key, false);
        });
        return map.keySet().stream().allMatch(Paths::isSafeKey);
    }

    private static Object initial(boolean isDefault, @Nullable Object value) {
        return isDefault && !(value instanceof NoValue) ? new DocImpl.Defaulted(value) : NoValue.ABSENT;
    }

    private void whole(
            Operator operator,
            Node node,
            @Nullable Object before,
            @Nullable Object after,
            String path,
            boolean inArray) {
        requireWhole(before, after, path);
        add(new Change(operator, path, node, after), inArray);
        if (after instanceof TrackedList) {
            needsSameVersion = true;
            raisesVersion = true;
        }
    }

    private void requireWhole(@Nullable Object before, @Nullable Object after, String path) {
        if (Node.isPartial(before) || (after instanceof Container container && !Selection.isWhole(container))) {
            refusal = new IllegalStateException(
                    "Path `" + Display.line(path)
                            + "` was loaded only in part, so saving it whole would erase the rest; load all of it, or use updateOne");
        }
    }

    private void add(Change change, boolean inArray) {
        all.add(change);
        needsSameVersion |= inArray && !change.isDefault();
    }
}
