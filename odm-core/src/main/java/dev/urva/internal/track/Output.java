package dev.urva.internal.track;

import static java.util.Objects.requireNonNull;

import dev.urva.document.Doc;
import dev.urva.document.Scope;
import dev.urva.internal.codec.Decoder;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.codec.Reading;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.Slots;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.text.Display;
import dev.urva.internal.validate.ObjectScope;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collection;
import java.util.Collections;
import java.util.EnumSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.bson.types.Binary;
import org.jspecify.annotations.Nullable;

/** Copies documents and mapped objects into plain maps and JSON. */
public final class Output {
    /** A document knows the plans of its targets, unless they are mapped objects. */
    static final Function<Object, @Nullable Plan> NO_MODELS = model -> null;

    private final Set<Doc.Include> extras;
    private boolean redacting;
    private boolean asText;
    private boolean forJson;
    private Function<Object, @Nullable Plan> models = NO_MODELS;

    /** Populated references can lead back to a document that is being copied. */
    private final Set<Object> open = Collections.newSetFromMap(new IdentityHashMap<>());

    private Output(Doc.Include... extras) {
        this.extras = extras.length == 0 ? Set.of() : EnumSet.copyOf(List.of(extras));
    }

    static Map<String, @Nullable Object> toMap(DocImpl doc, Doc.Include... extras) {
        return new Output(extras).fields(doc.plan, doc);
    }

    /** {@code models} gives the plan of the model that a reference names. */
    public static String toJson(
            Plan plan, Object value, Function<Object, @Nullable Plan> models, Doc.Include... extras) {
        Output output = new Output(extras);
        output.forJson = true;
        output.asText = true;
        output.models = models;
        return json(output.fields(plan.planOf(value), value)).asDocument().toJson();
    }

    /** Copies a document for a JSON library to write. */
    public static Map<String, @Nullable Object> shown(Doc doc) {
        Output output = new Output();
        output.forJson = true;
        return output.fields(((DocImpl) doc).plan, doc);
    }

    static @Nullable Object redacted(Container container) {
        Output output = new Output();
        output.redacting = true;
        return output.copy(container);
    }

    private Map<String, @Nullable Object> fields(Plan plan, Object holder) {
        open.add(holder);
        Map<String, @Nullable Object> map = new LinkedHashMap<>();
        for (int slot = 0; slot < plan.nodes.length; slot++) {
            Node node = plan.nodes[slot];
            Object value = Miscast.visible(plan.valueAt(holder, slot));
            if (!(value instanceof NoValue) && !Slots.isVacant(value) && !isLeftOut(node)) {
                map.put(
                        forJson && plan.spec.jsonUsesId && plan.names[slot].equals(Plan.ID) ? "id" : plan.names[slot],
                        holder instanceof DocImpl doc
                                ? member(doc, node, value)
                                : mapped(node, value, plan.modelOf(node, holder)));
            }
        }
        if (holder instanceof DocImpl doc && doc.extras != null) {
            doc.extras.forEach((key, value) -> map.putIfAbsent(key, copy(value)));
        }
        if (extras.contains(Doc.Include.VIRTUALS)) {
            addVirtuals(plan, holder, map);
        }
        if (forJson && !plan.spec.jsonTransforms.isEmpty()) {
            Scope self = ObjectScope.of(plan.root(), holder);
            plan.spec.jsonTransforms.forEach(transform -> transform.accept(self, map));
            map.replaceAll((key, value) -> copy(value));
        }
        open.remove(holder);
        return map;
    }

    /** A hidden path stays out even if it was selected, since code that needs its value seldom means to send it. */
    private boolean isLeftOut(Node node) {
        return forJson && (node.declared.omittedFromJson || HiddenPaths.hides(node));
    }

    private void addVirtuals(Plan plan, Object holder, Map<String, @Nullable Object> map) {
        plan.spec.virtuals.forEach((name, virtual) -> {
            if (!plan.spec.backReferences.containsKey(name)) {
                map.put(name, copy(virtual.getter().apply((Doc) holder)));
            }
        });
        plan.spec.backReferences.forEach((name, reference) -> {
            Object value = plan.binding.computed(holder, name);
            if (value != null) {
                map.put(
                        name,
                        value instanceof List<?> found
                                ? each(found, target -> target(target, reference.model()))
                                : value);
            }
        });
    }

