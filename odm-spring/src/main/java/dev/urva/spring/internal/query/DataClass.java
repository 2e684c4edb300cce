package dev.urva.spring.internal.query;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.mapping.MappedPath;
import dev.urva.internal.reflect.TypeUse;
import dev.urva.internal.scalar.ScalarType;
import dev.urva.spring.internal.mapping.SpringAnnotations;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.BeanUtils;
import org.springframework.beans.BeanWrapper;
import org.springframework.core.MethodParameter;
import org.springframework.core.convert.TypeDescriptor;
import org.springframework.core.convert.support.DefaultConversionService;
import org.springframework.data.mapping.PreferredConstructor;
import org.springframework.data.mapping.model.PreferredConstructorDiscoverer;
import org.springframework.data.util.DirectFieldAccessFallbackBeanWrapper;
import org.springframework.util.ReflectionUtils;

/** A record or class that takes some properties of an entity, by their Java names. */
final class DataClass {
    /** A parameter or field, with the property that fills it. */
    private record Member(
            String source,
            UnaryOperator<@Nullable Object> conversion,
            @Nullable Field field) {}

    private final Constructor<?> constructor;
    private final List<Member> parameters = new ArrayList<>();
    private final List<Member> fields = new ArrayList<>();

    private DataClass(Class<?> type, MappedPath entity, Map<List<Object>, DataClass> known) {
        known.put(List.of(type, entity), this);
        PreferredConstructor<?, ?> preferred = PreferredConstructorDiscoverer.discover(type);
        if (preferred == null) {
            throw new IllegalArgumentException(
                    type.getSimpleName() + " has several constructors; mark one @PersistenceCreator");
        }
        constructor = preferred.getConstructor();
        Set<String> taken = new HashSet<>();
        for (int i = 0; i < constructor.getParameterCount(); i++) {
            String name = preferred.getParameters().get(i).getName();
            if (name == null) {
                throw new IllegalArgumentException(
                        "the parameters of " + type.getSimpleName() + " have no names; compile with -parameters");
            }
            taken.add(name);
            parameters.add(
                    member(type, name, new TypeDescriptor(new MethodParameter(constructor, i)), null, entity, known));
        }
        ReflectionUtils.doWithFields(
                type,
                field -> {
                    ReflectionUtils.makeAccessible(field);
                    fields.add(member(type, field.getName(), new TypeDescriptor(field), field, entity, known));
                },
                field -> ReflectionUtils.COPYABLE_FIELDS.matches(field)
                        && !field.isSynthetic()
                        && !SpringAnnotations.on(field).has(SpringAnnotations.TRANSIENT)
                        && taken.add(field.getName()));
    }

    /** Throws if the type has a member that the entity cannot fill. */
    static DataClass of(Class<?> type, MappedPath entity) {
        return new DataClass(type, entity, new HashMap<>());
    }

    static void requireIn(MappedPath entity, Class<?> type, String name) {
        if (entity.classes()
                .map(MappedPath::valueType)
                .noneMatch(owner -> ReflectionUtils.findField(owner, name) != null
                        || BeanUtils.getPropertyDescriptor(owner, name) != null)) {
            throw new IllegalArgumentException(type.getSimpleName() + "." + name + " is no property of "
                    + entity.valueType().getSimpleName());
        }
    }

    private static Member member(
            Class<?> type,
            String name,
            TypeDescriptor wanted,
            @Nullable Field field,
            MappedPath entity,
            Map<List<Object>, DataClass> known) {
        Field declared = ReflectionUtils.findField(type, name);
        SpringAnnotations annotations =
                declared == null ? new SpringAnnotations(List.of()) : SpringAnnotations.on(declared);
        String given = annotations.has(SpringAnnotations.ID)
                ? MappedPath.ID
                : annotations.text(SpringAnnotations.FIELD, "value");
        for (String stored :
                given.isEmpty() ? List.of("", name, name.equals("id") ? MappedPath.ID : name) : List.of(given)) {
            for (MappedPath owner : entity.classes().toList()) {
                for (String path : owner.fieldNames()) {
                    if (stored.isEmpty() ? owner.javaNameOf(path).equals(name) : path.equals(stored)) {
                        return new Member(
                                owner.javaNameOf(path),
                                conversion(
                                        requireNonNull(owner.at(path)),
                                        wanted,
                                        type.getSimpleName() + "." + name,
                                        known),
                                field);
                    }
                }
            }
        }
        requireIn(entity, type, name);
        return new Member(name, value -> converted(value, wanted), field);
    }

