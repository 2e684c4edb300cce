package dev.urva.internal.cast;

import static java.util.Objects.requireNonNull;

import dev.urva.document.Doc;
import dev.urva.error.LimitExceededException;
import dev.urva.error.StrictModeException;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Declaration;
import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.NoValue;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.CastException;
import dev.urva.internal.scalar.ChosenForms;
import dev.urva.internal.scalar.JavaScalars;
import dev.urva.internal.scalar.Numbers;
import dev.urva.internal.scalar.ScalarType;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.bson.BsonDocument;
import org.jspecify.annotations.Nullable;

/** Casts loose input into values. A {@code level} is that of the object or array which is to hold the value. */
public final class Caster {
    private Caster() {}

    /** Casts input, giving a {@link Miscast} if it does not fit. */
    public static @Nullable Object cast(Node node, @Nullable Object input, int level) {
        Object given = Bsons.plain(input);
        try {
            Object value = given == null ? null : convert(node, given, level);
            if (value == null && node.declared.primitive) {
                throw CastException.wrongType(null, "a value for a primitive");
            }
            return value;
        } catch (StrictModeException | LimitExceededException e) {
            throw e;
        } catch (RuntimeException e) {
            return Miscast.of(given, e);
        }
    }

    /** Casts a member of a container, so that a strict-mode error comes out with the full path. */
    public static @Nullable Object castMember(Node node, @Nullable Object input, Object key, int level) {
        try {
            return input instanceof Miscast ? input : cast(node, input, level);
        } catch (StrictModeException e) {
            throw node.innermost() instanceof ObjectNode object && object.plan().isTyped()
                    ? Inputs.unstoredField(key + "." + e.path())
                    : Inputs.unknownPath(key + "." + e.path());
        }
    }

    /** Returns the refusal of a request's value that only a {@code Schema}'s own casts would take for a number; null for any other. */
    public static @Nullable Miscast unlessMeant(Node node, @Nullable Object input) {
        try {
            if (input != null) {
                Numbers.requireMeant(node.valueType(), input);
            }
            return null;
        } catch (CastException e) {
            return Miscast.of(input, e);
        }
    }

    /** Returns a fresh default, cast, or {@link NoValue#ABSENT}. */
    public static @Nullable Object defaultOf(Node node, int level) {
        if (node instanceof ObjectNode object && object.isNested()) {
            return cast(node, Map.of(), level);
        }
        return node.declared.defaultValue == null
                ? NoValue.ABSENT
                : cast(node, node.declared.defaultValue.get(), level);
    }

    private static @Nullable Object convert(Node node, Object input, int level) {
        if (node instanceof ScalarNode scalar) {
            return scalar(scalar, input);
        }
        if (node instanceof MixedNode mixed) {
            Node container = mixed.containerOf(input);
            return container != null ? convert(container, input, level) : mixed.held(mixedScalar(input));
        }
        Limits.checkDepth(level + 1);
        if (node instanceof ObjectNode object) {
            return object(object.plan(), input, level + 1);
        }
        return node instanceof ArrayNode array ? array(array, input, level + 1) : map((MapNode) node, input, level + 1);
    }

    private static @Nullable Object scalar(ScalarNode node, Object input) {
        Object given = node.declared.reference != null && input instanceof Doc target ? target.id() : input;
        if (given == null) {
            return null;
        }
        if (node.declared.strictCasting && !node.isKindOf(given)) {
            throw CastException.wrongType(given, node.label() + " with no coercion");
        }
        // A filter needs only the instant, so the zone is kept here for a write to refuse.
        Object zoned = node.declared.refusesZone ? ChosenForms.outsideUtc(node.valueType(), given) : null;
        if (node.declared.isOfClass) {
            Numbers.requireMeant(node.valueType(), given);
        }
        Object value = zoned != null
                ? zoned
                : node.usualType == null ? node.type().cast(given) : converted(node, node.usualType, given);
        if (node.hasFormerValues && value instanceof String text && node.declared.formerValues.containsKey(text)) {
            throw new CastException("it is a former value; use today's");
        }
        if (node.declared.setters.isEmpty()) {
            return value;
        }
        for (UnaryOperator<Object> setter : node.declared.setters) {
            value = value == null ? null : setter.apply(value);
        }
        return value == null ? null : node.type().cast(value);
    }

