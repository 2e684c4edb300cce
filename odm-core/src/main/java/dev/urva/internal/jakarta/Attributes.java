package dev.urva.internal.jakarta;

import static java.util.Objects.requireNonNull;

import jakarta.validation.OverridesAttribute;
import jakarta.validation.metadata.ConstraintDescriptor;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An annotation as a map, so that a composed constraint can override the attributes of its parts. */
record Attributes(Class<? extends Annotation> type, Map<String, Object> values) {
    static Attributes of(Annotation annotation) {
        Map<String, Object> values = new HashMap<>();
        for (Method method : annotation.annotationType().getDeclaredMethods()) {
            if (method.getParameterCount() > 0 || Modifier.isStatic(method.getModifiers())) {
                continue;
            }
            try {
                // Asking the handler works even where the annotation's package is closed to us.
                values.put(
                        method.getName(),
                        java.lang.reflect.Proxy.getInvocationHandler(annotation).invoke(annotation, method, null));
            } catch (Throwable e) {
                throw new IllegalArgumentException("Cannot read " + method, e);
            }
        }
        return new Attributes(annotation.annotationType(), values);
    }

    String name() {
        return "@" + type.getSimpleName();
    }

    boolean hasValuesOf(Attributes other) {
        return values.keySet().stream().allMatch(name -> Objects.deepEquals(values.get(name), other.values.get(name)));
    }

    /** Returns the groups or the payload; none if the annotation lacks that attribute. */
    List<Class<?>> classes(String attribute) {
        return values.get(attribute) instanceof Class<?>[] named ? List.of(named) : List.of();
    }

    @Nullable
    Object get(String attribute) {
        return values.get(attribute);
    }

    <V> V get(String attribute, Class<V> valueType) {
        return valueType.cast(requireNonNull(values.get(attribute), attribute));
    }

    /** Returns the constraints that this one is composed of, with its overrides applied. */
    List<Attributes> parts() {
        for (Annotation meta : type.getAnnotations()) {
            if (meta.annotationType().getSimpleName().equals("ConstraintComposition")
                    && !String.valueOf(of(meta).get("value")).equals("AND")) {
                throw new NeedsProvider(name() + " is not composed with AND");
            }
        }
        List<Attributes> parts = Constraints.among(List.of(type.getAnnotations())).stream()
                .map(Attributes::of)
                .toList();
        for (String inherited : List.of("groups", "payload")) {
            parts.forEach(part -> part.values.computeIfPresent(inherited, values::getOrDefault));
        }
        for (Method method : type.getDeclaredMethods()) {
            for (OverridesAttribute override : method.getAnnotationsByType(OverridesAttribute.class)) {
                List<Attributes> targets = parts.stream()
                        .filter(part -> part.type == override.constraint())
                        .toList();
                int index = Math.max(0, override.constraintIndex());
                if (targets.size() <= index) {
                    throw new IllegalArgumentException(name() + " overrides a constraint that it is not composed of");
                }
                String attribute = override.name().isEmpty() ? method.getName() : override.name();
                targets.get(index).values.put(attribute, get(method.getName(), Object.class));
            }
        }
        return parts;
    }

    /** Has what a message interpolator may ask for. */
    ConstraintDescriptor<?> toDescriptor() {
        Class<?> face = ConstraintDescriptor.class;
        return (ConstraintDescriptor<?>) java.lang.reflect.Proxy.newProxyInstance(
                face.getClassLoader(), new Class<?>[] {face}, (proxy, method, arguments) -> switch (method.getName()) {
                    case "getAnnotation" -> toAnnotation();
                    case "getAttributes" -> values;
                    case "getMessageTemplate" -> values.get("message");
                    case "getGroups" -> Set.copyOf(classes("groups"));
                    case "getPayload" -> Set.copyOf(classes("payload"));
                    default -> throw new UnsupportedOperationException(method.getName());
                });
    }

    Annotation toAnnotation() {
        return type.cast(java.lang.reflect.Proxy.newProxyInstance(
                type.getClassLoader(), new Class<?>[] {type}, (proxy, method, arguments) -> switch (method.getName()) {
                    case "annotationType" -> type;
                    case "toString" -> name() + values;
                    case "hashCode" -> System.identityHashCode(proxy);
                    case "equals" -> proxy == arguments[0];
                    default -> values.get(method.getName());
                }));
    }
}
