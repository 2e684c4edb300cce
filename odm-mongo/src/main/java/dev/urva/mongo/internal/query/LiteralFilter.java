package dev.urva.mongo.internal.query;

import dev.urva.error.StrictModeException;
import dev.urva.internal.cast.Caster;
import dev.urva.internal.codec.Encoder;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Declaration;
import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ResolvedPath;
import dev.urva.internal.plan.ScalarNode;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Builds a filter from untrusted input: every key is a declared path, and every value is a literal. */
public final class LiteralFilter {
    private LiteralFilter() {}

    public static BsonDocument of(Plan plan, Map<String, ?> input) {
        CastReport report = new CastReport(plan);
        BsonDocument filter = new BsonDocument();
        input.forEach((key, given) -> {
            if (!Stream.of(key.split("\\.", Limits.DEPTH + 1)).allMatch(Paths::isSafeKey)) {
                throw CastReport.unknownPath(key);
            }
            String path = plan.storedPath(key);
            ResolvedPath target = plan.resolve(path);
            Node node = target.node();
            // Otherwise a request could probe a hidden value, such as a token, guess by guess.
            if (node == null || target.holdsHidden()) {
                throw CastReport.unknownPath(key);
            }
            Node agreed = Nodes.castAlike(target.nodes()) ? node : MixedNode.PLAIN;
            BsonValue value = literal(path, agreed, target.sensitive(), given, report);
            if (filter.put(path, new BsonDocument("$eq", value)) != null) {
                throw new StrictModeException(key, "is named twice");
            }
        });
        report.throwIfFailed();
        return filter;
    }

    private static BsonValue literal(
            String path, Node node, boolean sensitive, @Nullable Object given, CastReport report) {
        if (given == null) {
            return BsonNull.VALUE;
        }
        if (node instanceof ArrayNode array && !(given instanceof Collection)) {
            return literal(path, array.element(), sensitive, given, report);
        }
        // Only the stored form is chosen here; the filter's own cast runs the setters, once, and adds no defaults.
        Node form = node instanceof ScalarNode scalar
                ? new ScalarNode(withoutSetters(node), scalar.type())
                : node instanceof ObjectNode object && object.plan().binding.adopt(object.plan(), given, 1) != null
                        ? node
                        : MixedNode.PLAIN;
        if (node instanceof ObjectNode object && given instanceof Map<?, ?> fields) {
            Plan plan = object.plan();
            for (Object key : fields.keySet()) {
                String name = String.valueOf(key);
                if (!Paths.isSafeKey(name)
                        || plan.resolve(plan.storedPath(name)).node() == null) {
                    throw CastReport.unknownPath(path + "." + name);
                }
            }
        }
        Miscast slip = Caster.unlessMeant(form, given);
        Object value = slip != null ? slip : report.cast(path, form, sensitive, given, 1);
        if (slip != null) {
            report.note(path, form, sensitive, slip);
        } else if (value == null) {
            report.refuseBlank(path, form, given);
        }
        return report.hasFailures() ? BsonNull.VALUE : Encoder.toInput(form, value);
    }

    private static Declaration withoutSetters(Node node) {
        Declaration declared = node.declared.copy();
        declared.setters = List.of();
        return declared;
    }
}
