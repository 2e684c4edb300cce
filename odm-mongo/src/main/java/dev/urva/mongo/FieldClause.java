package dev.urva.mongo;

import static java.util.Objects.requireNonNull;

import dev.urva.error.StrictModeException;
import dev.urva.internal.cast.Caster;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Target;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.validate.Validation;
import dev.urva.mongo.internal.query.ModelCodecs;
import java.util.Collection;
import java.util.Optional;
import java.util.function.Function;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonValue;
import org.bson.Document;
import org.bson.codecs.configuration.CodecRegistry;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/** A clause on one path whose values are encoded by that path's node, once a model renders it. */
record FieldClause(String path, boolean ofElements, Function<Function<@Nullable Object, BsonValue>, BsonDocument> shape)
        implements Bson {
    static Bson filter(String path, boolean ofElements, String operator, @Nullable Object value) {
        return new FieldClause(
                path, ofElements, encode -> new BsonDocument(path, new BsonDocument(operator, encode.apply(value))));
    }

    static Bson filterOfAll(String path, boolean ofElements, String operator, Collection<?> values) {
        return new FieldClause(
                path,
                ofElements,
                encode -> new BsonDocument(path, new BsonDocument(operator, Bsons.map(values, encode))));
    }

    static Bson update(
            String path,
            boolean ofElements,
            String operator,
            Function<Function<@Nullable Object, BsonValue>, BsonValue> operand) {
        return new FieldClause(
                path, ofElements, encode -> new BsonDocument(operator, new BsonDocument(path, operand.apply(encode))));
    }

    @Override
    public <D> BsonDocument toBsonDocument(Class<D> documentClass, CodecRegistry registry) {
        return shape.apply(value -> encode(value, registry));
    }

    private BsonValue encode(@Nullable Object given, CodecRegistry registry) {
        Object value = given instanceof Optional<?> optional ? optional.orElse(null) : given;
        if (value == null) {
            return BsonNull.VALUE;
        }
        if (!(registry instanceof ModelCodecs codecs)) {
            return requireNonNull(new Document("v", value)
                    .toBsonDocument(BsonDocument.class, registry)
                    .get("v"));
        }
        Target target = codecs.plan().resolve(path);
        Node node = target.node();
        if (node == null) {
            throw new StrictModeException(path, "is not in the schema; the field belongs to another model");
        }
        if (ofElements && node instanceof ArrayNode array) {
            node = array.element();
        }
        Object cast = Caster.cast(node, value, target.order().size());
        if (cast instanceof Miscast) {
            Validation.castErrors(path, node, cast, target.sensitive()).throwIfInvalid();
        }
        BsonValue encoded = Encoder.toBson(node, cast);
        if (encoded.isRegularExpression()) {
            throw new IllegalArgumentException(
                    "Path `" + path + "` was given a pattern, but a typed field takes only literals");
        }
        return encoded;
    }
}
