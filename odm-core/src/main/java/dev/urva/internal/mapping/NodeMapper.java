package dev.urva.internal.mapping;

import static java.util.Objects.requireNonNull;

import dev.urva.annotation.FormerNames;
import dev.urva.annotation.RefPath;
import dev.urva.annotation.StoredAs;
import dev.urva.document.Ref;
import dev.urva.internal.jakarta.Constraints;
import dev.urva.internal.jakarta.Groups;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Declaration;
import dev.urva.internal.plan.Link;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.reflect.TypeUse;
import dev.urva.internal.rule.MessageTemplate;
import dev.urva.internal.rule.Rule;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.ChosenForms;
import dev.urva.internal.scalar.CustomScalar;
import dev.urva.internal.scalar.JavaScalars;
import dev.urva.internal.scalar.ScalarProvider;
import dev.urva.internal.scalar.ScalarType;
import dev.urva.internal.track.LoadedRef;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.time.LocalDate;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.Vector;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bson.BsonType;
import org.bson.Document;
import org.bson.codecs.pojo.annotations.BsonRepresentation;
import org.bson.types.ObjectId;
import org.jspecify.annotations.Nullable;

/** Chooses the node of one Java type. */
record NodeMapper(
        MappingOptions mapping,
        Constraints constraints,
        BiFunction<TypeUse, Groups, Supplier<Plan>> objects,
        @Nullable ScalarType fieldsForm,
        @Nullable RefPath refPath) {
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

    /** A field's type gets the first that is one of it. */
    @SuppressWarnings("JdkObsolete") // The class is the user's choice.
    private static final List<Supplier<Collection<@Nullable Object>>> COLLECTIONS = List.of(
            LinkedHashSet::new,
            TreeSet::new,
            LinkedList::new,
            ArrayDeque::new,
            Vector::new,
            CopyOnWriteArrayList::new,
            CopyOnWriteArraySet::new,
            ConcurrentSkipListSet::new,
            ConcurrentHashMap::newKeySet,
            ConcurrentLinkedQueue::new,
            ConcurrentLinkedDeque::new,
            LinkedBlockingQueue::new,
            LinkedBlockingDeque::new);

    private static final List<Supplier<Map<Object, @Nullable Object>>> MAPS =
            List.of(LinkedHashMap::new, TreeMap::new, ConcurrentHashMap::new, ConcurrentSkipListMap::new);
    private static final MixedNode DRIVER_TYPES = MixedNode.withDates(LinkedHashMap::new);
    private static final MixedNode DRIVER_TYPES_IN_DOCUMENT = MixedNode.withDates(NodeMapper::newDocument);

    NodeMapper forField(Property field) {
        Optional<ScalarType> form =
                mapping.fieldForms.computeIfAbsent(field, unused -> Optional.ofNullable(mapping.dialect.formOf(field)));
        return new NodeMapper(
                mapping, constraints, objects, form.orElse(null), field.type().annotation(RefPath.class));
    }

    Node map(TypeUse type, Declaration declared) {
        declared.primitive = type.raw().isPrimitive();
        StoredAs form = type.annotation(StoredAs.class);
        declared.hasChosenForm = form != null && form.value() != StoredAs.Form.INSTANT;
        declared.strictCasting = mapping.strictCasting;
        ScalarType scalar = scalarOf(type);
        // What a reference leads to is validated when that is saved.
        if (scalar instanceof Link || type.raw() == Ref.class) {
            refuseConstraintsInside(type);
        } else if (scalar != null) {
            declared.rules = Stream.concat(
                            declared.rules.stream(), mapping.unmapped.inside(constraints, type, true).stream())
                    .toList();
        }
        declare(type, declared);
        if (type.raw() == Ref.class) {
            declared.reference = refPath != null
                    ? new Declaration.NamedBy(refPath.value())
                    : type.argument(0).raw();
        }
        if (scalar != null) {
            return scalar(type, declared, scalar);
        }
        Supplier<Map<Object, @Nullable Object>> maps = mapsOf(type);
        if (form != null && (maps == null || form.value() != StoredAs.Form.ESCAPED_KEYS)) {
            throw noSuchForm(type, form);
        }
        if (type.raw() == Object.class) {
            return new MixedNode(declared, looseValues(DRIVER_TYPES));
        }
        ArrayNode.Shape sequence = sequenceOf(type);
        if (sequence != null) {
            return new ArrayNode(declared, map(contentOf(type, 0), new Declaration()), sequence);
        }

        if (maps != null) {
            TypeUse entries = type.raw() == Document.class ? type.asSupertype(Map.class) : type;
            return new MapNode(
                    declared,
                    type.raw() == Document.class
                            ? new MixedNode(new Declaration(), looseValues(DRIVER_TYPES_IN_DOCUMENT))
                            : map(contentOf(entries, 1), new Declaration()),
                    MapNode.Shape.of(type.raw(), keyOf(entries.argument(0)), form != null, maps));
        }
        if (type.raw() == Optional.class) {
            throw new IllegalArgumentException(
                    "Optional is supported only as a field's own type; use a plain, nullable element here");
        }
        if (!mapping.isMappable(type.raw())) {
            throw new IllegalArgumentException(
                    type.raw().getName()
                            + " has no stored form; register a converter or codec for it, make it sealed, list its @Subtypes, or mark the field @BsonIgnore");
        }
        return new ObjectNode(
                declared,
                objects.apply(
                        new TypeUse(type.raw(), type.arguments(), List.of()),
                        constraints.groups().converted(type.annotations())),
                false);
    }

    /** A cascade on a container holds for its content. */
    static TypeUse contentOf(TypeUse container, int argument) {
        return container
                .argument(argument)
                .with(container.annotations().stream()
                        .filter(Constraints::isCascade)
                        .toList());
    }

    private MixedNode looseValues(MixedNode driverTypes) {
        return mapping.dialect.loadsDriverTypes() ? driverTypes : MixedNode.PLAIN;
    }

    /** Rules of an earlier stage come first, as the first failure is the path's error. */
    private void declare(TypeUse type, Declaration declared) {
        declared.rules = Stream.concat(declared.rules.stream(), constraints.compile(type).stream())
                .sorted(Comparator.comparingInt(Rule::stage))
                .toList();
    }

    private static ScalarNode scalar(TypeUse type, Declaration declared, ScalarType scalar) {
        if (type.raw().isEnum()) {
            declared.formerValues = formerConstantsOf(type.raw());
            if (!declared.formerValues.isEmpty() && !scalar.equals(JavaScalars.of(type.raw()))) {
                throw new IllegalArgumentException(type.raw().getSimpleName()
                        + " has a converter, so that must read its former constants; remove @FormerNames");
            }
        }
        if (!type.has(StoredAs.class) && ChosenForms.is(scalar, StoredAs.Form.INSTANT)) {
            declared.refusesZone = true;
            declared.castWording = (kind, path, value, hidden) -> MessageTemplate.CAST.word(kind, path, value, hidden)
                    + (type.raw().isInstance(value) && ChosenForms.isOutsideUtc(value)
                            ? ": " + ChosenForms.LOST_ZONE
                            : "");
        }
        declared.isOfClass = true;
        return new ScalarNode(declared, scalar);
    }

    private static Map<String, String> formerConstantsOf(Class<?> type) {
        Map<String, String> found = new LinkedHashMap<>();
        Set<String> taken = Stream.of(type.getEnumConstants())
                .map(constant -> ((Enum<?>) constant).name())
                .collect(Collectors.toSet());
        for (Field constant : type.getDeclaredFields()) {
            FormerNames former = constant.isEnumConstant() ? constant.getAnnotation(FormerNames.class) : null;
            for (String name : former == null ? new String[0] : former.value()) {
                if (taken.contains(name) || found.put(name, constant.getName()) != null) {
                    throw new IllegalArgumentException("the former constant " + name + " of " + type.getSimpleName()
                            + " is in use; it can stand for only one");
                }
            }
        }
        return found;
    }

    private static IllegalArgumentException noSuchForm(TypeUse type, StoredAs form) {
        return new IllegalArgumentException(type.raw().getSimpleName() + " cannot be @StoredAs(" + form.value()
                + "); for the elements of a container, put it on the type argument");
    }

    private static void refuseConstraintsInside(TypeUse type) {
        for (TypeUse argument : type.arguments()) {
            if (!Constraints.among(argument.annotations()).isEmpty()) {
                throw new IllegalArgumentException(
                        type.raw().getSimpleName()
                                + " is stored as a reference, so a constraint inside it cannot be checked; put one on the field");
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
        if (type.has(StoredAs.class)) {
            throw noSuchForm(type, requireNonNull(type.annotation(StoredAs.class)));
        }
        Declaration declared = new Declaration();
        declare(type, declared);
        return scalar(type, declared, requireNonNull(JavaScalars.of(type.raw())));
    }

    private @Nullable ScalarType scalarOf(TypeUse type) {
        if (fieldsForm != null && fieldsForm.javaType() == type.boxed()) {
            return fieldsForm;
        }
        if (type.raw() == Ref.class) {
            ScalarType id = refPath != null
                    ? scalarOf(TypeUse.of(refPath.idType()))
                    : idTypeOf(type.argument(0).raw());
            if (id == null) {
                throw new IllegalArgumentException("the idType of @RefPath must be a single value");
            }
            return LoadedRef.typeOf(id);
        }
        ScalarType scalar = Optional.ofNullable(mapping.scalars.get(type.boxed()))
                .or(() -> Optional.ofNullable(mapping.dialect.formOf(type.boxed())))
                .or(() -> Optional.ofNullable(JavaScalars.of(type.boxed())))
                .orElseGet(() -> ScalarProvider.find(type.raw()));
        StoredAs form = type.annotation(StoredAs.class);
        if (form != null && scalar != null) {
            return Optional.ofNullable(ChosenForms.of(type.raw(), form.value()))
                    .orElseThrow(() -> noSuchForm(type, form));
        }
        BsonRepresentation representation = type.annotation(BsonRepresentation.class);
        if (representation == null || (representation.value() == BsonType.STRING && scalar == Basic.STRING)) {
            return scalar;
        }
        if (representation.value() == BsonType.OBJECT_ID && scalar == Basic.STRING) {
            return CustomScalar.HEX_ID;
        }
        throw new IllegalArgumentException(
                "@BsonRepresentation is supported only for a String stored as an ObjectId; register a converter instead");
    }

    private ScalarType idTypeOf(Class<?> target) {
        List<Class<?>> subtypes = mapping.subtypesOf(target);
        if (!subtypes.isEmpty()) {
            return idTypeOf(subtypes.get(0));
        }
        return Property.of(TypeUse.of(target), true, mapping.dialect).stream()
                .filter(property -> property.storedName().equals(Plan.ID))
                .findFirst()
                .map(id -> forField(id).scalarOf(id.type()))
                .orElseThrow(() -> new IllegalArgumentException(
                        target.getSimpleName() + " needs a single-valued id to be the target of a Ref"));
    }

    static ArrayNode.@Nullable Shape sequenceOf(TypeUse use) {
        Class<?> type = use.raw();
        if (type.isArray()) {
            return ArrayNode.Shape.of(type, items -> toArray(items, type.getComponentType()));
        }
        if (!Collection.class.isAssignableFrom(type)) {
            return null;
        }
        if (type.isAssignableFrom(ArrayList.class)) {
            return ArrayNode.Shape.of(type, items -> items);
        }
        Supplier<Collection<@Nullable Object>> empty =
                type == EnumSet.class ? enumSets(enumOf(use)) : firstFitting(type, COLLECTIONS);
        return empty == null
                ? null
                : ArrayNode.Shape.of(type, items -> {
                    Collection<@Nullable Object> filled = empty.get();
                    filled.addAll(items);
                    return filled;
                });
    }

    private static @Nullable Supplier<Map<Object, @Nullable Object>> mapsOf(TypeUse use) {
        Class<?> type = use.raw();
        if (!Map.class.isAssignableFrom(type)) {
            return null;
        }
        return type == Document.class
                ? NodeMapper::newDocument
                : type == EnumMap.class ? enumMaps(enumOf(use)) : firstFitting(type, MAPS);
    }

    private static <C> @Nullable Supplier<C> firstFitting(Class<?> type, List<Supplier<C>> candidates) {
        return candidates.stream()
                .filter(candidate -> type.isInstance(candidate.get()))
                .findFirst()
                .orElse(null);
    }

    private static Class<?> enumOf(TypeUse container) {
        if (!container.argument(0).raw().isEnum()) {
            throw new IllegalArgumentException("an " + container.raw().getSimpleName() + " must name its enum");
        }
        return container.argument(0).raw();
    }

    @SuppressWarnings("unchecked") // Its elements are cast to the enum.
    private static <E extends Enum<E>> Supplier<Collection<@Nullable Object>> enumSets(Class<?> type) {
        return () -> (Collection<@Nullable Object>) (Collection<?>) EnumSet.noneOf((Class<E>) type);
    }

    @SuppressWarnings("unchecked") // Its keys are cast to the enum.
    private static <E extends Enum<E>> Supplier<Map<Object, @Nullable Object>> enumMaps(Class<?> type) {
        return () -> (Map<Object, @Nullable Object>) (Map<?, ?>) new EnumMap<E, Object>((Class<E>) type);
    }

    @SuppressWarnings("unchecked") // A Document's keys are mapped as text.
    private static Map<Object, @Nullable Object> newDocument() {
        return (Map<Object, @Nullable Object>) (Map<?, ?>) new Document();
    }

    private static Object toArray(List<@Nullable Object> items, Class<?> component) {
        Object array = Array.newInstance(component, items.size());
        for (int i = 0; i < items.size(); i++) {
            Array.set(array, i, items.get(i));
        }
        return array;
    }
}
