package dev.urva.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.urva.document.Doc;
import dev.urva.error.StrictModeException;
import dev.urva.error.ValidationResult;
import dev.urva.internal.text.Display;
import java.lang.ref.WeakReference;
import java.util.BitSet;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.bson.BsonDocument;
import org.jspecify.annotations.Nullable;

/** A document: the slots of a plan, with their baseline. Access by dotted path is in {@link Navigation}. */
public final class DocImpl implements Doc, Container {
    /** In a baseline, marks a slot that the database lacks and that holds its default. */
    record Defaulted(@Nullable Object value) {}

    final Plan plan;
    final @Nullable Object[] values;

    /** The fields that the schema lacks. */
    @Nullable
    TrackedMap extras;

    boolean isNew;

    /** The id, if it was made up and not given. */
    @Nullable
    Object generatedId;

    /** In a new subdocument, the slots that its input left out. */
    @Nullable
    BitSet unspecified;

    /** The subdocument that this one was copied from. */
    @Nullable
    WeakReference<DocImpl> original;

    /** The replaced subdocuments whose unmapped fields may or may not belong to this one; it cannot be saved while there are any. */
    List<DocImpl> possibleOrigins = List.of();

    /** Of a whole document, the stored form that it was read from, with its own saves applied. */
    @Nullable
    BsonDocument seen;

    /** Shared by a subdocument and the replacements that are the same one, edited. */
    private @Nullable Object identity;

    /** Messages from {@link #invalidate}, by path. */
    @Nullable
    Map<String, String> invalidations;

    @Nullable
    Map<Node, Map<Object, @Nullable Object>> links;

    private @Nullable Object @Nullable [] baseline;
    private @Nullable Container holder;
    private @Nullable Object pendingWrite;

    DocImpl(Plan plan, @Nullable Object[] values, @Nullable TrackedMap extras, boolean isNew) {
        this.plan = plan;
        this.values = values;
        this.extras = extras;
        this.isNew = isNew;
        for (Object value : values) {
            adopt(value);
        }
        adopt(extras);
    }

    public Plan plan() {
        return plan;
    }

    public boolean isEmbedded() {
        return holder != null;
    }

    /** The model's note on a write whose outcome is not known yet. */
    public @Nullable Object pendingWrite() {
        return pendingWrite;
    }

    public void setPendingWrite(@Nullable Object note) {
        pendingWrite = note;
    }

    /** Returns the stored form that the document was read from, with its own saves applied. */
    public BsonDocument seen() {
        return requireNonNull(seen, "The document has never been stored");
    }

    /** Whether no projection has left anything out. */
    public boolean isWhole() {
        return Selection.isWhole(this);
    }

    /** Makes this subdocument go on as another, edited: it is as new as that was, and has changed where it differs from that. */
    void succeed(DocImpl predecessor) {
        if (predecessor.identity == null) {
            predecessor.identity = new Object();
        }
        identity = predecessor.identity;
        isNew = predecessor.isNew;
        possibleOrigins = predecessor.possibleOrigins;
        if (!isNew) {
            baseline = predecessor.stored().clone();
        }
    }

    @SuppressWarnings("ReferenceEquality") // The token is nothing but its identity.
    boolean isSameAs(DocImpl other) {
        return this == other || (identity != null && identity == other.identity);
    }

    public boolean hasGeneratedId() {
        return generatedId != null && generatedId.equals(id());
    }

    /** Returns a new document with the same values, which replaces another without changing this one. */
    public DocImpl wholeCopy() {
        if (!Selection.isWhole(this)) {
            throw new IllegalArgumentException(
                    "The document was loaded only in part, so replacing with it would erase the rest; use save");
        }
        return (DocImpl) ObjectCaster.cast(plan, this, 1);
    }

    @Nullable
    Object[] stored() {
        return baseline == null ? values : baseline;
    }

    /** Sets a slot to a value that is cast already. */
    void put(int slot, @Nullable Object value) {
        if (baseline == null) {
            baseline = values.clone();
        }
        values[slot] = value;
    }

    /** Sets a slot, and what the database is taken to hold there. */
    void putStored(int slot, @Nullable Object value) {
        values[slot] = value;
        stored()[slot] = value;
        adopt(value);
    }

    void fillDefault(int slot, @Nullable Object value) {
        put(slot, value);
        stored()[slot] = new Defaulted(value);
        adopt(value);
    }

    boolean isLocked(int slot) {
        return !isNew && plan.nodes[slot].declared.immutable;
    }

    /** Whether a slot may change; if not, strict mode decides between ignoring the change and throwing. */
    boolean mayChange(int slot) {
        if (isLocked(slot) && plan.spec.unknown == Blueprint.Unknown.THROW) {
            throw new StrictModeException(plan.names[slot], "is immutable");
        }
        return !isLocked(slot);
    }

    TrackedMap openExtras() {
        if (extras == null) {
            extras = new TrackedMap(MixedNode.TRACKED.asMap, new LinkedHashMap<>());
            adopt(extras);
        }
        return extras;
    }

    @Override
    public @Nullable Container holder() {
        return holder;
    }

    @Override
    public void attachTo(Container newHolder) {
        holder = newHolder;
    }

    @Override
    public @Nullable Node nodeAt(String key) {
        int slot = plan.slotOf(key);
        return slot >= 0 ? plan.nodes[slot] : plan.spec.unknown == Blueprint.Unknown.KEEP ? MixedNode.TRACKED : null;
    }

    @Override
    public @Nullable Object raw(String key) {
        int slot = plan.slotOf(key);
        if (slot >= 0) {
            return values[slot];
        }
        Blueprint.Virtual virtual = plan.spec.virtuals.get(key);
        return virtual != null ? virtual.getter().apply(this) : extras == null ? Gap.ABSENT : extras.raw(key);
    }

