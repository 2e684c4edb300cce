package dev.urva.mongo.internal.query;

import com.mongodb.DBRef;
import com.mongodb.MongoClientSettings;
import com.mongodb.client.model.geojson.Geometry;
import dev.urva.internal.codec.Decoder;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.codec.Reading;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.CastException;
import dev.urva.internal.scalar.CustomScalar;
import dev.urva.internal.scalar.ScalarProvider;
import dev.urva.internal.scalar.ScalarType;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonString;
import org.bson.codecs.Codec;
import org.jspecify.annotations.Nullable;

/** The stored forms of {@link DBRef} and of the driver's GeoJSON types. */
public final class DriverScalars implements ScalarProvider {
    private static final Map<Class<?>, ScalarType> GEOMETRIES = new ConcurrentHashMap<>();
    private static final ScalarType REFERENCE = new CustomScalar(
            "DBRef", DBRef.class, null, true, DriverScalars::toReference, value -> toBson((DBRef) value));

    /** For the service loader. */
    public DriverScalars() {}

    @Override
    public @Nullable ScalarType of(Class<?> type) {
        if (type == DBRef.class) {
            return REFERENCE;
        }
        return Geometry.class.isAssignableFrom(type) ? GEOMETRIES.computeIfAbsent(type, DriverScalars::geometry) : null;
    }

    public static boolean isGeometry(Node node) {
        return node instanceof ScalarNode scalar && scalar.type().equals(GEOMETRIES.get(node.valueType()));
    }

    private static <G> ScalarType geometry(Class<G> type) {
        Codec<G> codec = MongoClientSettings.getDefaultCodecRegistry().get(type);
        return new CustomScalar(
                type.getSimpleName(),
                type,
                null,
                false,
                value -> type.isInstance(value) ? value : Bsons.decode(codec, fieldsOf(value, "GeoJSON")),
                value -> Bsons.encode(codec, type.cast(value)));
    }

    private static BsonDocument fieldsOf(Object value, String wanted) {
        if (!(value instanceof Map)) {
            throw CastException.wrongType(value, wanted);
        }
        return value instanceof BsonDocument fields
                ? fields
                : Encoder.toBson(MixedNode.PLAIN, value).asDocument();
    }

    private static DBRef toReference(Object value) {
        BsonDocument fields = value instanceof DBRef given ? toBson(given) : fieldsOf(value, "a DBRef");
        Object id = Decoder.read(MixedNode.PLAIN, fields.get("$id", BsonNull.VALUE), Reading.LOAD);
        if (id == null || !fields.isString("$ref") || fields.size() != (fields.isString("$db") ? 3 : 2)) {
            throw new CastException("a DBRef has $ref, $id, perhaps $db, and nothing else");
        }
        return new DBRef(
                fields.isString("$db") ? fields.getString("$db").getValue() : null,
                fields.getString("$ref").getValue(),
                id);
    }

    private static BsonDocument toBson(DBRef reference) {
        BsonDocument fields = new BsonDocument("$ref", new BsonString(reference.getCollectionName()))
                .append("$id", Encoder.toBson(MixedNode.PLAIN, reference.getId()));
        return reference.getDatabaseName() == null
                ? fields
                : fields.append("$db", new BsonString(reference.getDatabaseName()));
    }
}
