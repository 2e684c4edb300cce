package dev.urva.spring.internal.bridge;

import java.util.Objects;
import java.util.stream.Stream;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.ResolvableType;

/** Tells which class a bean is about, without making the bean. */
public final class Generics {
    private Generics() {}

    /** Returns the type argument that a bean gives to a generic type; {@code Object} if it gives none. */
    public static Class<?> argumentOf(ConfigurableListableBeanFactory beans, String name, Class<?> generic) {
        Class<?> type = Objects.requireNonNullElse(beans.getType(name, false), generic);
        return Stream.of(
                        beans.containsBeanDefinition(name)
                                ? beans.getMergedBeanDefinition(name).getResolvableType()
                                : ResolvableType.NONE,
                        ResolvableType.forClass(type))
                .<Class<?>>map(declared -> declared.as(generic).resolveGeneric(0))
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(Object.class);
    }
}
