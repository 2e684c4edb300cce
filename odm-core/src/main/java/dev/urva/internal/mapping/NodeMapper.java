package dev.urva.internal.mapping;

import dev.urva.document.Ref;
import dev.urva.internal.jakarta.Constraints;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Declaration;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.reflect.TypeUse;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.Defined;
import dev.urva.internal.scalar.JavaScalars;
import dev.urva.internal.scalar.ScalarType;
import java.lang.reflect.Modifier;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.bson.BsonType;
import org.bson.Document;
import org.bson.codecs.pojo.annotations.BsonRepresentation;
import org.bson.types.ObjectId;
import org.jspecify.annotations.Nullable;

/** Chooses the node of one Java type. */
record NodeMapper(
        Map<Class<?>, ScalarType> scalars,
        Constraints constraints,
        boolean strictCasting,
        Function<TypeUse, Supplier<Plan>> objects) {
    private static final Set<Class<?>> KEY_TYPES = Set.of(
            String.class,
            Integer.class,
            Long.class,
            Short.class,
            Character.class,
            Boolean.class,
            UUID.class,
            ObjectId.class,
            LocalDate.class);

    Node map(TypeUse type, Declaration declared) {
        declared.primitive = type.raw().isPrimitive();
        declared.strictCasting = strictCasting;
        declared.rules = Stream.concat(
                        declared.rules.stream(), constraints.compile(type.annotations(), type.boxed()).stream())
                .toList();
        ScalarType scalar = scalarOf(type);
        if (type.raw() == Ref.class) {
            declared.reference = type.argument(0).raw();
        }
        if (scalar != null) {
            refuseConstraintsInside(type);
            return new ScalarNode(declared, scalar);
        }
        if (type.raw() == Object.class) {
            return new MixedNode(declared, MixedNode.PLAIN);
        }
        ArrayNode.Shape sequence = Shapes.ofSequence(type.raw());
        if (sequence != null) {
            return new ArrayNode(declared, map(type.argument(0), new Declaration()), sequence);
        }
        Supplier<Map<Object, @Nullable Object>> maps = Shapes.ofMap(type.raw());
        if (maps != null) {
            TypeUse entries = type.raw() == Document.class ? type.asSupertype(Map.class) : type;
            return new MapNode(
                    declared,
                    map(entries.argument(1), new Declaration()),
                    MapNode.Shape.of(type.raw(), keyOf(entries.argument(0)), maps));
        }
        if (type.raw() == Optional.class) {
            throw new IllegalArgumentException(
                    "Optional is supported only as a field's own type; use a plain, nullable element here");
        }
        if (!isMappable(type.raw())) {
            throw new IllegalArgumentException(
                    type.raw().getName()
                            + " has no stored form; register a converter or codec for it, make it sealed, or mark the field @BsonIgnore");
        }
        return new ObjectNode(declared, objects.apply(new TypeUse(type.raw(), type.arguments(), List.of())), false);
    }

    /** A class that inherits state from the JDK, or whose subclasses are unknown, would lose data. */
    static boolean isMappable(Class<?> type) {
        Class<?> top = type;
        while (top != null && !TypeUse.isFromJdk(top)) {
            top = top.getSuperclass();
        }
        return top != type
                && (top == null || top == Object.class || top == Record.class)
                && !type.getPackageName().startsWith("org.bson")
                && (type.isSealed() || !Modifier.isAbstract(type.getModifiers()));
    }

    private static void refuseConstraintsInside(TypeUse type) {
        for (TypeUse argument : type.arguments()) {
            if (!Constraints.among(argument.annotations()).isEmpty()) {
                throw new IllegalArgumentException(type.raw().getSimpleName()
                        + " is stored as one value, so a constraint inside it cannot be checked; put one on the field");
            }
            refuseConstraintsInside(argument);
        }
    }

    private ScalarNode keyOf(TypeUse type) {
        if (!type.raw().isEnum() && !KEY_TYPES.contains(type.raw())) {
            throw new IllegalArgumentException(
                    "a map's keys are stored as text, so " + type.raw().getSimpleName()
                            + " cannot be one; use String, an enum, a whole number, a date or an id");
        }
        return (ScalarNode) new NodeMapper(Map.of(), constraints, false, objects).map(type, new Declaration());
    }

    private @Nullable ScalarType scalarOf(TypeUse type) {
        if (type.raw() == Ref.class) {
            return LoadedRef.typeOf(idTypeOf(type.argument(0).raw()));
        }
        ScalarType scalar =
                scalars.containsKey(type.boxed()) ? scalars.get(type.boxed()) : JavaScalars.of(type.boxed());
        BsonRepresentation representation = type.annotation(BsonRepresentation.class);
        if (representation == null || (representation.value() == BsonType.STRING && scalar == Basic.STRING)) {
            return scalar;
        }
        if (representation.value() == BsonType.OBJECT_ID && scalar == Basic.STRING) {
            return Defined.HEX_ID;
        }
        throw new IllegalArgumentException(
                "@BsonRepresentation is supported only for a String stored as an ObjectId; register a converter instead");
    }

    private ScalarType idTypeOf(Class<?> target) {
        if (target.isSealed()) {
            return idTypeOf(target.getPermittedSubclasses()[0]);
        }
        return Property.of(TypeUse.of(target), true).stream()
                .filter(property -> property.storedName().equals(Plan.ID))
                .findFirst()
                .map(id -> scalarOf(id.type()))
                .orElseThrow(() -> new IllegalArgumentException(
                        target.getSimpleName() + " needs a single-valued id to be the target of a Ref"));
    }
}
