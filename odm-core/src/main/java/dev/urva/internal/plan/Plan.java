package dev.urva.internal.plan;

import static java.util.Objects.requireNonNull;

import dev.urva.document.Doc;
import dev.urva.internal.rule.Rule;
import dev.urva.internal.rule.TypeRules;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.text.Display;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** A compiled schema: slots by index, each with its node. Saves, updates, documents and classes share it. Thread-safe. */
public final class Plan {
    /** Lets other modules get the plan of a public schema. */
    public interface Source {
        Plan plan();

        /** Returns the plan with the rules of some validation groups; null stands for those that the schema names for such a write. */
        Plan plan(@Nullable List<Class<?>> groups, boolean inserting);
    }

    public static final String ID = "_id";

    private static final int MAX_CACHED_TARGETS = 2048;

    public final String[] names;
    public final byte[][] encodedNames;
    public final Node[] nodes;
    public final Binding binding;
    public final Blueprint spec;
    public final Rule[] objectRules;

    /** Whether a default or setter of its own paths, nested ones included, reads other paths. */
    public final boolean hasScopedValues;

    /** The slots that need attention when they are absent. */
    public final int[] defaultedSlots;

    /** The slots whose default only a stored object can show, since the constructor has refused all that were made up. */
    public final Set<Integer> unknownDefaults = ConcurrentHashMap.newKeySet();

    /** What {@code LoadedDefaults} has found. */
    public final Map<Integer, Optional<BsonValue>> loadedDefaults = new ConcurrentHashMap<>();

    private final Map<String, Integer> slots = new HashMap<>();
    private final Map<String, Integer> slotsByOtherName = new HashMap<>();
    private final Map<Class<?>, Plan> variantsByClass = new HashMap<>();
    private final Map<String, ResolvedPath> targets = new ConcurrentHashMap<>();
    private final @Nullable Object[] blank;
    private final ObjectNode root = new ObjectNode(new Declaration(), () -> this, false);
    private volatile @Nullable PlanSummary summary;

    /** A guess at the next encoded size. Threads may race on it, as any value will do. */
    public int usualSize = 128;

    Plan(Blueprint spec) {
        this.spec = spec;
        names = spec.paths.keySet().stream().map(String::intern).toArray(String[]::new);
        nodes = spec.paths.values().toArray(Node[]::new);
        encodedNames = Stream.of(names).map(Bsons::encodedName).toArray(byte[][]::new);
        binding = spec.binding;
        objectRules = spec.rules.toArray(Rule[]::new);
        blank = new Object[names.length];
        Arrays.fill(blank, NoValue.ABSENT);
        for (int i = 0; i < names.length; i++) {
            slots.put(names[i], i);
        }
        IntStream.range(0, names.length).forEach(this::declareOtherNames);
        hasScopedValues = Stream.of(nodes)
                .anyMatch(node -> node.declared.scopedDefault != null
                        || node.declared.scopedSetter != null
                        || (node instanceof ObjectNode object && object.isNested() && object.plan().hasScopedValues));
        defaultedSlots =
                IntStream.range(0, names.length).filter(this::isDefaulted).toArray();
        if (spec.jsonUsesId && slots.containsKey(ID) && slots.containsKey("id")) {
            throw new IllegalArgumentException(
                    "jsonId() would write `_id` over the path `id`; use jsonTransform, or rename that");
        }
        spec.paths.forEach(this::requireModelPath);
        for (Plan variant : spec.variants.values()) {
            variantsByClass.put(variant.valueType(), variant);
            spec.variants.values().forEach(variant::requireSameFormerNames);
        }
    }

    private void declareOtherNames(int slot) {
        for (String former : nodes[slot].declared.formerNames) {
            if (!Paths.isSafeKey(former) || slots.containsKey(former) || slotsByOtherName.put(former, slot) != null) {
                throw new IllegalArgumentException("The former name `" + Display.line(former) + "` of path `"
                        + names[slot] + "` is in use, or is no plain name; a stored field can belong to only one path");
            }
        }
        if (nodes[slot].declared.hasForeignName && !slots.containsKey(ID)) {
            slotsByOtherName.putIfAbsent(ID, slot);
        }
    }

    private void requireModelPath(String name, Node node) {
        if (node.innermost().declared.reference instanceof Declaration.NamedBy named
                && (slotOfInput(named.sibling()) < 0 || !(nodes[slotOfInput(named.sibling())] instanceof ScalarNode))) {
            throw new IllegalArgumentException("Path `" + name + "` takes its model from `"
                    + Display.line(named.sibling()) + "`, which is no single value beside it");
        }
    }

