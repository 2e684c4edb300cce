package dev.urva.hook;

import dev.urva.document.Scope;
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
