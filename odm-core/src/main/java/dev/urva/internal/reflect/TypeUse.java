package dev.urva.internal.reflect;

import java.lang.annotation.Annotation;
import java.lang.invoke.MethodType;
import java.lang.reflect.AnnotatedArrayType;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.AnnotatedParameterizedType;
import java.lang.reflect.AnnotatedType;
import java.lang.reflect.AnnotatedWildcardType;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A type where it is used, with its variables resolved.
 *
 * @param arguments the type arguments; for an array, its component
 */
public record TypeUse(Class<?> raw, List<TypeUse> arguments, List<Annotation> annotations) {
    public static TypeUse of(Class<?> type) {
        return new TypeUse(type, type.isArray() ? List.of(of(type.getComponentType())) : List.of(), List.of());
    }

    /** Returns a type argument; that of a raw type is {@code Object}. */
    public TypeUse argument(int index) {
        return index < arguments.size() ? arguments.get(index) : of(Object.class);
    }

    public Class<?> boxed() {
        return MethodType.methodType(raw).wrap().returnType();
    }

    public TypeUse with(Collection<Annotation> more) {
        Stream<Annotation> all = Stream.concat(annotations.stream(), more.stream());
        return new TypeUse(raw, arguments, all.distinct().toList());
    }

    /** Adds an annotation to the type argument that some indexes lead to, or to the nearest that there is. */
    public TypeUse with(List<Integer> position, Annotation more) {
        if (position.isEmpty() || position.get(0) >= arguments.size()) {
            return with(List.of(more));
        }
        List<TypeUse> changed = new ArrayList<>(arguments);
        changed.set(position.get(0), argument(position.get(0)).with(position.subList(1, position.size()), more));
        return new TypeUse(raw, changed, annotations);
    }

    /** Adds the annotations of another use of the same type, at every depth. */
    public TypeUse merged(TypeUse other) {
        List<TypeUse> merged = new ArrayList<>(arguments);
        for (int i = 0; i < merged.size() && merged.size() == other.arguments.size(); i++) {
            merged.set(i, merged.get(i).merged(other.argument(i)));
        }
        return new TypeUse(raw, merged, annotations).with(other.annotations);
    }

    /** Adds the annotations of the field, method or parameter that has this type. */
    public TypeUse declaring(AnnotatedElement element) {
        List<Annotation> declared = List.of(element.getDeclaredAnnotations());
        return new TypeUse(raw, withoutEcho(declared).arguments, declared).with(annotations);
    }

    /** The compiler copies an annotation in front of an array onto its innermost component too. */
    private TypeUse withoutEcho(List<Annotation> declared) {
        if (!raw.isArray()) {
            return this;
        }
        TypeUse component = argument(0).withoutEcho(declared);
        List<Annotation> own = component.annotations.stream()
                .filter(annotation -> !declared.contains(annotation))
                .toList();
        return new TypeUse(raw, List.of(new TypeUse(component.raw, component.arguments, own)), annotations);
    }

    /** Puts others in place of each annotation, given the indexes of the type arguments that lead to it. */
    public TypeUse flatMap(BiFunction<List<Integer>, Annotation, Stream<Annotation>> replacement) {
        return flatMap(List.of(), replacement);
    }

    private TypeUse flatMap(
            List<Integer> position, BiFunction<List<Integer>, Annotation, Stream<Annotation>> replacement) {
        List<Annotation> own = annotations.stream()
                .flatMap(each -> replacement.apply(position, each))
                .toList();
        List<TypeUse> inner = IntStream.range(0, arguments.size())
                .mapToObj(i -> argument(i)
                        .flatMap(Stream.concat(position.stream(), Stream.of(i)).toList(), replacement))
                .toList();
        return new TypeUse(raw, inner, own);
    }

    /** Keeps some annotations, at every depth. */
    public TypeUse filter(BiPredicate<List<Integer>, Annotation> keeps) {
        return flatMap((position, each) -> keeps.test(position, each) ? Stream.of(each) : Stream.empty());
    }

    /** Resolves a type that is written inside this one's class. */
    public TypeUse resolve(AnnotatedType type) {
        return resolveBare(type).with(List.of(type.getAnnotations()));
    }

    private TypeUse resolveBare(AnnotatedType type) {
        if (type instanceof AnnotatedArrayType array) {
            TypeUse component = resolve(array.getAnnotatedGenericComponentType());
            return new TypeUse(component.raw.arrayType(), List.of(component), List.of());
        }
        if (type instanceof AnnotatedWildcardType wildcard) {
            return wildcard.getAnnotatedUpperBounds().length == 0
                    ? of(Object.class)
                    : resolve(wildcard.getAnnotatedUpperBounds()[0]);
        }
        if (type instanceof AnnotatedParameterizedType generic) {
            Stream<AnnotatedType> given = Stream.of(generic.getAnnotatedActualTypeArguments());
            return new TypeUse(erase(type.getType()), given.map(this::resolve).toList(), List.of());
        }
        int index = List.of(raw.getTypeParameters()).indexOf(type.getType());
        return index >= 0 && index < arguments.size() ? arguments.get(index) : of(erase(type.getType()));
    }

    private static Class<?> erase(Type type) {
        if (type instanceof ParameterizedType generic) {
            return erase(generic.getRawType());
        }
        return type instanceof TypeVariable<?> variable ? erase(variable.getBounds()[0]) : (Class<?>) type;
    }

    /** Returns this type as one of its supertypes sees it. */
    public TypeUse asSupertype(Class<?> wanted) {
        if (raw == wanted) {
            return this;
        }
        return Stream.concat(Stream.ofNullable(raw.getAnnotatedSuperclass()), Stream.of(raw.getAnnotatedInterfaces()))
                .map(this::resolve)
                .filter(parent -> wanted.isAssignableFrom(parent.raw))
                .findFirst()
                .orElseThrow()
                .asSupertype(wanted);
    }

    /** Returns a direct subtype, with the type arguments that it takes over from this one. */
    public TypeUse asSubtype(Class<?> subtype) {
        List<Type> passed = Stream.concat(
                        Stream.ofNullable(subtype.getGenericSuperclass()), Stream.of(subtype.getGenericInterfaces()))
                .flatMap(parent -> parent instanceof ParameterizedType generic && generic.getRawType() == raw
                        ? Stream.of(generic.getActualTypeArguments())
                        : Stream.empty())
                .toList();
        List<TypeUse> taken = Stream.of(subtype.getTypeParameters())
                .map(variable -> passed.contains(variable) ? argument(passed.indexOf(variable)) : of(erase(variable)))
                .toList();
        return new TypeUse(subtype, taken, List.of());
    }

    /** Returns a class with all of its superclasses and interfaces outside the JDK, nearest first. */
    public static Set<Class<?>> lineage(Class<?> type) {
        Set<Class<?>> all = new LinkedHashSet<>();
        if (!isFromJdk(type)) {
            all.add(type);
            Stream.concat(Stream.ofNullable(type.getSuperclass()), Stream.of(type.getInterfaces()))
                    .forEach(parent -> all.addAll(lineage(parent)));
        }
        return all;
    }

    public static boolean isFromJdk(Class<?> type) {
        return type.getClassLoader() == null || type.getClassLoader() == ClassLoader.getPlatformClassLoader();
    }

    public <A extends Annotation> @Nullable A annotation(Class<A> type) {
        return annotations.stream()
                .filter(type::isInstance)
                .map(type::cast)
                .findFirst()
                .orElse(null);
    }

    public boolean has(Class<? extends Annotation> type) {
        return annotation(type) != null;
    }
}
