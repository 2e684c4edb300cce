package dev.urva.spring.internal.mapping;

import dev.urva.annotation.OmitFromJson;
import dev.urva.internal.mapping.MappedPath;
import dev.urva.internal.reflect.TypeUse;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.springframework.core.ResolvableType;
import org.springframework.util.ReflectionUtils;

/** Knows the properties that JSON leaves out: fields marked {@link OmitFromJson}, and their copies in projections. Thread-safe. */
public final class OmittedFields {
    private static final ClassValue<Set<String>> NAMES = new ClassValue<>() {
        @Override
        protected Set<String> computeValue(Class<?> type) {
            Set<String> names = ConcurrentHashMap.newKeySet();
            Stream.of(type.getDeclaredFields())
                    .filter(field -> field.isAnnotationPresent(OmitFromJson.class))
                    .forEach(field -> names.add(propertyOf(field.getName())));
            return names;
        }
    };

    /** A field or getter of a projection. */
    private record Member(String name, String storedName, ResolvableType type) {}

    private OmittedFields() {}

    /** {@code name} is that of a field, a getter or a property. */
    public static boolean has(Class<?> type, String name) {
        return TypeUse.lineage(type).stream().anyMatch(each -> NAMES.get(each).contains(propertyOf(name)));
    }

    /** Notes which members of a projection, and of those inside it, are filled from omitted fields. */
    public static void noteProjection(Class<?> projection, MappedPath entity) {
        note(projection, entity, new HashSet<>());
    }

    private static void note(Class<?> projection, MappedPath source, Set<List<Object>> seen) {
        if (TypeUse.isFromJdk(projection) || !seen.add(List.of(projection, source))) {
            return;
        }
        List<Member> members = membersOf(projection);
        source.classes()
                .forEach(owner -> owner.fieldNames().forEach(stored -> {
                    MappedPath field = owner.at(stored);
                    for (Member member : members) {
                        if (field == null
                                || !(member.name().equals(propertyOf(owner.javaNameOf(stored)))
                                        || member.storedName().equals(stored))) {
                            continue;
                        }
                        if (field.annotations().stream().anyMatch(OmitFromJson.class::isInstance)) {
                            NAMES.get(projection).add(member.name());
                        }
                        field.reachable()
                                .filter(MappedPath::isObject)
                                .findFirst()
                                .ifPresent(inner -> note(singleOf(member.type()), inner, seen));
                    }
                }));
    }

    private static List<Member> membersOf(Class<?> type) {
        List<Member> members = new ArrayList<>();
        ReflectionUtils.doWithFields(type, field -> {
            String given = SpringAnnotations.on(field).text(SpringAnnotations.FIELD, "value");
            members.add(new Member(
                    propertyOf(field.getName()),
                    given.isEmpty() ? field.getName() : given,
                    ResolvableType.forField(field, type)));
        });
        if (type.isInterface()) {
            Stream.of(type.getMethods())
                    .forEach(getter -> members.add(new Member(
                            propertyOf(getter.getName()), "", ResolvableType.forMethodReturnType(getter, type))));
        }
        return members;
    }

    private static Class<?> singleOf(ResolvableType type) {
        ResolvableType[] arguments = type.getGenerics();
        return type.isArray()
                ? singleOf(type.getComponentType())
                : arguments.length > 0 && TypeUse.isFromJdk(type.toClass())
                        ? singleOf(arguments[arguments.length - 1])
                        : type.toClass();
    }

    /** Libraries differ on the letter case of a name such as {@code pIN}, and on whether {@code isAdmin} has a prefix. */
    private static String propertyOf(String name) {
        return name.replaceFirst("^(get|is)(?=\\p{Lu})|^_", "").toLowerCase(Locale.ROOT);
    }
}
