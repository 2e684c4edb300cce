package dev.urva.internal.track;

import static java.util.Objects.requireNonNull;

import dev.urva.document.Doc;
import dev.urva.error.StrictModeException;
import dev.urva.error.ValidationResult;
import dev.urva.internal.cast.Caster;
import dev.urva.internal.cast.Inputs;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.lifecycle.Lifecycle;
import dev.urva.internal.lifecycle.ValueValidator;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.Slots;
import dev.urva.internal.text.Display;
import dev.urva.internal.validate.Validation;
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

/** The live value of a document, a subdocument or a nested path: the slots of a plan, with their baseline. Access by dotted path is in {@link Navigation}. */
public final class DocImpl extends Slots implements Doc, Container {
    /** In a baseline, marks a slot that the database lacks and that holds its default. */
    record Defaulted(@Nullable Object value) {}

    /** The fields that the schema lacks. */
    @Nullable
    TrackedMap extras;

    boolean isNew;

    /** Of a whole document, whether a path was set since it was loaded or saved, if only to the value that it had. */
    public boolean wasSet;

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
    List<DocImpl> possibleMatches = List.of();

    /** Of a whole document, the stored form that it was read from, with its own saves applied. */
    @Nullable
    BsonDocument seen;

    /** The form that it was read from, if that has older names or values. */
    @Nullable
    BsonDocument outdated;

    /** Shared by a subdocument and the replacements that are the same one, edited. */
    private @Nullable Object identity;

    /** Messages from {@link #invalidate}, by path. */
    @Nullable
    Map<String, String> invalidations;

    /** What is populated: targets by id under the kind of their reference, and back references by name. */
    @Nullable
    Map<Object, Map<Object, @Nullable Object>> populated;

    private @Nullable Object @Nullable [] baseline;

    @Nullable
    Container holder;

    /** The model's note on a write whose outcome is not known yet. */
    public @Nullable Object pendingWrite;

    DocImpl(Plan plan, @Nullable Object[] values, @Nullable TrackedMap extras, boolean isNew) {
        super(plan, values);
        this.extras = extras;
        this.isNew = isNew;
        for (Object value : values) {
            adopt(value);
        }
        adopt(extras);
    }

    @Override
    public @Nullable Object get(String path) {
        int slot = plan.slotOf(path);
        Object value = slot >= 0
                ? Navigation.got(plan.nodes[slot], expose(plan.nodes[slot], values[slot]))
                : Navigation.read(this, path, true);
        return value instanceof NoValue ? null : value;
    }

    @Override
    public boolean has(String path) {
        Object value = Navigation.read(this, path);
        return !(value instanceof NoValue) && !isVacant(value);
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
        // Where the schema guarantees the type, reading an array stays independent of its length.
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
        return write(path, NoValue.ABSENT);
    }

    private String storedPath(String path) {
        return plan.slotOf(path) >= 0 || !plan.summary().hasAliases ? path : plan.storedPath(path);
    }

    private Doc write(String given, @Nullable Object input) {
        String path = storedPath(given);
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
        Navigation.push(this, storedPath(path), value);
        return this;
    }

    @Override
    public Doc invalidate(String path, String message) {
        if (invalidations == null) {
            invalidations = new LinkedHashMap<>();
        }
        invalidations.putIfAbsent(storedPath(path), message);
        return this;
    }

    @Override
    public ValidationResult validateSync() {
        return Lifecycle.validateSync(plan, this);
    }

    @Override
    public void validate() {
        Validation.Depth depth = plan.spec.validateModifiedOnly ? Validation.Depth.MODIFIED : Validation.Depth.FULL;
        Lifecycle.validate(plan, this, depth, ValueValidator.COPYING);
    }

    @Override
    public boolean isNew() {
        return isNew;
    }

    @Override
    public boolean isModified(String given) {
        String path = storedPath(given);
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
        Container outer = holder();
        while (outer != null && !(outer instanceof DocImpl doc && !doc.plan.spec.nested)) {
            outer = outer.holder();
        }
        return Optional.ofNullable((Doc) outer);
    }

    @Override
    public Map<String, @Nullable Object> toMap(Include... include) {
        return Output.toMap(this, include);
    }

    @Override
    public String toJson(Include... include) {
        return Output.toJson(plan, this, Output.NO_MODELS, include);
    }

    @Override
    public String toString() {
        return Display.of(Output.redacted(this), 2000);
    }

    /** Returns the stored form that the document was read from, with its own saves applied. */
    public BsonDocument seen() {
        return requireNonNull(seen, "The document has never been stored");
    }

    /** Whether {@link #seen} has names or values in an older form. */
    @SuppressWarnings("ReferenceEquality") // A save puts another in its place, and a rollback this one back.
    public boolean isOutdated() {
        return outdated != null && outdated == seen;
    }

