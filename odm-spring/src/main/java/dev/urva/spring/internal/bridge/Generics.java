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
        return typeArgumentOf(beans, name, generic).toClass();
    }

    static ResolvableType typeArgumentOf(ConfigurableListableBeanFactory beans, String name, Class<?> generic) {
        Class<?> type = Objects.requireNonNullElse(beans.getType(name, false), generic);
        return Stream.of(
                        beans.containsBeanDefinition(name)
                                ? beans.getMergedBeanDefinition(name).getResolvableType()
                                : ResolvableType.NONE,
                        ResolvableType.forClass(type))
                .map(declared -> declared.as(generic).getGeneric(0))
                .filter(argument -> argument.resolve() != null)
                .findFirst()
                .orElse(ResolvableType.NONE);
    }
}
