package dev.urva.mongo.internal.query;

import static java.util.Objects.requireNonNull;

import dev.urva.error.LimitExceededException;
import dev.urva.error.StrictModeException;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.text.Regexes;
import dev.urva.mongo.internal.filter.Clauses;
import java.nio.charset.StandardCharsets;
import java.util.function.Function;
import org.bson.BsonDocument;
import org.bson.BsonRegularExpression;
import org.bson.codecs.configuration.CodecRegistry;
import org.bson.conversions.Bson;

/** The filters of typed fields whose form depends on the model that renders them. */
public final class FieldFilters {
    /** The server compiles a pattern to at most 64 KB, with two bytes for each of the text. */
    private static final int MAX_TEXT_BYTES = 8000;

    private record Rendered(Function<CodecRegistry, BsonDocument> render) implements Bson {
        @Override
        public <D> BsonDocument toBsonDocument(Class<D> documentClass, CodecRegistry registry) {
            return render.apply(registry);
        }
    }

    private FieldFilters() {}

    /** Returns the filter for a literal text after the start of a pattern. */
    public static Bson text(String path, String start, String text) {
        if (text.length() > MAX_TEXT_BYTES || text.getBytes(StandardCharsets.UTF_8).length > MAX_TEXT_BYTES) {
            throw new LimitExceededException(
                    "The text to look for in path `" + path + "` is past the limit of " + MAX_TEXT_BYTES + " bytes",
                    null);
        }
        return new Rendered(registry -> {
            if (registry instanceof ModelCodecs codecs
                    && !codecs.plan.resolve(codecs.plan.storedPath(path)).nodes().stream()
                            .allMatch(node -> (node instanceof ScalarNode || node instanceof ArrayNode)
                                    && node.pastArrays() instanceof ScalarNode scalar
                                    && scalar.type() == Basic.STRING)) {
                throw new StrictModeException(
                        path, "is not stored as the text that it holds, so no text can be looked for in it");
            }
            return new BsonDocument(path, new BsonRegularExpression(start + Regexes.literal(text)));
        });
    }

    /** Returns the filter for two bounds on a path. On their own, each could be met by another element of an array. */
    public static Bson range(String path, Bson lower, Bson upper) {
        return new Rendered(registry -> {
            BsonDocument from = lower.toBsonDocument(BsonDocument.class, registry);
            BsonDocument to = upper.toBsonDocument(BsonDocument.class, registry);
            if (!(registry instanceof ModelCodecs codecs) || !from.isDocument(path)) {
                return Bsons.call("$and", from, to);
            }
            BsonDocument bounds = from.getDocument(path);
            bounds.putAll(to.getDocument(path));
            String array = lastArrayOn(codecs.plan, path);
            if (array.isEmpty()) {
                return from;
            }
            BsonDocument element =
                    array.equals(path) ? bounds : new BsonDocument(path.substring(array.length() + 1), bounds);
            return new BsonDocument(array, new BsonDocument("$elemMatch", element));
        });
    }

    /** Returns the filter for conditions on one element of an array, whose paths may begin with the array's. */
    public static Bson element(String array, Bson conditions) {
        return new Rendered(registry -> {
            BsonDocument given = conditions.toBsonDocument(BsonDocument.class, registry);
            // An element may have a field with the name of its array.
            boolean isOwnField = registry instanceof ModelCodecs codecs
                    && codecs.plan
                                    .resolve(codecs.plan.storedPath(array + "." + array))
                                    .node()
                            != null;
            BsonDocument inner = isOwnField
                    ? given
                    : Clauses.mapPaths(
                            given, path -> path.startsWith(array + ".") ? path.substring(array.length() + 1) : path);
            if (!isOwnField && !inner.isEmpty() && Clauses.of(inner).allMatch(clause -> clause.containsKey(array))) {
                BsonDocument operators = new BsonDocument();
                Clauses.of(inner)
                        .map(clause -> requireNonNull(clause.get(array)))
                        .map(each -> each instanceof BsonDocument range ? range.get("$elemMatch", range) : each)
                        .flatMap(condition -> Clauses.split(condition).stream())
                        .forEach(operator ->
                                operator.forEach((name, operand) -> operators.merge(name, operand, (a, b) -> {
                                    throw new IllegalArgumentException(
                                            "An element of `" + array + "` can be given " + name + " only once");
                                })));
                inner = operators;
            }
            return inner.isEmpty() ? inner : new BsonDocument(array, new BsonDocument("$elemMatch", inner));
        });
    }

    private static String lastArrayOn(Plan plan, String path) {
        String next = "";
        for (String each = path; !each.isEmpty(); each = Paths.holderOf(each)) {
            if (plan.resolve(plan.storedPath(each)).node() instanceof ArrayNode && Paths.index(next) < 0) {
                return each;
            }
            next = each.substring(each.lastIndexOf('.') + 1);
        }
        return "";
    }
}
