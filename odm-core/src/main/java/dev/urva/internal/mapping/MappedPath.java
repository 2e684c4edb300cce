package dev.urva.internal.mapping;

import dev.urva.hook.Event;
import dev.urva.internal.cast.Caster;
import dev.urva.internal.cast.Normalizer;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.lifecycle.Stamper;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.Link;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.ScalarType;
import dev.urva.internal.validate.Validation;
import java.lang.annotation.Annotation;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** A path of a mapped class, or the class itself, as {@code odm-spring} sees it. Names are the stored ones unless a method says otherwise. */
public record MappedPath(Node node) {
    public static final String ID = Plan.ID;

    /** A path that takes any value. */
    public static final MappedPath ANY = new MappedPath(MixedNode.PLAIN);

    /** Whether a name can be one segment of a path, and cannot be taken for an operator. */
    public static boolean isPlainName(String name) {
        return Paths.isSafeKey(name);
    }

    /** Returns the elements of a collection or array, without loading a lazy one; null for any other value. */
    public static @Nullable List<? extends @Nullable Object> elementsOf(@Nullable Object value) {
        return value != null && ArrayNode.isSequence(value) ? ArrayNode.elements(value) : null;
    }

    public Class<?> valueType() {
        return node.valueType();
    }

    public String label() {
        return node.label();
    }

    public boolean isId() {
        return node.declared.isId;
    }

    public boolean isSensitive() {
        return node.declared.sensitive;
    }

    public boolean isPrimitive() {
        return node.declared.primitive;
    }

    public List<Annotation> annotations() {
        return node.declared.annotations;
    }

    public boolean isObject() {
        return node instanceof ObjectNode;
    }

    public @Nullable ScalarType scalar() {
        return node instanceof ScalarNode scalar ? scalar.type() : null;
    }

    public @Nullable MappedPath element() {
        return node instanceof ArrayNode array ? new MappedPath(array.element()) : null;
    }

    /** Returns this path, or that of its elements, however deep its arrays are nested. */
    public MappedPath single() {
        return new MappedPath(node.pastArrays());
    }

    public @Nullable MappedPath mapValue() {
        return node instanceof MapNode map ? new MappedPath(map.entry()) : null;
    }

    /** Returns the name that a key of this map is stored under. */
    public String mapKey(@Nullable Object key) {
        return ((MapNode) node).nameOf(key);
    }

    /** Returns the link that this path holds, also inside arrays and maps. */
    public @Nullable Link link() {
        return Link.in(node);
    }

    /** Returns a value as it would stand in a filter, before the path casts it. */
    public BsonValue toBson(@Nullable Object value) {
        return Encoder.toInput(node, value);
    }

    /** Throws if storing a value at this path would lose the zone of a time in it. */
    public void requireZonesKept(String path, @Nullable Object value) {
        if (value != null && reachable().anyMatch(each -> each.node.declared.refusesZone)) {
            Object written = Normalizer.COPYING.value(node, Caster.cast(node, value, 1), 1, false);
            Validation.castErrors(path, node, written, isSensitive()).throwIfInvalid();
        }
    }

    /** Returns the class of an object and then its subtypes; nothing if this path holds no object. */
    public Stream<MappedPath> classes() {
        return Nodes.plansOf(node).map(plan -> new MappedPath(plan.root()));
    }

    /** Returns this path and all below it, each once. */
    public Stream<MappedPath> reachable() {
        return Nodes.reachable(node).stream().map(MappedPath::new);
    }

    /** Whether this path's class, or one inside it, has a hook on an event. */
    public boolean hasHook(Event<?> event) {
        return reachable()
                .flatMap(MappedPath::classes)
                .anyMatch(each -> each.plan().spec.hooks.has(event));
    }

    /** Whether a path inside is one that only a save may set. */
    public boolean hasRewrittenPaths() {
        return reachable().anyMatch(path -> path.node().declared.rewrittenOnSave);
    }

    // The methods from here on are for a path that holds an object.

    private Plan plan() {
        return ((ObjectNode) node).plan();
    }

    /** Returns the subtype of an object that is nested so deep. Throws past MongoDB's limit, which ends a walk through a cycle. */
    public MappedPath classOf(Object value, int depth) {
        Limits.checkDepth(depth);
        return new MappedPath(plan().planOf(value).root());
    }

    /** Returns the names of the class's own fields, without those that only its subtypes have. */
    public Set<String> fieldNames() {
        return plan().spec.paths.keySet();
    }

    public String javaNameOf(String name) {
        return plan().javaNameOf(name);
    }

    /** Returns the stored name of a Java field of the objects at a path; the same name if there is none. */
    public String storedNameOf(String path, String javaName) {
        return plan().holdersAt(path)
                .flatMap(Nodes::plansOf)
                .map(holder -> holder.spec.inputAliases.get(javaName))
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(javaName);
    }

    /** Looks up a dotted path of stored or Java names; null if the class has none such. */
    public @Nullable MappedPath at(String path) {
        Node found = plan().resolve(plan().storedPath(path)).node();
        return found == null ? null : new MappedPath(found);
    }

    /** Visits each dotted path below this one. Maps and recursive uses are not entered. */
    public void forEachPath(BiConsumer<String, MappedPath> visitor) {
        Nodes.forEachPath(plan(), (path, below) -> visitor.accept(path, new MappedPath(below)));
    }

    public @Nullable String versionKey() {
        return plan().spec.versionKey;
    }

    public @Nullable String subtypeKey() {
        return plan().spec.discriminatorKey;
    }

    /** Returns the name that is stored for this subtype; null if none is. */
    public @Nullable String subtypeName() {
        return plan().spec.discriminatorValue;
    }

    /** Returns what the {@link Dialect} says of a class's stored form. */
    public @Nullable ScalarType dialectFormOf(Class<?> type) {
        return plan().spec.foreignForms.apply(type);
    }

    public @Nullable Object get(Object holder, String name) {
        return plan().valueOf(holder, name);
    }

    /** Sets a field, in place if the object is mutable and otherwise in a copy. A single value is cast first. */
    public Object with(Object holder, String name, Object value) {
        return plan().spec.paths.get(name) instanceof ObjectNode inner
                        && inner.valueType().isInstance(value)
                ? plan().binding.with(holder, plan().slotOf(name), value)
                : Stamper.with(plan(), holder, name, value);
    }
}
