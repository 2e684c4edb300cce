package dev.urva.spring.internal.bridge;

import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.ApplicationContext;
import org.springframework.data.mapping.callback.EntityCallback;
import org.springframework.data.mapping.callback.EntityCallbacks;
import org.springframework.data.mongodb.core.mapping.event.AbstractMongoEventListener;
import org.springframework.data.mongodb.core.mapping.event.AfterConvertCallback;
import org.springframework.data.mongodb.core.mapping.event.AfterSaveCallback;
import org.springframework.data.mongodb.core.mapping.event.AuditingEntityCallback;
import org.springframework.data.mongodb.core.mapping.event.BeforeConvertCallback;
import org.springframework.data.mongodb.core.mapping.event.BeforeConvertEvent;
import org.springframework.data.mongodb.core.mapping.event.BeforeSaveCallback;
import org.springframework.util.ClassUtils;
import org.springframework.util.function.SingletonSupplier;

/** Runs Spring Data MongoDB's before-convert callbacks and listeners, and finds the other ones, which Urva does not run. */
public final class Callbacks {
    private static final List<Class<?>> NOT_RUN = List.of(
            BeforeSaveCallback.class,
            AfterSaveCallback.class,
            AfterConvertCallback.class,
            AbstractMongoEventListener.class);
    private static final Set<String> UNHEARD =
            Set.of("onBeforeSave", "onAfterSave", "onAfterLoad", "onAfterConvert", "onBeforeDelete", "onAfterDelete");

    private Callbacks() {}

    /** The beans are asked for on first use, as they may depend on the repository. */
    public static <T> UnaryOperator<T> beforeConvert(ApplicationContext context, Class<T> type, String collection) {
        Supplier<EntityCallbacks> callbacks = SingletonSupplier.of(() -> EntityCallbacks.create(
                // Urva stamps the entity itself, and can take that back.
                context.getBeanProvider(BeforeConvertCallback.class)
                        .orderedStream()
                        .filter(callback -> !(callback instanceof AuditingEntityCallback))
                        .toArray(EntityCallback<?>[]::new)));
        return entity -> {
            context.publishEvent(new BeforeConvertEvent<>(entity, collection));
            return type.cast(callbacks.get().callback(BeforeConvertCallback.class, entity, collection));
        };
    }

    /** Returns the names of the application's beans that expect to hear more of an entity. */
    public static List<String> notRunFor(ConfigurableListableBeanFactory beans, Class<?> entity) {
        return NOT_RUN.stream()
                .flatMap(kind -> Stream.of(beans.getBeanNamesForType(kind, true, false))
                        .filter(name -> {
                            Class<?> type = ClassUtils.getUserClass(
                                    Objects.requireNonNullElse(beans.getType(name, false), kind));
                            Class<?> about = Generics.argumentOf(beans, name, kind);
                            boolean isSprings = type != kind && type.getName().startsWith("org.springframework.");
                            return !isSprings
                                    && (about.isAssignableFrom(entity) || entity.isAssignableFrom(about))
                                    && (kind != AbstractMongoEventListener.class || hearsMore(type));
                        }))
                .distinct()
                .toList();
    }

    private static boolean hearsMore(Class<?> listener) {
        return Stream.of(listener.getMethods())
                .anyMatch(method -> UNHEARD.contains(method.getName())
                        && method.getDeclaringClass() != AbstractMongoEventListener.class);
    }
}
