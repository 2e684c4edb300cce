package dev.urva.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.urva.document.Doc;
import dev.urva.internal.rule.Rule;
import dev.urva.internal.rule.TypeRules;
import dev.urva.internal.scalar.Bsons;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.jspecify.annotations.Nullable;

/** A compiled schema: slots by index, each with its node. Saves, updates, documents and classes share it. Thread-safe. */
public final class Plan {
    /** Lets other modules get the plan of a public schema. */
    public interface Source {
        Plan plan();
    }

    public static final String ID = "_id";

    /** Where Morphia and Spring Data name a subclass. */
    public static final List<String> FOREIGN_DISCRIMINATORS = List.of("_t", "_class");

    private static final int MAX_CACHED_TARGETS = 2048;

    final String[] names;
    final byte[][] encodedNames;
    final Node[] nodes;
    final @Nullable Binding binding;
    final Blueprint spec;
    final Rule[] objectRules;

    /** The slots that need attention when they are absent. */
    final int[] defaultedSlots;

    private final Map<String, Integer> slots = new HashMap<>();
    private final Map<Class<?>, Plan> variantsByClass = new HashMap<>();
    private final Map<String, Target> targets = new ConcurrentHashMap<>();
    private final @Nullable Object[] blank;
    private final ObjectNode root = new ObjectNode(new Declaration(), () -> this, false);
    private volatile @Nullable Facts facts;

    /** A guess at the next encoded size. Threads may race on it, as any value will do. */
    int usualSize = 128;

    /** Takes over the blueprint, which must not change afterwards. */
    public Plan(Blueprint spec) {
        this.spec = spec;
        names = spec.paths.keySet().toArray(String[]::new);
        nodes = spec.paths.values().toArray(Node[]::new);
        encodedNames = Stream.of(names).map(ByteEncoder::nameOf).toArray(byte[][]::new);
        binding = spec.binding;
        objectRules = spec.rules.toArray(Rule[]::new);
        blank = new Object[names.length];
        Arrays.fill(blank, Gap.ABSENT);
        for (int i = 0; i < names.length; i++) {
            slots.put(names[i], i);
        }
        defaultedSlots =
                IntStream.range(0, names.length).filter(this::isDefaulted).toArray();
        for (Plan variant : spec.variants.values()) {
            variantsByClass.put(variant.valueType(), variant);
        }
    }

    private boolean isDefaulted(int slot) {
        Node node = nodes[slot];
        return node.declared.defaultValue != null
                || node.declared.primitive
                || (node instanceof ObjectNode object && object.isNested());
    }

    /** The settings, to be read only. */
    public Blueprint spec() {
        return spec;
    }

    /** The node of a whole document of this plan. */
    public ObjectNode root() {
        return root;
    }

    public boolean isTyped() {
        return binding != null;
    }

    public Class<?> valueType() {
        return binding == null ? Doc.class : binding.type();
    }

    /** Returns the slot of a name, or -1. */
    public int slotOf(@Nullable String name) {
        return slots.getOrDefault(name, -1);
    }

    @Nullable
    Object[] blankValues() {
        return blank.clone();
    }

    /** Returns the plan that describes this value: this one, or one of its variants. */
    public Plan planOf(Object value) {
        if (value instanceof DocImpl doc) {
            return doc.plan;
        }
        if (variantsByClass.isEmpty() && value.getClass() == valueType()) {
            return this;
        }
        Plan variant = variantsByClass.get(value.getClass());
        if (variant == null) {
            throw new IllegalArgumentException(value.getClass().getName() + " is not mapped as a "
                    + valueType().getName() + ", so its own fields would be lost; make the hierarchy sealed");
        }
        return variant;
    }

    /** Returns the plan that describes a stored object: this one, or one of its variants. */
    public Plan variantOf(BsonDocument stored) {
        return spec.variants.isEmpty() ? this : ObjectCodec.peekVariant(this, Bsons.readerAt(stored));
    }

    /** Whether the values are objects that can be changed in place. */
    public boolean isMutableClass() {
        return binding != null && binding.isMutable();
    }

    /** Returns what a slot holds. A typed model's null counts as absent. */
    public @Nullable Object valueAt(Object holder, int slot) {
        if (holder instanceof DocImpl doc) {
            return doc.values[slot];
        }
        Object value = requireNonNull(binding).get(holder, slot);
        return value == null ? Gap.ABSENT : value;
    }

    /** Looks a dotted path up. Array positions may be numbers, positional operators, or left out. */
    public Target resolve(String path) {
        Target target = targets.get(path);
        if (target == null) {
            target = Target.resolve(this, path);
            // Map keys make the number of paths unbounded.
            if (targets.size() < MAX_CACHED_TARGETS && path.length() < 200) {
                targets.put(path, target);
            }
        }
        return target;
    }

    /** What holds for the plan and all that it contains, under the rules in force now. */
    public Facts facts() {
        Facts known = facts;
        if (known == null || known.epoch != TypeRules.epoch()) {
            known = new Facts(this);
            facts = known;
        }
        return known;
    }

    /** Whether a value is certain to be valid and settled. False says nothing. */
    boolean vouchesFor(Object value) {
        Screen screen = facts().screen();
        return screen != null && screen.passes(value);
    }

    boolean adjusts() {
        return facts().adjusts;
    }
}