    /** Makes this subdocument go on as another, edited: it is as new as that was, and has changed where it differs from that. */
    void takePlaceOf(DocImpl replaced) {
        if (replaced.identity == null) {
            replaced.identity = new Object();
        }
        identity = replaced.identity;
        isNew = replaced.isNew;
        possibleMatches = replaced.possibleMatches;
        if (!isNew) {
            baseline = replaced.stored().clone();
        }
    }

    @SuppressWarnings("ReferenceEquality") // The token is nothing but its identity.
    boolean isSameAs(DocImpl other) {
        return this == other || (identity != null && identity == other.identity);
    }

    public boolean hasGeneratedId() {
        return generatedId != null && generatedId.equals(id());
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

    public boolean wasLeftOut(int slot) {
        return unspecified != null && unspecified.get(slot);
    }

    boolean isLocked(int slot) {
        return !isNew && plan.nodes[slot].declared.immutable;
    }

    /** Whether a slot may change; if not, strict mode decides between ignoring the change and throwing. */
    boolean mayChange(int slot) {
        if (isLocked(slot)) {
            refuseUnderThrow(slot);
        }
        return !isLocked(slot);
    }

    void refuseUnderThrow(int slot) {
        if (plan.spec.unknown == Blueprint.Unknown.THROW) {
            throw new StrictModeException(plan.names[slot], "is immutable");
        }
    }

    TrackedMap openExtras() {
        if (extras == null) {
            extras = new TrackedMap(DocBinding.MIXED.asMap, new LinkedHashMap<>());
            adopt(extras);
        }
        return extras;
    }

    @Override
    public @Nullable Container holder() {
        return holder;
    }

    @Override
    public @Nullable Node nodeAt(String key) {
        int slot = plan.slotOfInput(key);
        return slot >= 0 ? plan.nodes[slot] : plan.spec.unknown == Blueprint.Unknown.KEEP ? DocBinding.MIXED : null;
    }

    @Override
    public @Nullable Object raw(String key) {
        int slot = plan.slotOfInput(key);
        if (slot >= 0) {
            return values[slot];
        }
        Blueprint.Virtual virtual = plan.spec.virtuals.get(key);
        return virtual != null ? virtual.getter().apply(this) : extras == null ? NoValue.ABSENT : extras.raw(key);
    }

    @Override
    public void assign(String key, @Nullable Object input) {
        int slot = plan.slotOfInput(key);
        Blueprint.Virtual virtual = plan.spec.virtuals.get(key);
        if (slot >= 0) {
            assignSlot(slot, input);
        } else if (virtual != null) {
            BiConsumer<Doc, @Nullable Object> setter = virtual.setter();
            if (setter != null) {
                setter.accept(this, input == NoValue.ABSENT ? null : input);
            }
        } else if (plan.spec.unknown == Blueprint.Unknown.KEEP) {
            if (plan.slotOfOtherName(key) >= 0) {
                throw Inputs.formerName(key);
            }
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
        if (!(isLocked(slot) && holds(slot, input)) && mayChange(slot)) {
            Object value = admit(plan.nodes[slot], name, input, values[slot]);
            put(slot, value);
            // A value that is set is the caller's to store, even if it equals the default.
            if (stored()[slot] instanceof Defaulted && !(value instanceof Container || value instanceof Miscast)) {
                stored()[slot] = NoValue.ABSENT;
            }
        }
    }

    @Override
    public @Nullable Object cast(Node node, Object key, @Nullable Object input) {
        Object value = Container.super.cast(node, key, input);
        return plan.hasScopedValues ? ScopedValues.set(node, value, ScopedValues.scopeOf(this)) : value;
    }

    private boolean holds(int slot, @Nullable Object input) {
        Node node = plan.nodes[slot];
        return input == values[slot]
                || Encoder.storesAlike(node, node instanceof ObjectNode ? Inputs.plain(input) : input, values[slot]);
    }

    @Override
    public void addSwitches(List<Consumer<Boolean>> switches) {
        @Nullable Object[] before = baseline;
        if (before != null) {
            @Nullable Object[] after = values.clone();
            switches.add(saved -> baseline = saved ? after : before);
        }
        if (isNew) {
            switches.add(saved -> isNew = !saved);
        }
        for (int slot : plan.defaultedSlots) {
            if (values[slot] == NoValue.ABSENT && !plan.nodes[slot].declared.generated) {
                switches.add(defaultSwitch(slot));
            }
        }
    }

    /** A load fills in the default of a path that was unset, so the saved document does too. */
    private Consumer<Boolean> defaultSwitch(int slot) {
        Object filled = plan.nodes[slot].declared.scopedDefault != null
                ? Miscast.visible(ScopedValues.defaultOf(this, slot))
                : Caster.defaultOf(plan.nodes[slot], 1);
        return saved -> {
            if (saved && values[slot] == NoValue.ABSENT && filled != NoValue.ABSENT) {
                fillDefault(slot, filled);
            } else if (!saved && values[slot] == filled) {
                values[slot] = NoValue.ABSENT;
            }
        };
    }
}