    @Override
    public void assign(String key, @Nullable Object input) {
        int slot = plan.slotOf(key);
        Blueprint.Virtual virtual = plan.spec.virtuals.get(key);
        if (slot >= 0) {
            assignSlot(slot, input);
        } else if (virtual != null) {
            BiConsumer<Doc, @Nullable Object> setter = virtual.setter();
            if (setter != null) {
                setter.accept(this, input == Gap.ABSENT ? null : input);
            }
        } else if (plan.spec.unknown == Blueprint.Unknown.KEEP) {
            openExtras().assign(key, input);
        } else if (plan.spec.unknown == Blueprint.Unknown.THROW) {
            throw Inputs.unknownPath(key);
        }
    }

    private void assignSlot(int slot, @Nullable Object input) {
        String name = plan.names[slot];
        if (name.equals(plan.spec.discriminatorKey) && !Objects.equals(input, values[slot])) {
            throw new StrictModeException(name, "names the document's subtype and cannot change; make a new document");
        }
        if (mayChange(slot)) {
            put(slot, admit(plan.nodes[slot], name, input, values[slot]));
        }
    }

    @Override
    public void forEachChild(Consumer<Container> visitor) {
        for (int slot = 0; slot < values.length; slot++) {
            if (!(plan.nodes[slot] instanceof ScalarNode) && values[slot] instanceof Container child) {
                visitor.accept(child);
            }
        }
        if (extras != null) {
            visitor.accept(extras);
        }
    }

    @Override
    public @Nullable Consumer<Boolean> baselineSwitch() {
        @Nullable Object[] before = baseline;
        if (before == null) {
            return null;
        }
        @Nullable Object[] after = values.clone();
        return saved -> baseline = saved ? after : before;
    }

    @Override
    public @Nullable Object get(String path) {
        int slot = plan.slotOf(path);
        Object value = slot >= 0 ? expose(plan.nodes[slot], values[slot]) : Navigation.read(this, path);
        return value instanceof Gap ? null : value;
    }

    @Override
    public boolean has(String path) {
        Object value = Navigation.read(this, path);
        return !(value instanceof Gap) && !ObjectCodec.isEmptyNested(value);
    }

    @Override
    @SuppressWarnings("unchecked") // The elements are checked, and later ones are cast by the same node.
    public <E> List<E> getList(String path, Class<E> elementType) {
        List<?> list = get(path, List.class);
        return list == null ? List.of() : (List<E>) checked(path, list, list, elementType);
    }

    @Override
    @SuppressWarnings("unchecked") // As in getList.
    public <V> Map<String, V> getMap(String path, Class<V> valueType) {
        Map<?, ?> map = get(path, Map.class);
        return map == null ? Map.of() : (Map<String, V>) checked(path, map, map.values(), valueType);
    }

    private static Object checked(String path, Object container, Collection<?> members, Class<?> type) {
        Node member = container instanceof Container tracked ? tracked.nodeAt("0") : null;
        // Where the schema vouches for the type, reading an array stays independent of its length.
        if (member != null && member.declared.reference == null && type.isAssignableFrom(member.valueType())) {
            return container;
        }
        for (Object value : members) {
            if (value != null && !type.isInstance(value)) {
                throw new ClassCastException("Path `" + path + "` holds a "
                        + value.getClass().getSimpleName() + ", not a " + type.getSimpleName());
            }
        }
        return container;
    }

    @Override
    public Doc set(String path, @Nullable Object value) {
        return write(path, value);
    }

    @Override
    public Doc unset(String path) {
        return write(path, Gap.ABSENT);
    }

    private Doc write(String path, @Nullable Object input) {
        if (plan.slotOf(path) >= 0) {
            assign(path, input);
        } else {
            Navigation.write(this, path, input);
        }
        if (invalidations != null) {
            invalidations.keySet().removeIf(invalid -> Paths.isWithin(invalid, path));
        }
        return this;
    }

    @Override
    public Doc push(String path, @Nullable Object value) {
        Navigation.push(this, path, value);
        return this;
    }

    @Override
    public Doc invalidate(String path, String message) {
        if (invalidations == null) {
            invalidations = new LinkedHashMap<>();
        }
        invalidations.putIfAbsent(path, message);
        return this;
    }

    @Override
    public ValidationResult validateSync() {
        return Lifecycle.validateSync(plan, this);
    }

    @Override
    public void validate() {
        Lifecycle.validate(
                plan, this, plan.spec.validateModifiedOnly ? Validation.Depth.MODIFIED : Validation.Depth.FULL);
    }

    @Override
    public boolean isNew() {
        return isNew;
    }

    @Override
    public boolean isModified(String path) {
        int slot = plan.slotOf(path);
        if (slot >= 0) {
            return Changes.touches(this, slot);
        }
        return isNew ? has(path) : Changes.of(this).editedPaths().anyMatch(changed -> Paths.overlap(changed, path));
    }

    @Override
    public Set<String> modifiedPaths() {
        return Changes.modifiedPaths(this);
    }

    @Override
    public Optional<Doc> parent() {
        Container outer = holder;
        while (outer != null && !(outer instanceof DocImpl doc && !doc.plan.spec.nested)) {
            outer = outer.holder();
        }
        return Optional.ofNullable((Doc) outer);
    }

    @Override
    public Map<String, @Nullable Object> toMap(Include... include) {
        return Output.toMap(this, include.length > 0);
    }

    @Override
    public String toJson(Include... include) {
        return Output.toJson(toMap(include));
    }

    @Override
    public String toString() {
        return Display.of(Output.redacted(this), 2000);
    }
}
