package dev.urva.spring.internal.boot;

import dev.urva.document.Doc;
import dev.urva.internal.mapping.MappedPath;
import dev.urva.mongo.Odm;
import dev.urva.mongo.internal.spi.ModelAccess;
import dev.urva.schema.ClassSchema;
import dev.urva.spring.OdmCustomizer;
import dev.urva.spring.SchemaCustomizer;
import dev.urva.spring.internal.bridge.Generics;
import dev.urva.spring.internal.error.SetupException;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.annotation.AnnotationAwareOrderComparator;
import org.springframework.core.env.Environment;

/** Applies an application's customizer beans, and notices those that have had no effect. Thread-safe. */
public final class Customizers {
    /** The properties that only the auto-configured ODM reads. */
    private static final List<String> OF_THE_ODM =
            List.of("checking", "conventions", "time-zone", "type-key", "build-indexes");

    private final ConfigurableListableBeanFactory beans;
    private final Environment environment;
    private final Set<Class<?>> extended = ConcurrentHashMap.newKeySet();
    private volatile boolean hasMadeTheOdm;

    public Customizers(ConfigurableListableBeanFactory beans, Environment environment) {
        this.beans = beans;
        this.environment = environment;
    }

    private List<String> namesOf(Class<?> kind) {
        return List.of(beans.getBeanNamesForType(kind, true, false));
    }

    private Class<?> classOf(String customizer) {
        return Generics.argumentOf(beans, customizer, SchemaCustomizer.class);
    }

    void finish(Odm.Builder odm) {
        hasMadeTheOdm = true;
        beans.getBeanProvider(OdmCustomizer.class).orderedStream().forEach(customizer -> customizer.customize(odm));
    }

    /** Only the customizers of this class are made, as the others may depend on its repository. */
    @SuppressWarnings("unchecked") // Each is for this class or a supertype.
    <T> void extend(ClassSchema.Builder<T> schema) {
        extended.add(schema.type());
        namesOf(SchemaCustomizer.class).stream()
                .filter(name -> classOf(name).isAssignableFrom(schema.type()))
                .map(name -> (SchemaCustomizer<T>) beans.getBean(name))
                .sorted(AnnotationAwareOrderComparator.INSTANCE)
                .forEach(customizer -> customizer.customize(schema));
    }

    void requireAllApplied(Collection<ModelAccess<?>> models) {
        List<String> unread = hasMadeTheOdm
                ? List.of()
                : Stream.of(
                                namesOf(OdmCustomizer.class).stream(),
                                namesOf(SchemaCustomizer.class).stream(),
                                OF_THE_ODM.stream()
                                        .map(name -> "urva." + name)
                                        .filter(name -> Binder.get(environment)
                                                .bind(name, String.class)
                                                .isBound()))
                        .flatMap(Function.identity())
                        .toList();
        if (!unread.isEmpty()) {
            throw new SetupException(
                    unread
                            + " would have no effect, as the application has an Odm bean of its own; set that up in code, or replace it by an OdmCustomizer");
        }
        for (String name : namesOf(SchemaCustomizer.class)) {
            Class<?> about = classOf(name);
            for (ModelAccess<?> access : models) {
                String fault = faultOf(about, access);
                if (fault != null) {
                    throw new SetupException("The SchemaCustomizer `" + name + "` would not apply to the model of "
                            + access.model().name() + ": " + fault);
                }
            }
        }
    }

    private @Nullable String faultOf(Class<?> about, ModelAccess<?> access) {
        if (access.type() == Doc.class) {
            return null;
        }
        if (about.isAssignableFrom(access.type())) {
            return extended.contains(access.type()) ? null : "start its schema from odm.schema(..)";
        }
        // A class that has a model of its own may well be embedded elsewhere without its hooks.
        Stream<MappedPath> holders = extended.stream().anyMatch(about::isAssignableFrom)
                ? Stream.of(access.base())
                : access.base().reachable();
        return holders.flatMap(MappedPath::classes).anyMatch(each -> about.isAssignableFrom(each.valueType()))
                ? "that also stores " + about.getSimpleName() + ", so customize "
                        + access.model().name() + " itself"
                : null;
    }
}
