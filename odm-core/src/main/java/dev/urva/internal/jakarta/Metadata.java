package dev.urva.internal.jakarta;

import jakarta.validation.Valid;
import jakarta.validation.groups.ConvertGroup;
import jakarta.validation.metadata.CascadableDescriptor;
import jakarta.validation.metadata.ConstraintDescriptor;
import jakarta.validation.metadata.ContainerDescriptor;
import jakarta.validation.metadata.ContainerElementTypeDescriptor;
import jakarta.validation.metadata.ElementDescriptor;
import java.lang.annotation.Annotation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the provider sees on one property, or on a class itself.
 *
 * @param cascades {@code @Valid} and {@code @ConvertGroup}, even if they are declared in XML
 */
public record Metadata(Map<Site, ConstraintDescriptor<?>> constraints, Set<Site> cascades) {
    /**
     * An annotation in a type.
     *
     * @param position the indexes of the type arguments that lead to it
     */
    public record Site(List<Integer> position, Annotation annotation) {
        /** Whether it says the same as another, even if one of them was made from a descriptor. */
        public boolean matches(Site other) {
            return position.equals(other.position)
                    && annotation.annotationType() == other.annotation.annotationType()
                    && Attributes.of(annotation).hasValuesOf(Attributes.of(other.annotation));
        }
    }

    /** Null stands for what the provider does not see. */
    public static Metadata of(@Nullable ElementDescriptor element) {
        Metadata metadata = new Metadata(new HashMap<>(), new HashSet<>());
        if (element != null) {
            metadata.add(element, List.of());
        }
        return metadata;
    }

    public boolean has(Site site) {
        return constraints.containsKey(site) || cascades.stream().anyMatch(site::matches);
    }

    private void add(ElementDescriptor element, List<Integer> position) {
        element.getConstraintDescriptors()
                .forEach(constraint -> constraints.put(new Site(position, constraint.getAnnotation()), constraint));
        if (element instanceof CascadableDescriptor cascadable && cascadable.isCascaded()) {
            cascades.add(new Site(position, new Attributes(Valid.class, Map.of()).toAnnotation()));
            cascadable.getGroupConversions().stream()
                    .map(each -> new Attributes(ConvertGroup.class, Map.of("from", each.getFrom(), "to", each.getTo())))
                    .forEach(conversion -> cascades.add(new Site(position, conversion.toAnnotation())));
        }
        if (element instanceof ContainerDescriptor container) {
            for (ContainerElementTypeDescriptor inner : container.getConstrainedContainerElementTypes()) {
                List<Integer> below = new ArrayList<>(position);
                below.add(Objects.requireNonNullElse(inner.getTypeArgumentIndex(), 0));
                add(inner, below);
            }
        }
    }

    /** Returns an element and the container elements in it. */
    public static Stream<ElementDescriptor> withElements(ElementDescriptor element) {
        return Stream.concat(
                Stream.of(element),
                element instanceof ContainerDescriptor container
                        ? container.getConstrainedContainerElementTypes().stream()
                                .flatMap(Metadata::withElements)
                        : Stream.empty());
    }

    /** Returns the annotation of a constraint, and those of all that it is composed of. */
    public static Stream<Annotation> withParts(ConstraintDescriptor<?> constraint) {
        return Stream.concat(
                Stream.<Annotation>of(constraint.getAnnotation()),
                constraint.getComposingConstraints().stream().flatMap(Metadata::withParts));
    }
}
