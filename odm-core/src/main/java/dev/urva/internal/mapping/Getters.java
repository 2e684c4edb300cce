package dev.urva.internal.mapping;

import dev.urva.internal.jakarta.Constraints;
import dev.urva.internal.jakarta.Metadata.Site;
import dev.urva.internal.reflect.Bytecode;
import dev.urva.internal.reflect.TypeUse;
import jakarta.validation.constraints.AssertFalse;
import jakarta.validation.constraints.AssertTrue;
import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedArrayType;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.AnnotatedParameterizedType;
import java.lang.reflect.AnnotatedType;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** The getters of a class, as Jakarta Validation knows them. It calls no other method. */
final class Getters {
    private static final Set<String> WARNED = ConcurrentHashMap.newKeySet();

    private Getters() {}

    /** Lists those of a class and its supertypes. */
    static List<Method> of(Class<?> owner) {
        return Property.readers(owner).filter(Getters::isGetter).toList();
    }

    /** The specification wants {@code is} to return a primitive, but a rule on a {@code Boolean} is surely meant to hold. */
    static boolean isGetter(Method method) {
        return method.getName()
                .matches(TypeUse.of(method.getReturnType()).boxed() == Boolean.class ? "(get|is|has).+" : "get.+");
    }

    /** Follows JavaBeans, where {@code getURL} reads {@code URL}. */
    static String propertyOf(Method getter) {
        String name = getter.getName().replaceFirst("get|is|has", "");
        return name.length() > 1 && Character.isUpperCase(name.charAt(1))
                ? name
                : Character.toLowerCase(name.charAt(0)) + name.substring(1);
    }

    /** Whether an annotation is a constraint or a cascade. */
    static boolean isJakarta(Annotation annotation) {
        return Constraints.isConstraint(annotation)
                || Constraints.isCascade(annotation)
                || annotation.annotationType().getName().startsWith("javax.validation.");
    }

    /** Returns the type of a method's result, with the method's annotations. */
    static TypeUse typeOf(TypeUse owner, Method getter) {
        return owner.asSupertype(getter.getDeclaringClass())
                .resolve(getter.getAnnotatedReturnType())
                .declaring(getter);
    }

    /** Whether the code that runs for a getter in a class only returns a field, so that a rule on the one is a rule on the other. */
    static boolean onlyReturns(Class<?> owner, Method getter, Field field) {
        Method running = Modifier.isPrivate(getter.getModifiers())
                ? getter
                : Property.readers(owner)
                        .filter(method -> method.getName().equals(getter.getName())
                                && !method.getDeclaringClass().isInterface())
                        .findFirst()
                        .orElse(getter);
        return field.getName().equals(Bytecode.fieldReturned(running))
                && field.getDeclaringClass().isAssignableFrom(running.getDeclaringClass())
                && TypeUse.lineage(running.getDeclaringClass()).stream()
                        .flatMap(type -> Stream.of(type.getDeclaredFields()))
                        .filter(each -> each.getName().equals(field.getName()))
                        .allMatch(field::equals);
    }

    /** Looks at the constraints on methods that are never called. Those of {@code x()} hold for a field {@code x}, if they can. */
    static void checkOtherMethods(Class<?> owner, List<Property> fields) {
        for (Method method :
                Property.readers(owner).filter(each -> !isGetter(each)).toList()) {
            List<Annotation> own = constraintsOn(method, method.getAnnotatedReturnType());
            Field field = fields.stream()
                    .map(Property::field)
                    .filter(each -> Property.reads(method, each))
                    .findFirst()
                    .orElse(null);
            String name = method.getName();
            String place = method.getDeclaringClass().getSimpleName() + "." + name + "()";
            String rest = Character.toUpperCase(name.charAt(0)) + name.substring(1) + "()";
            if (field == null) {
                if (own.stream().anyMatch(each -> each instanceof AssertTrue || each instanceof AssertFalse)
                        && WARNED.add(method.toString())) {
                    System.getLogger(Getters.class.getName())
                            .log(
                                    System.Logger.Level.WARNING,
                                    place + " is no getter, so its constraint is not checked; rename it is" + rest
                                            + ", or name the constraint in a @NotForUrva beside it");
                }
            } else if (!constraintsOn(field, field.getAnnotatedType()).containsAll(own)
                    && !onlyReturns(owner, method, field)
                    && !mayCopy(method.getReturnType(), field.getType())) {
                throw new IllegalArgumentException(
                        place + " is never called, and does more than return its field, so its constraint"
                                + " cannot hold; put it on the field, or on a getter get" + rest);
            }
        }
    }

    /** A container is often given out as a copy or a view, which has the same content. */
    private static boolean mayCopy(Class<?> result, Class<?> field) {
        return (result.isArray() || UnmappedValues.isContainer(result))
                && (result.isAssignableFrom(field) || field.isAssignableFrom(result));
    }

    private static List<Annotation> constraintsOn(AnnotatedElement member, AnnotatedType type) {
        TypeUse written = TypeUse.of(Object.class).resolve(type).declaring(member);
        return ClassConstraints.sitesOf(written).stream()
                .map(Site::annotation)
                .filter(each -> Constraints.isConstraint(each)
                        && !IgnoredAnnotations.isLeftToOthers(each, written.annotations()))
                .toList();
    }

    /** Returns the annotations that a provider reads on a field or getter, in a type whose classes mean nothing. */
    static TypeUse asProviderReads(Member member) {
        if (member instanceof Method getter
                && !getter.getName().startsWith("get")
                && !getter.getReturnType().isPrimitive()) {
            return TypeUse.of(Object.class);
        }
        AnnotatedType type =
                member instanceof Field field ? field.getAnnotatedType() : ((Method) member).getAnnotatedReturnType();
        return new TypeUse(
                Object.class, written(type).arguments(), List.of(((AnnotatedElement) member).getAnnotations()));
    }

    private static TypeUse written(AnnotatedType type) {
        return new TypeUse(
                Object.class,
                type instanceof AnnotatedParameterizedType generic
                        ? Stream.of(generic.getAnnotatedActualTypeArguments())
                                .map(Getters::written)
                                .toList()
                        : List.of(),
                type instanceof AnnotatedArrayType ? List.of() : List.of(type.getAnnotations()));
    }
}