    /** Input for a converted path is the Java value. It may also be in stored form, where that cannot be taken for one. */
    private static @Nullable Object converted(ScalarNode node, ScalarType usual, Object input) {
        ScalarType type = node.type();
        if (node.valueType().isInstance(input) || !(node.hasLookalikeForm || input instanceof CharSequence)) {
            return type.cast(input);
        }
        boolean mayBeStored = !node.hasLookalikeForm && (type.stored() == null || type.stored() == Basic.STRING);
        Object value;
        try {
            value = (mayBeStored ? type : usual).cast(input);
            // A converter may take any text, as one that compares it with "Y" does.
            if (mayBeStored && value != null && !input.equals(Bsons.plain(type.toBson(value)))) {
                Object meant = cast(new ScalarNode(new Declaration(), usual), input, 1);
                value = meant instanceof Miscast ? value : meant;
            }
        } catch (RuntimeException e) {
            if (node.hasLookalikeForm) {
                throw e;
            }
            value = (mayBeStored ? usual : type).cast(input);
        }
        return value == null ? null : type.cast(value);
    }

    /** Returns a single value in a Mixed path as a load would give it, and throws if BSON cannot hold it. */
    public static @Nullable Object mixedScalar(Object input) {
        if (!(input instanceof Instant) && Bsons.wrap(input) != null) {
            return input;
        }
        if (input instanceof Float number) {
            return Basic.DOUBLE.cast(number);
        }
        ScalarType type = JavaScalars.ofValueClass(input.getClass());
        if (type == null) {
            throw CastException.wrongType(input, "a map, a list or a value that BSON can hold");
        }
        return Bsons.plain(type.toBson(requireNonNull(type.cast(input))));
    }

    private static Object array(ArrayNode node, Object input, int level) {
        List<? extends @Nullable Object> given = elementsOf(node, input);
        List<@Nullable Object> items = new ArrayList<>(given.size());
        for (Object item : given) {
            Object value = castMember(node.element(), item, items.size(), level);
            items.add(value);
            // As in Mongoose, one bad value refuses a document's whole array of scalars.
            if (node.shape.isLive()
                    && node.element() instanceof ScalarNode
                    && value instanceof Miscast bad
                    && bad.stored() == null) {
                Collections.fill(items, NoValue.NOT_LOADED);
                items.set(items.size() - 1, value);
                return Miscast.ofPartial(items);
            }
        }
        return node.finish(items);
    }

    private static List<? extends @Nullable Object> elementsOf(ArrayNode node, Object input) {
        if (ArrayNode.isSequence(input)) {
            return ArrayNode.elements(input);
        }
        if (input instanceof Inputs.Expanded expanded) {
            return expanded.asList();
        }
        if (node.declared.strictCasting) {
            throw CastException.wrongType(input, "an array");
        }
        return List.of(input);
    }

    private static Object map(MapNode node, Object input, int level) {
        Map<?, ?> source = fieldsOf(input);
        Map<String, @Nullable Object> cast = new LinkedHashMap<>();
        MapNode.entries(source).forEach((key, value) -> {
            // The keys of a rendered map may be in stored form already.
            String name = node.nameOf(source instanceof BsonDocument ? node.keyOf(MapNode.keyText(key)) : key);
            // Keys in a live map were checked on their way in, or are stored already.
            boolean safe = Paths.isSafeKey(name) || source instanceof MapNode.View;
            cast.put(name, safe ? castMember(node.entry(), value, name, level) : MapNode.unsafeKey(value));
        });
        return node.finish(cast);
    }

    private static Map<?, ?> fieldsOf(Object input) {
        if (Inputs.plain(input) instanceof Map<?, ?> map) {
            return map;
        }
        throw CastException.wrongType(input, "an object");
    }

    private static Object object(Plan base, Object input, int level) {
        Object own = base.binding.adopt(base, input, level);
        if (own != null) {
            return own;
        }
        Map<?, ?> fields = input instanceof Map<?, ?> map ? Inputs.expand(map) : fieldsOf(input);
        Plan plan = variantFor(base, fields);
        @Nullable Object[] values = plan.blankValues();
        Map<String, @Nullable Object> others = new LinkedHashMap<>();
        fields.forEach((key, value) -> {
            String name = MapNode.keyText(key);
            int slot = plan.slotOfInput(name);
            if (slot >= 0) {
                values[slot] = castMember(plan.nodes[slot], value, name, level);
            } else {
                others.put(name, value);
            }
        });
        if (plan.spec.discriminatorValue != null) {
            values[plan.slotOf(plan.spec.discriminatorKey)] = plan.spec.discriminatorValue;
        }
        return plan.binding.create(plan, values, others, level);
    }

    /** Returns the variant that input names, or else the base. */
    public static Plan variantFor(Plan base, Map<?, ?> input) {
        if (base.spec.variants.isEmpty()) {
            return base;
        }
        Object name = Bsons.plain(MapNode.entryOf(input, requireNonNull(base.spec.discriminatorKey)));
        return name instanceof NoValue ? base.unnamedVariant() : base.variantFor(name);
    }
}
