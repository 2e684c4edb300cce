package dev.urva.internal.mapping;

import dev.urva.internal.plan.Blueprint;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.ScalarType;
import java.lang.annotation.Annotation;
import java.lang.reflect.Executable;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.bson.BsonDocument;
import org.bson.codecs.pojo.annotations.BsonCreator;
import org.jspecify.annotations.Nullable;

/**
 * Says how classes are read where their annotations and stored form are another mapper's. The defaults are Urva's own. "Root" is a
 * model's own class, as opposed to an embedded one.
 */
public interface Dialect {
    Dialect OWN = new Dialect() {};

    /** The stored names of the fields that each write stamps, and how. {@link Blueprint} describes the components. */
    record Auditing(
            @Nullable String createdAt,
            @Nullable String updatedAt,
            @Nullable String createdBy,
            @Nullable String updatedBy,
            Supplier<@Nullable Object> author,
            boolean creationMayChange,
            boolean stampsChangeOnInsert) {}

    /**
     * An index, whose keys may be Java names. It takes over the options of one that Urva's annotations or the schema declare on the same keys.
     *
     * @param field the field that it is declared on, if Urva's annotations there mean the same index
     */
    record Index(
            BsonDocument keys,
            BsonDocument options,
            @Nullable BsonDocument partialFilter,
            @Nullable MappedPath field) {}

    /** Whether it acts on an annotation, or refuses it. */
    default boolean covers(Annotation annotation) {
        return false;
    }

    /** Gives a class's fields their stored names and order. They come as Urva's annotations describe them, superclasses first. */
    default List<Property> arrange(Class<?> owner, List<Property> fields, boolean isRoot) {
        return !isRoot || fields.stream().anyMatch(field -> field.storedName().equals(Plan.ID))
                ? fields
                : fields.stream()
                        .map(field ->
                                field.isPlainId() ? new Property(field.field(), field.type(), Plan.ID, true) : field)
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
    default @Nullable ScalarType formOf(Property field) {
        return null;
    }

    /** Whether a field of type {@code Object} holds dates and the objects inside a {@code Document} in the driver's types. */
    default boolean loadsDriverTypes() {
        return false;
    }

    /** Returns the application's text for a key in a constraint's message, or null to look in the bundles. */
    default @Nullable String message(String key, Locale locale) {
        return null;
    }

    /** Whether a null is stored as such, and not left out. */
    default boolean storesNull(Property field, boolean hasInitializer) {
        return hasInitializer;
    }

    /** Whether a collection that the stored document lacks loads as an empty one. */
    default boolean loadsAsEmpty(Property field) {
        return false;
    }

    /** Whether a field holds a time that a write stamps, so that a primitive one may start as zero. */
    default boolean isTimestamp(Property field) {
        return false;
    }

    /** Returns what makes ids of a type for which Urva makes none; null if nothing does. */
    default @Nullable Supplier<Object> idGenerator(Class<?> type) {
        return null;
    }

    /** Returns how the root's fields are stamped; null if Urva's annotations alone say so. */
    default @Nullable Auditing auditingOf(List<Property> fields) {
        return null;
    }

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

    /** Throws if a class asks for something that Urva cannot do. */
    default void requireSupported(Class<?> type) {}

    /** Returns the root's collection, unless its schema names one; null for Urva's usual name. */
    default @Nullable String collectionOf(Class<?> type) {
        return null;
    }

    default List<String> shardKeyOf(Class<?> type) {
        return List.of();
    }

    default List<Index> indexesOf(MappedPath root) {
        return List.of();
    }

    /** Returns a hook that runs before the root's own validate hooks; null for none. */
    default @Nullable UnaryOperator<Object> beforeValidation(MappedPath root) {
        return null;
    }
}