    /** A filter or update on the base cannot tell whose field it meets. */
    private void requireSameFormerNames(Plan sibling) {
        spec.paths.forEach((name, node) -> {
            Node twin = sibling.spec.paths.get(name);
            if (node.declared.formerNames.stream().anyMatch(former -> sibling.slotOf(former) >= 0)
                    || (twin != null
                            && !(node.declared.formerNames.equals(twin.declared.formerNames)
                                    && node.innermost()
                                            .declared
                                            .formerValues
                                            .equals(twin.innermost().declared.formerValues)))) {
                throw new IllegalArgumentException("The former names of path `" + name + "` in subtype "
                        + spec.discriminatorValue + " do not hold for subtype " + sibling.spec.discriminatorValue
                        + ", which uses that name or one of those; declare them on both, or migrate with a function");
            }
        });
    }

    private boolean isDefaulted(int slot) {
        Node node = nodes[slot];
        return node.declared.defaultValue != null
                || node.declared.scopedDefault != null
                || node.declared.loadedDefault != null
                || node.declared.primitive
                || (node instanceof ObjectNode object && object.isNested());
    }

    /** The node of a whole document of this plan. */
    public ObjectNode root() {
        return root;
    }

    /** Whether the values are records or classes, and not documents. */
    public boolean isTyped() {
        return valueType() != Doc.class;
    }

    public Class<?> valueType() {
        return binding.type();
    }

    /** Returns the slot of a name, or -1. */
    public int slotOf(@Nullable String name) {
        // Every write asks for the id, which nearly always comes first.
        return name == null ? -1 : names.length > 0 && names[0].equals(name) ? 0 : slots.getOrDefault(name, -1);
    }

    /** Returns the slot that may be stored under a name which is not its own, or -1. */
    public int slotOfOtherName(String name) {
        return slotsByOtherName.getOrDefault(name, -1);
    }

    /** Returns the names besides its own that a slot may be stored under, in the order in which they count. */
    public List<String> otherNames(int slot) {
        List<String> former = nodes[slot].declared.formerNames;
        return nodes[slot].declared.hasForeignName && slotOfOtherName(ID) == slot && !former.contains(ID)
                ? Stream.concat(former.stream(), Stream.of(ID)).toList()
                : former;
    }

    /** Returns the name under which a stored object has a slot's value; its own if there is none. */
    public String nameIn(BsonDocument stored, int slot) {
        return stored.containsKey(names[slot])
                ? names[slot]
                : otherNames(slot).stream()
                        .filter(stored::containsKey)
                        .findFirst()
                        .orElse(names[slot]);
    }

    public @Nullable Object[] blankValues() {
        return blank.clone();
    }

    /** Returns the plan that describes this value: this one, or one of its variants. */
    public Plan planOf(Object value) {
        if (value instanceof Slots own) {
            return own.plan;
        }
        if (variantsByClass.isEmpty() && value.getClass() == valueType()) {
            return this;
        }
        Plan variant = variantsByClass.get(value.getClass());
        if (variant == null) {
            throw new IllegalArgumentException(value.getClass().getName() + " is not mapped as a "
                    + valueType().getName()
                    + ", so its own fields would be lost; make the hierarchy sealed, or list the class in @Subtypes");
        }
        return variant;
    }

    /** Returns the plan that describes a stored object: this one, or one of its variants. */
    public Plan variantOf(BsonDocument stored) {
        if (spec.variants.isEmpty()) {
            return this;
        }
        return Stream.concat(Stream.of(spec.discriminatorKey), spec.foreignDiscriminators.stream())
                .map(stored::get)
                .filter(BsonString.class::isInstance)
                .findFirst()
                .map(name -> variantNamed(name.asString().getValue()))
                .orElseGet(this::unnamedVariant);
    }

    /** Returns the plan of an object that names no subtype: that of the base class, if it can have instances, or of the key's default. */
    public Plan unnamedVariant() {
        if (isTyped()) {
            return variantsByClass.getOrDefault(valueType(), this);
        }
        Node key = spec.paths.get(spec.discriminatorKey);
        return key == null || key.declared.defaultValue == null ? this : variantFor(key.declared.defaultValue.get());
    }

