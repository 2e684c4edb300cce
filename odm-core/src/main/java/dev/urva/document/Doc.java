package dev.urva.document;

import dev.urva.error.ValidationException;
import dev.urva.error.ValidationResult;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A document or subdocument of a schema. It casts what is set, and tracks what changed, also through the lists, maps and
 * subdocuments that it returns. Not thread-safe. Only Urva implements this interface.
 *
 * <p>A value that cannot be cast is not set: the path keeps what it had, and validation reports the failure until the path
 * is set again.
 */
public interface Doc extends Scope {
    /** What {@link #toMap} and {@link #toJson} add to the stored paths. */
    enum Include {
        /** The values of virtual paths. */
        VIRTUALS,
        /** What getters give, in place of the values. */
        GETTERS
    }

    /** {@return the value of {@code _id}} */
    default @Nullable Object id() {
        return get("_id");
    }

    /**
     * Tells null from absent.
     *
     * @param path a dotted path
     * @return whether the path has a value, which may be null
     */
    boolean has(String path);

    /**
     * Reads a subdocument, a nested path or a populated reference.
     *
     * @param path a dotted path
     * @return the live document, or null if it is null or absent
     */
    default @Nullable Doc getDoc(String path) {
        return get(path, Doc.class);
    }

    /**
     * Reads an array. Changes to the list are cast and tracked.
     *
     * @param <E> the elements' type
     * @param path a dotted path
     * @param elementType the elements' class; {@code Object} to add values that need casting
     * @return the live list, or an empty, unmodifiable one if it is null or absent
     * @throws ClassCastException if an element is of another type
     */
    <E> List<E> getList(String path, Class<E> elementType);

    /**
     * Reads a map. Changes to it are cast and tracked.
     *
     * @param <V> the values' type
     * @param path a dotted path
     * @param valueType the values' class; {@code Object} to put values that need casting
     * @return the live map, or an empty, unmodifiable one if it is null or absent
     * @throws ClassCastException if a value is of another type
     */
    <V> Map<String, V> getMap(String path, Class<V> valueType);

    /**
     * Casts a value and sets it, creating the objects on the way to it.
     *
     * @param path a dotted path
     * @param value the value; null is stored as null
     * @return this document
     */
    Doc set(String path, @Nullable Object value);

    /**
     * Makes a path absent. An array element becomes null, as it does on the server.
     *
     * @param path a dotted path
     * @return this document
     */
    Doc unset(String path);

    /**
     * Casts a value and appends it to an array, which need not have been loaded.
     *
     * @param path the array's dotted path
     * @param value the new element
     * @return this document
     */
    Doc push(String path, @Nullable Object value);

    /**
     * Makes the next validation fail at a path, unless the path is set first.
     *
     * @param path a dotted path
     * @param message the error's message, which may use {@code {PATH}} and {@code {VALUE}}
     * @return this document
     */
    Doc invalidate(String path, String message);

    /** {@return the outcome of the synchronous rules; no hook and no async validator runs} */
    ValidationResult validateSync();

    /**
     * Runs the validate hooks and all rules, async ones included.
     *
     * @throws ValidationException if the document is invalid
     */
    void validate();

    /** {@return whether this document has never been stored} */
    boolean isNew();

    /** {@return whether anything differs from what was loaded or last saved} */
    default boolean isModified() {
        return !modifiedPaths().isEmpty();
    }

    /**
     * Tells whether a path was changed.
     *
     * @param path a dotted path
     * @return whether it, something inside it, or something that holds it was changed
     */
    boolean isModified(String path);

    /** {@return the changed paths and their parents; for a new document, the top-level paths that have values} */
    Set<String> modifiedPaths();

    /** {@return the document that holds this subdocument; empty at the top} */
    Optional<Doc> parent();

    /**
     * Copies the values into plain maps and lists. Sensitive values are included.
     *
     * @param extras what to add to the stored paths
     * @return a deep copy, in the schema's order
     */
    Map<String, @Nullable Object> toMap(Include... extras);

    /**
     * Writes plain JSON: ids, UUIDs and decimals as text, dates in ISO 8601, binaries in Base64. The schema's JSON options apply. A {@code select(false)} path is left out, even if it was selected; sensitive values are included unless they are omitted.
     *
     * @param extras what to add to the stored paths
     * @return the JSON text
     */
    String toJson(Include... extras);
}