    private static UnaryOperator<@Nullable Object> conversion(
            MappedPath source, TypeDescriptor wanted, String place, Map<List<Object>, DataClass> known) {
        Class<?> type = wanted.getObjectType();
        TypeDescriptor element = wanted.isCollection() || wanted.isArray()
                ? wanted.getElementTypeDescriptor()
                : wanted.isMap() ? wanted.getMapValueTypeDescriptor() : null;
        MappedPath storedElement = wanted.isMap() ? source.mapValue() : source.element();
        if (storedElement != null && element != null && !wanted.isMap()) {
            UnaryOperator<@Nullable Object> each = conversion(storedElement, element, place, known);
            return value -> value == null
                    ? null
                    : converted(
                            new ArrayList<>(requireNonNull(MappedPath.elementsOf(value)).stream()
                                    .map(each)
                                    .toList()),
                            wanted);
        }
        if (storedElement != null && element != null) {
            UnaryOperator<@Nullable Object> each = conversion(storedElement, element, place, known);
            return value -> {
                Map<Object, @Nullable Object> entries = new LinkedHashMap<>();
                (value == null ? Map.of() : (Map<?, ?>) value)
                        .forEach((key, entry) -> entries.put(key, each.apply(entry)));
                return value == null ? null : converted(entries, wanted);
            };
        }
        if (source.isObject()
                && !type.isAssignableFrom(source.valueType())
                && !TypeUse.isFromJdk(type)
                && !type.isInterface()) {
            DataClass made = known.get(List.of(type, source));
            DataClass inner = made != null ? made : new DataClass(type, source, known);
            return value -> value == null ? null : inner.from(value);
        }
        ScalarType cast = ScalarType.of(type);
        if (cast != null && source.scalar() != null && !type.isAssignableFrom(source.valueType())) {
            return value -> converted(value == null ? null : cast.cast(value), wanted);
        }
        if (source.valueType() != Object.class
                && !DefaultConversionService.getSharedInstance().canConvert(source.valueType(), type)) {
            throw new IllegalArgumentException(
                    place + " has the type " + type.getSimpleName() + ", which " + source.label() + " cannot become");
        }
        return value -> converted(value, wanted);
    }

    private static @Nullable Object converted(@Nullable Object value, TypeDescriptor wanted) {
        return value == null && wanted.isPrimitive()
                ? Array.get(Array.newInstance(wanted.getType(), 1), 0)
                : DefaultConversionService.getSharedInstance().convert(value, TypeDescriptor.forObject(value), wanted);
    }

    List<String> sources() {
        return Stream.concat(parameters.stream(), fields.stream())
                .map(Member::source)
                .toList();
    }

    /** The source is an object of the entity, or its values by name. */
    Object from(Object source) {
        BeanWrapper bean = source instanceof Map ? null : new DirectFieldAccessFallbackBeanWrapper(source);
        Function<Member, @Nullable Object> read = member -> {
            boolean isThere = bean == null
                    || bean.isReadableProperty(member.source())
                    || ReflectionUtils.findField(source.getClass(), member.source()) != null;
            Object value = bean == null
                    ? ((Map<?, ?>) source).get(member.source())
                    : isThere ? bean.getPropertyValue(member.source()) : null;
            return member.conversion().apply(value instanceof Optional<?> optional ? optional.orElse(null) : value);
        };
        Object made = BeanUtils.instantiateClass(
                constructor, parameters.stream().map(read).toArray());
        for (Member member : fields) {
            Object value = read.apply(member);
            if (value != null) {
                ReflectionUtils.setField(requireNonNull(member.field()), made, value);
            }
        }
        return made;
    }
}