    /** Returns the variant that input for the discriminator key names, or else this plan. */
    public Plan variantFor(@Nullable Object input) {
        Object name = input instanceof Enum<?> constant ? constant.name() : String.valueOf(input);
        for (UnaryOperator<Object> setter : requireNonNull(spec.paths.get(spec.discriminatorKey)).declared.setters) {
            name = name == null ? null : setter.apply(name);
        }
        return spec.variants.getOrDefault(name, this);
    }

    /** Stored class names are only compared with the closed list of variants; no class is ever loaded by name. */
    private Plan variantNamed(String name) {
        Plan named = spec.variants.get(name);
        if (named != null || spec.foreignDiscriminators.isEmpty()) {
            return Objects.requireNonNullElse(named, this);
        }
        String simple = name.substring(Math.max(name.lastIndexOf('.'), name.lastIndexOf('$')) + 1);
        return spec.variants.values().stream()
                .filter(variant -> variant.valueType().getSimpleName().equals(simple))
                .min(Comparator.comparing(
                        variant -> !variant.valueType().getName().equals(name)))
                .orElse(this);
    }

    /** Returns what a slot holds, which may be a {@link NoValue} or a {@link Miscast}. */
    public @Nullable Object valueAt(Object holder, int slot) {
        return holder instanceof Slots own ? own.values[slot] : binding.get(holder, slot);
    }

    /** Returns the value of a top-level path in a value of this plan or a variant, or null if it has none. */
    public @Nullable Object valueOf(Object holder, @Nullable String name) {
        Plan own = planOf(holder);
        int slot = own.slotOf(name);
        Object value = slot < 0 ? null : Miscast.visible(own.valueAt(holder, slot));
        return value instanceof NoValue ? null : value;
    }

    /** Returns the name or class of the model that a field of an object refers to; null if it names none. */
    public @Nullable Object modelOf(Node field, Object holder) {
        Object model = field.innermost().declared.reference;
        if (!(model instanceof Declaration.NamedBy named)) {
            return model;
        }
        Object name = valueOf(holder, names[slotOfInput(named.sibling())]);
        return name == null ? null : MapNode.keyText(name);
    }

    /** Returns the slot that a key in loose input names, or -1. */
    public int slotOfInput(String key) {
        int slot = slotOf(key);
        return slot >= 0 ? slot : slotOf(spec.inputAliases.get(key));
    }

    /** Returns the name of the Java field that is stored under a name. */
    public String javaNameOf(String stored) {
        return spec.inputAliases.keySet().stream()
                .filter(java -> stored.equals(spec.inputAliases.get(java)))
                .findFirst()
                .orElse(stored);
    }

    /** Looks a dotted path up. Array positions may be numbers, positional operators, or left out. */
    public ResolvedPath resolve(String path) {
        ResolvedPath target = targets.get(path);
        if (target == null) {
            target = ResolvedPath.resolve(this, path, (holder, each) -> true);
            // Map keys make the number of paths unbounded.
            if (targets.size() < MAX_CACHED_TARGETS && path.length() < 200) {
                targets.put(path, target);
            }
        }
        return target;
    }

    /** Returns a path with stored names in place of Java ones. A name that is both is taken for the stored one. */
    public String storedPath(String path) {
        if (resolve(path).node() != null) {
            return path;
        }
        String stored = "";
        for (String segment : Paths.split(path)) {
            List<Plan> holders = holdersAt(stored).flatMap(Nodes::plansOf).toList();
            List<String> meant = holders.stream().anyMatch(holder -> holder.slotOf(segment) >= 0)
                    ? List.of()
                    : holders.stream()
                            .map(holder -> holder.spec.inputAliases.get(segment))
                            .filter(Objects::nonNull)
                            .distinct()
                            .toList();
            if (meant.size() > 1) {
                throw new IllegalArgumentException("Path `" + Display.line(path) + "` is stored as " + meant
                        + " by different subtypes; use a stored name, or narrow the model");
            }
            stored = Paths.join(stored, meant.isEmpty() ? segment : meant.get(0));
        }
        return stored;
    }

    /** Returns the nodes in which a name that follows the path is looked up. The empty path is the document's. */
    public Stream<Node> holdersAt(String path) {
        return (path.isEmpty() ? Stream.<Node>of(root) : resolve(path).nodes().stream()).map(Node::pastArrays);
    }

    /** What holds for the plan and all that it contains, under the rules in force now. */
    public PlanSummary summary() {
        PlanSummary known = summary;
        if (known == null || known.epoch != TypeRules.epoch()) {
            known = new PlanSummary(this);
            summary = known;
        }
        return known;
    }
}
