package dev.urva.spring.internal.bridge;

import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.event.ApplicationListenerMethodAdapter;
import org.springframework.context.support.AbstractApplicationContext;
import org.springframework.core.ResolvableType;
import org.springframework.data.mapping.callback.EntityCallback;
import org.springframework.data.mapping.callback.EntityCallbacks;
import org.springframework.data.mongodb.core.mapping.event.AbstractMongoEventListener;
import org.springframework.data.mongodb.core.mapping.event.AfterConvertCallback;
import org.springframework.data.mongodb.core.mapping.event.AfterSaveCallback;
import org.springframework.data.mongodb.core.mapping.event.AuditingEntityCallback;
import org.springframework.data.mongodb.core.mapping.event.BeforeConvertCallback;
import org.springframework.data.mongodb.core.mapping.event.BeforeConvertEvent;
import org.springframework.data.mongodb.core.mapping.event.BeforeSaveCallback;
import org.springframework.data.mongodb.core.mapping.event.MongoMappingEvent;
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

    /** Returns the names of the application's beans and methods that expect to hear more of an entity. */
    public static List<String> notRunFor(ConfigurableApplicationContext context, Class<?> entity) {
        ConfigurableListableBeanFactory beans = context.getBeanFactory();
        Stream<String> callbacks = NOT_RUN.stream()
                .flatMap(kind -> Stream.of(beans.getBeanNamesForType(kind, true, false))
                        .filter(name -> {
                            Class<?> type = ClassUtils.getUserClass(
                                    Objects.requireNonNullElse(beans.getType(name, false), kind));
                            boolean isSprings = type != kind && type.getName().startsWith("org.springframework.");
                            return !isSprings
                                    && areRelated(Generics.argumentOf(beans, name, kind), entity)
                                    && (kind != AbstractMongoEventListener.class || hearsMore(type));
                        }));
        Stream<String> listeners = Stream.of(beans.getBeanNamesForType(ApplicationListener.class, true, false))
                .filter(name -> !beans.isTypeMatch(name, AbstractMongoEventListener.class)
                        && isUnpublished(Generics.typeArgumentOf(beans, name, ApplicationListener.class), entity));
        return Stream.of(callbacks, listeners, listeningMethods(context, entity))
                .flatMap(Function.identity())
                .distinct()
                .toList();
    }

    private static Stream<String> listeningMethods(ApplicationContext context, Class<?> entity) {
        return !(context instanceof AbstractApplicationContext known)
                ? Stream.empty()
                : known.getApplicationListeners().stream()
                        .flatMap(listener -> listener instanceof ApplicationListenerMethodAdapter adapter
                                ? Stream.of(adapter.getTargetMethod())
                                : Stream.empty())
                        .filter(method -> method.getParameterCount() == 1
                                && isUnpublished(ResolvableType.forMethodParameter(method, 0), entity))
                        .map(method -> method.getDeclaringClass().getSimpleName() + "." + method.getName());
    }

    private static boolean isUnpublished(ResolvableType event, Class<?> entity) {
        Class<?> type = event.toClass();

        return MongoMappingEvent.class.isAssignableFrom(type)
                && type != BeforeConvertEvent.class
                && areRelated(event.getGeneric(0).toClass(), entity);
    }

    private static boolean areRelated(Class<?> about, Class<?> entity) {
        return about.isAssignableFrom(entity) || entity.isAssignableFrom(about);
    }

    private static boolean hearsMore(Class<?> listener) {
        return Stream.of(listener.getMethods())
                .anyMatch(method -> UNHEARD.contains(method.getName())
                        && method.getDeclaringClass() != AbstractMongoEventListener.class);
    }
}