    private @Nullable Object member(Container container, Node node, @Nullable Object held) {
        if (redacting && node.declared.sensitive) {
            return Display.REDACTED;
        }
        Object value = container.expose(node, held);
        Object model = asText && value != null && value != Miscast.visible(held) ? modelOf(container, node) : null;
        if (model != null) {
            return value instanceof List<?> targets ? each(targets, each -> target(each, model)) : target(value, model);
        }
        return copy(extras.contains(Doc.Include.GETTERS) ? Navigation.got(node, value) : value);
    }

    private static @Nullable Object modelOf(@Nullable Container container, Node node) {
        return container instanceof DocImpl doc
                ? doc.plan.modelOf(node, doc)
                : container == null ? null : modelOf(container.holder(), node);
    }

    private @Nullable Object copy(@Nullable Object value) {
        if (value instanceof DocImpl doc) {
            return open.contains(doc) ? doc.id() : fields(doc.plan, doc);
        }
        if (value instanceof TrackedList list) {
            return each(list.items, item -> member(list, list.node.element(), item));
        }
        if (value instanceof TrackedMap tracked) {
            Map<String, @Nullable Object> map = new LinkedHashMap<>();
            for (String key : tracked.keySet()) {
                map.put(key, member(tracked, tracked.node.entry(), tracked.raw(key)));
            }
            return map;
        }
        return value instanceof List<?> items ? each(items, this::copy) : value;
    }

    /** Copies a value in a mapped object, with single values as they are stored. {@code model} is that of its references. */
    private @Nullable Object mapped(Node node, @Nullable Object value, @Nullable Object model) {
        if (value == null) {
            return null;
        }
        Limits.checkDepth(open.size());
        if (node instanceof ObjectNode object) {
            return fields(object.plan().planOf(value), value);
        }
        if (node instanceof ArrayNode array) {
            return each(
                    value instanceof Collection<?> items ? items : ArrayNode.elements(value),
                    item -> mapped(array.element(), item, model));
        }
        if (node instanceof MapNode entries) {
            Map<String, @Nullable Object> map = new LinkedHashMap<>();
            MapNode.entries(value)
                    .forEach((key, entry) -> map.put(MapNode.keyText(key), mapped(entries.entry(), entry, model)));
            return map;
        }
        if (value instanceof LoadedRef ref && ref.isPopulated() && model != null) {
            return ref.get().map(target -> target(target, model)).orElse(null);
        }
        return value instanceof LocalDate
                ? value
                : Decoder.read(MixedNode.PLAIN, Encoder.toBson(node, value), Reading.BARE);
    }

    private @Nullable Object target(@Nullable Object value, Object model) {
        if (value == null || value instanceof DocImpl || !asText) {
            return copy(value);
        }
        Plan plan = models.apply(model);
        // Its toString() would show what it omits from JSON.
        if (plan == null) {
            throw new IllegalStateException(
                    "The document is populated with a " + value.getClass().getSimpleName()
                            + ", whose fields only a model knows; write it with model.toJson(doc)");
        }
        return open.contains(value) ? plan.valueOf(value, Plan.ID) : fields(plan.planOf(value), value);
    }

    private static List<@Nullable Object> each(Collection<?> items, UnaryOperator<@Nullable Object> copy) {
        List<@Nullable Object> all = new ArrayList<>(items);
        all.replaceAll(copy);
        return all;
    }

    private static BsonValue json(@Nullable Object value) {
        if (value instanceof Map<?, ?> map) {
            BsonDocument object = new BsonDocument();
            map.forEach((key, member) -> object.put(String.valueOf(key), json(member)));
            return object;
        }
        if (value instanceof Collection<?> items) {
            return Bsons.map(items, Output::json);
        }
        if (value instanceof Binary binary) {
            return new BsonString(Base64.getEncoder().encodeToString(binary.getData()));
        }
        if (value instanceof Double number && !Double.isFinite(number)) {
            return BsonNull.VALUE;
        }
        boolean isJsonType = value == null
                || value instanceof Integer
                || value instanceof Long
                || value instanceof Double
                || value instanceof Boolean
                || value instanceof BsonValue;
        return isJsonType ? requireNonNull(Bsons.wrap(value)) : new BsonString(String.valueOf(value));
    }
}
