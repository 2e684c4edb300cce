package dev.urva.mongo;

import static java.util.Objects.requireNonNull;

import dev.urva.error.StrictModeException;
import dev.urva.internal.cast.Caster;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.ResolvedPath;
import dev.urva.internal.validate.Validation;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.filter.MappedValue;
import dev.urva.mongo.internal.query.ModelCodecs;
import java.util.Collection;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonValue;
import org.bson.Document;
import org.bson.codecs.configuration.CodecRegistry;
import org.bson.conversions.Bson;
import org.jspecify.annotations.Nullable;

/** The clause <code>{outer: {inner: operand}}</code> on one path, whose values are encoded by that path's node, once a model renders it. */
record FieldClause(String path, boolean ofElements, String outer, String inner, Operand operand) implements Bson {
    /** Makes the operand, given the way to encode a value. */
    interface Operand {
        BsonValue of(Function<@Nullable Object, BsonValue> encode);
    }

    @Override
    public <D> BsonDocument toBsonDocument(Class<D> documentClass, CodecRegistry registry) {
        if (outer.equals(path) && registry instanceof ModelCodecs codecs && codecs.plan.summary().hasSubtypes) {
            String stored = codecs.plan.storedPath(path);
            // The value has the type of one subtype's field. Cast again by each, it would match the others too.
            if (!Nodes.castAlike(codecs.plan.resolve(stored).nodes())) {
                return Clauses.asStored(new BsonDocument(stored, condition(codecs.asStored())));
            }
        }
        return new BsonDocument(outer, condition(registry));
    }

    private BsonDocument condition(CodecRegistry registry) {
        return new BsonDocument(inner, operand.of(value -> encode(value, registry)));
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
        ResolvedPath target = codecs.plan.resolve(codecs.plan.storedPath(path));
        Node node = target.nodes().size() < 2
                ? target.node()
                : target.nodes().stream()
                        .filter(each -> holds(each, value))
                        .findFirst()
                        .orElse(target.node());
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
        // The cast gives an object its defaults, and a loaded one that lacks some would then not be found.
        boolean isMapped = node.innermost() instanceof ObjectNode
                && holds(node, value)
                && !(node instanceof ArrayNode && !(value instanceof Collection));
        BsonValue encoded =
                codecs.encode(node, isMapped && (outer.equals(path) || outer.equals("$pullAll")) ? value : cast);
        if (encoded.isRegularExpression() && node.pastArrays().valueType() != Pattern.class) {
            throw new IllegalArgumentException(
                    "Path `" + path + "` was given a pattern, but a typed field takes only literals");
        }
        return isMapped ? MappedValue.marked(encoded) : encoded;
    }

    private static boolean holds(Node node, Object value) {
        if (node instanceof ArrayNode array) {
            return value instanceof Collection<?> items
                    ? items.stream().allMatch(item -> item == null || holds(array.element(), item))
                    : holds(array.element(), value);
        }
        return node.valueType().isInstance(value);
    }
}
