package dev.urva.internal.mapping;

import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Declaration;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.ScalarType;
import java.lang.annotation.Annotation;
import java.lang.reflect.Executable;
import java.util.List;
import java.util.Locale;
import org.bson.codecs.pojo.annotations.BsonCreator;
import org.jspecify.annotations.Nullable;

/** Says how classes are read where their annotations and stored form are another mapper's. The defaults are Urva's own. */
public interface Dialect {
    Dialect OWN = new Dialect() {};

    /** Whether it acts on an annotation, or refuses it. */
    default boolean covers(Annotation annotation) {
        return false;
    }

    /** Gives a class's fields their stored names and order. They come as Urva's annotations describe them, superclasses first. */
    default List<Property> arrange(Class<?> owner, List<Property> fields, boolean isRoot) {
        return !isRoot || fields.stream().anyMatch(field -> field.storedName().equals(Plan.ID))
                ? fields
                : fields.stream()
                        .map(field -> field.isPlainId() ? field.storedAs(Plan.ID) : field)
                        .toList();
    }

    default boolean isCreator(Executable executable) {
        return executable.isAnnotationPresent(BsonCreator.class);
    }

    /** Returns the direct subtypes of a type that lists none. */
    default List<Class<?>> subtypesOf(Class<?> type) {
        return List.of();
    }

    /** Returns the stored form of a class wherever it occurs, or null for Urva's. */
    default @Nullable ScalarType formOf(Class<?> type) {
        return null;
    }

    /** Returns the stored form of one field's single values, or null for that of their class. */
    default @Nullable ScalarType formOf(Property field, boolean isRoot) {
        return null;
    }

    /** Returns the node of the values of type {@code Object}, inside a {@code Document} or anywhere else. */
    default MixedNode looseValues(boolean inDocument) {
        return MixedNode.PLAIN;
    }

    /** Returns the application's text for a key in a constraint's message, or null to look in the bundles. */
    default @Nullable String message(String key, Locale locale) {
        return null;
    }

    /** Adds to what Urva's annotations have declared for a field. */
    default void declare(Property field, boolean isRoot, Declaration declared, Blueprint owner) {}

    /** The key that names an object's subtype. */
    default String subtypeKey() {
        return "__t";
    }

    default String nameOf(Class<?> subtype) {
        return subtype.getSimpleName();
    }

    /** Whether an object whose class is the declared one is stored with that name too. */
    default boolean namesDeclaredClass(boolean isRoot, boolean hasSubtypes) {
        return hasSubtypes;
    }

    /** Adds to what has been declared for a class. */
    default void settle(Class<?> type, boolean isRoot, Blueprint spec) {}

    /** Adds what takes the whole plan to work out. */
    default void finish(Plan root) {}
}
