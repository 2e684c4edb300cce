package dev.urva.spring.internal.query;

import dev.urva.error.ValidationException;
import dev.urva.internal.mapping.MappedPath;
import dev.urva.internal.plan.Link;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.ScalarType;
import dev.urva.mongo.internal.spi.ModelAccess;
import dev.urva.spring.internal.bridge.SpringDataMongo;
import java.util.List;
import java.util.Optional;
import org.bson.BsonArray;
import org.bson.BsonNull;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Turns arguments into BSON values. The model casts those again, by the path that they meet. */
record Literals(ModelAccess<?> access) {
    BsonValue of(@Nullable Object given) {
        Object value = given instanceof Optional<?> optional ? optional.orElse(null) : given;
        if (value == null) {
            return BsonNull.VALUE;
        }
        if (value instanceof String text) {
            return new BsonString(text);
        }
        List<? extends @Nullable Object> elements = MappedPath.elementsOf(value);
        if (elements != null) {
            return Bsons.map(elements, this::of);
        }
        // The codecs leave the driver's own types alone, though a converter may take those too.
        ScalarType form =
                ScalarType.of(value.getClass()) instanceof Basic || SpringDataMongo.isGeometry(value.getClass())
                        ? access.root().dialectFormOf(value.getClass())
                        : null;
        return form != null ? form.toBson(value) : access.render(value);
    }

    /** A class may be embedded at one path, and referred to at another. */
    BsonValue at(EntityPath path, @Nullable Object value) {
        List<? extends @Nullable Object> elements = MappedPath.elementsOf(value);
        if (elements != null) {
            return Bsons.map(elements, each -> at(path, each));
        }
        return value != null && path.single().scalar() instanceof Link link
                ? access.cast(path.stored(), link, value)
                : of(value);
    }

    /** Gives an id in a pipeline's {@code $match} its stored form, since the model casts only the first stage. */
    BsonValue asIdAt(String path, BsonValue value) {
        if (value instanceof BsonArray many) {
            return Bsons.map(many, each -> asIdAt(path, each));
        }
        if (path.isEmpty() || !(value.isString() || value.isObjectId())) {
            return value;
        }
        MappedPath field = access.root().at(path);
        MappedPath single = field == null ? MappedPath.ANY : field.single();
        ScalarType type = single.scalar();
        if (type == null || !(type instanceof Link || single.isId() || type.stored() == Basic.OBJECT_ID)) {
            return value;
        }
        try {
            return access.cast(path, type, value);
        } catch (ValidationException notAnId) {
            // An earlier stage may have put something else at this path.
            return value;
        }
    }

    /** For an argument that the JSON wraps in a type, as in {@code ObjectId(?0)}. */
    BsonValue as(Basic type, String key, BsonValue value) {
        return access.cast(key, type, value);
    }
}
