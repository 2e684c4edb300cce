package dev.urva.hook;

import dev.urva.document.Scope;
import java.util.List;
import java.util.Map;
import org.bson.BsonDocument;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/**
 * A query, update or delete on its way to the server. Pre hooks run before casting and validation, so what they add is
 * checked too. Only Urva implements this interface.
 */
public interface Query extends Scope {
    /** {@return the filter itself, which a pre hook may change} */
    BsonDocument filter();

    /** {@return the update operators themselves, which a pre hook may change; empty where the operation has none} */
    BsonDocument update();

    /** {@return the order itself, which a pre hook may change; empty where there is none} */
    BsonDocument sort();

    /** {@return the projection itself, which a pre hook may change; empty where there is none} */
    BsonDocument projection();

    /** {@return the stages of an aggregation or a pipeline update, which a pre hook may change; otherwise empty and unmodifiable} */
    List<BsonDocument> pipeline();

    /** {@return the new document of a replace, as the caller gave it; otherwise null} */
    @Nullable
    Object replacement();

    /**
     * Puts another document in place of {@link #replacement()}.
     *
     * @param value a value of the model
     * @return this query
     * @throws IllegalStateException if the operation is no replace
     */
    Query replaceWith(Object value);

    /**
     * {@return the options that are set, by the names of their methods} They are {@code skip}, {@code limit},
     * {@code upsert}, {@code returnUpdated}, {@code select}, {@code populate}, {@code arrayFilters}, {@code collation}, {@code hint},
     * {@code timeLimit}, {@code readPreference}, {@code writeConcern}, {@code allowDiskUse}, {@code groups},
     * {@code withoutTimestamps}, {@code runValidators} and {@code enforceSchema}; and {@code populating} in a find that loads targets.
     */
    Map<String, Object> options();

    /**
     * Adds options, as if the caller had given them last, except that a level of checking is never lowered. One that would change the outcome, and that the operation cannot obey,
     * makes it fail.
     *
     * @param options those of a model's operations
     * @return this query
     */
    Query with(QueryOption... options);

    /**
     * Reads a value that the caller passed along.
     *
     * @param name as in the option {@code passing}
     * @return the value, or null if there is none
     */
    @Nullable
    Object passed(String name);

    /**
     * Narrows the filter.
     *
     * @param condition what documents must match as well
     * @return this query
     */
    Query where(Bson condition);

    /**
     * Makes the update, pipeline or replacement set a path. {@link #get(String)} reads such values.
     *
     * @param path a dotted path
     * @param value the value, which is always a literal
     * @return this query
     * @throws IllegalStateException if the operation is a read or a delete
     */
    Query set(String path, @Nullable Object value);

    /** {@return in a post hook, what the operation returns; before that, null} A stream is the hook's own: the caller still gets all of it. */
    @Nullable
    Object result();
}
