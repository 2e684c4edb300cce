package dev.urva.mongo.internal.filter;

import dev.urva.internal.scalar.Bsons;
import org.bson.BsonDocument;
import org.bson.BsonValue;

/** A {@code Doc} or mapped object in a clause. Its names are not checked: none can be misspelt, and a loaded one may have fields that the schema lacks. */
public final class MappedValue extends BsonDocument {
    private static final long serialVersionUID = 1L;

    /** Returns a deep copy of a clause that can be changed, in which these values stay what they are. */
    public static BsonDocument copyOf(BsonDocument clause) {
        BsonDocument copy = clause instanceof MappedValue ? new MappedValue() : new BsonDocument();
        clause.forEach((key, value) -> copy.put(key, copy(value)));
        return copy;
    }

    /** Returns an encoded object, or an array of them, with this mark. */
    public static BsonValue marked(BsonValue value) {
        if (!(value instanceof BsonDocument fields)) {
            return Bsons.mapElements(value, MappedValue::marked);
        }
        MappedValue mapped = new MappedValue();
        mapped.putAll(fields);
        return mapped;
    }

    private static BsonValue copy(BsonValue value) {
        return value instanceof BsonDocument fields ? copyOf(fields) : Bsons.mapElements(value, MappedValue::copy);
    }
}
