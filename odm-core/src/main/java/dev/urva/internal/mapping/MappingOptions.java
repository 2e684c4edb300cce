package dev.urva.internal.mapping;

import dev.urva.internal.hook.Hooks;
import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.scalar.ScalarType;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * What the user has said about one model's class, besides its annotations.
 *
 * @param scalars the converters and codecs
 * @param settings applies the options and hooks of the model's own class
 * @param hooksInside the hooks on embedded classes
 * @param fieldForms what the dialect has chosen for each field, which the plans of all validation groups share
 */
public record MappingOptions(
        Class<?> type,
        Map<Class<?>, ScalarType> scalars,
        Hierarchies hierarchies,
        boolean strictCasting,
        Consumer<Blueprint.Builder> settings,
        List<Map.Entry<Class<?>, Hooks>> hooksInside,
        Map<Property, Optional<ScalarType>> fieldForms) {
    Dialect dialect() {
        return hierarchies.dialect();
    }
}
