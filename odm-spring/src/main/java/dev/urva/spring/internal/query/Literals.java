package dev.urva.spring.internal.query;

import dev.urva.internal.cast.Caster;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Declaration;
import dev.urva.internal.plan.Link;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.JavaScalars;
import dev.urva.internal.scalar.ScalarType;
import dev.urva.mongo.internal.query.CastReport;
import dev.urva.mongo.internal.spi.ModelAccess;
import dev.urva.spring.internal.bridge.SpringDataMongo;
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
        if (ArrayNode.isSequence(value)) {
            return Bsons.map(ArrayNode.elements(value), this::of);
        }
        // The codecs leave the driver's own types alone, though a converter may take those too.
        ScalarType form =
                JavaScalars.of(value.getClass()) instanceof Basic || SpringDataMongo.isGeometry(value.getClass())
                        ? access.store.plan.spec.foreignForms.apply(value.getClass())
                        : null;
        return form != null ? form.toBson(value) : access.render(value);
    }

    /** A class may be embedded at one path, and referred to at another. */
    BsonValue at(EntityPath path, @Nullable Object value) {
        if (value != null && ArrayNode.isSequence(value)) {
            return Bsons.map(ArrayNode.elements(value), each -> at(path, each));
        }
        if (value == null || Link.in(path.single()) == null || !(path.single() instanceof ScalarNode)) {
            return of(value);
        }
        return castOrThrow(path.stored(), path.single(), value);
    }

    /** Gives an id the form that a path stores it in. The model does that too, but only where it knows what the documents are. */
    BsonValue asIdAt(String path, BsonValue value) {
        if (value instanceof BsonArray many) {
            return Bsons.map(many, each -> asIdAt(path, each));
        }
        if (path.isEmpty() || !(value.isString() || value.isObjectId())) {
            return value;
        }
        Node node =
                access.store.plan.resolve(access.store.plan.storedPath(path)).node();
        if (node == null
                || !(node.pastArrays() instanceof ScalarNode single)
                || !(Link.in(single) != null
                        || single.declared.isId
                        || single.type().stored() == Basic.OBJECT_ID)) {
            return value;
        }
        Object cast = Caster.cast(single, value, 1);
        return cast instanceof Miscast ? value : Encoder.toBson(single, cast);
    }

    /** For an argument that the JSON wraps in a type, as in {@code ObjectId(?0)}. */
    BsonValue as(Basic type, String key, BsonValue value) {
        return castOrThrow(key, new ScalarNode(new Declaration(), type), value);
    }

    private BsonValue castOrThrow(String path, Node node, Object value) {
        CastReport report = new CastReport(access.store.plan);
        BsonValue stored = report.stored(path, node, false, value);
        report.throwIfFailed();
        return stored;
    }

    /** Returns a pattern that matches just this text, in Java and on the server. */
    static String quoted(String text) {
        StringBuilder pattern = new StringBuilder();
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c == 0) {
                pattern.append("\\x00");
            } else {
                pattern.append(c < 0x80 && !Character.isLetterOrDigit(c) ? "\\" : "")
                        .append(c);
            }
        }
        return pattern.toString();
    }
}
