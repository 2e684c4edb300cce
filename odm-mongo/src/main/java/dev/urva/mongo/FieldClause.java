package dev.urva.mongo;

import static java.util.Objects.requireNonNull;

import dev.urva.error.StrictModeException;
import dev.urva.internal.engine.ArrayNode;
import dev.urva.internal.engine.Miscast;
import dev.urva.internal.engine.Node;
import dev.urva.internal.engine.Target;
import dev.urva.internal.engine.Validation;
import dev.urva.mongo.internal.ModelCodecs;
import java.util.Collection;
import java.util.Optional;
import java.util.function.Function;
import org.bson.BsonArray;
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
                path, ofElements, encode -> new BsonDocument(path, new BsonDocument(operator, all(values, encode))));
    }

    static Bson update(
            String path,
            boolean ofElements,
            String operator,
            Function<Function<@Nullable Object, BsonValue>, BsonValue> operand) {
        return new FieldClause(
                path, ofElements, encode -> new BsonDocument(operator, new BsonDocument(path, operand.apply(encode))));
    }

    static BsonArray all(Collection<?> values, Function<@Nullable Object, BsonValue> encode) {
        return new BsonArray(values.stream().map(encode).toList());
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
        Object cast = node.cast(value, target.order().size());
        if (cast instanceof Miscast) {
            Validation.castErrors(path, node, cast, target.sensitive()).throwIfInvalid();
        }
        BsonValue encoded = node.toBson(cast);
        if (encoded.isRegularExpression()) {
            throw new IllegalArgumentException(
                    "Path `" + path + "` was given a pattern, but a typed field takes only literals");
        }
        return encoded;
    }
}
