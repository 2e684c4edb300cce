package dev.urva.spring.internal.query;

import dev.urva.internal.codec.Encoder;
import dev.urva.internal.plan.Gap;
import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.scalar.Bsons;
import dev.urva.mongo.internal.query.CastReport;
import dev.urva.mongo.internal.spi.ModelAccess;
import dev.urva.spring.internal.bridge.SpringDataMongo;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonRegularExpression;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;
import org.springframework.data.domain.Example;
import org.springframework.data.domain.ExampleMatcher;
import org.springframework.data.support.ExampleMatcherAccessor;

/** The filter for documents that are like an example. */
public final class ExampleFilter {
    private final ExampleMatcher matcher;
    private final ExampleMatcherAccessor options;
    private final Literals literals;
    private final List<BsonDocument> conditions = new ArrayList<>();

    private ExampleFilter(ModelAccess<?> access, ExampleMatcher matcher) {
        this.matcher = matcher;
        options = new ExampleMatcherAccessor(matcher);
        literals = new Literals(access);
    }

    public static BsonDocument of(ModelAccess<?> access, Example<?> example) {
        ExampleFilter filter = new ExampleFilter(access, example.getMatcher());
        Object probe = example.getProbe();
        filter.fields(access.store.basePlan.planOf(probe), probe, "", "", 1);
        BsonDocument alike = example.getMatcher().isAnyMatching() && !filter.conditions.isEmpty()
                ? new BsonDocument("$or", new BsonArray(filter.conditions))
                : filter.conditions.stream().reduce(new BsonDocument(), ModelAccess::and);
        return ModelAccess.and(alike, filter.ofClass(access.store.basePlan, probe));
    }

    /** As in Spring Data, a match is of the example's class, or of one below it. */
    private BsonDocument ofClass(Plan base, Object probe) {
        String key = base.spec.discriminatorKey;
        Object own = base.valueOf(probe, key);
        if (key == null || own == null || options.isIgnoredPath(key) || SpringDataMongo.isUntyped(matcher)) {
            return new BsonDocument();
        }
        Stream<String> below = base.spec.variants.entrySet().stream()
                .filter(variant ->
                        probe.getClass().isAssignableFrom(variant.getValue().valueType()))
                .map(Map.Entry::getKey);
        return new BsonDocument(
                key,
                new BsonDocument(
                        "$in",
                        Bsons.map(
                                Stream.concat(Stream.of((String) own), below)
                                        .distinct()
                                        .toList(),
                                BsonString::new)));
    }

    private void fields(Plan plan, Object holder, String stored, String named, int level) {
        Limits.checkDepth(level);
        for (int slot = 0; slot < plan.nodes.length; slot++) {
            String name = plan.names[slot];
            if (!name.equals(plan.spec.discriminatorKey)) {
                value(
                        plan.nodes[slot],
                        plan.valueAt(holder, slot),
                        Paths.join(stored, name),
                        Paths.join(named, plan.javaNameOf(name)),
                        level);
            }
        }
    }

    private void value(Node node, @Nullable Object held, String stored, String named, int level) {
        if (held == null || held == Gap.ABSENT || options.isIgnoredPath(named)) {
            return;
        }
        Object value = options.getValueTransformerForPath(named)
                .apply(Optional.of(held))
                .orElse(null);
        boolean entersObjects = options.getNullHandler() == ExampleMatcher.NullHandler.IGNORE;
        if (value == null) {
            return;
        }
        if (node instanceof ObjectNode object && entersObjects) {
            fields(object.plan().planOf(value), value, stored, named, level + 1);
        } else if (node instanceof MapNode map && entersObjects) {
            MapNode.entries(value).forEach((key, entry) -> {
                if (!Paths.isSafeKey(map.nameOf(key))) {
                    throw CastReport.unknownPath(named + "." + key);
                }
                value(map.entry(), entry, stored + "." + map.nameOf(key), named + "." + key, level + 1);
            });
        } else {
            BsonValue literal = node.valueType().isInstance(value) ? Encoder.toBson(node, value) : literals.of(value);
            BsonValue pattern = literal instanceof BsonString text && !stored.equals(Plan.ID)
                    ? patternFor(text.getValue(), named)
                    : null;
            conditions.add(new BsonDocument(
                    stored,
                    pattern != null
                            ? pattern
                            : literal.isDocument() || literal.isRegularExpression()
                                    ? new BsonDocument("$eq", literal)
                                    : literal));
        }
    }

    private @Nullable BsonValue patternFor(String text, String path) {
        boolean ignoresCase = options.isIgnoreCaseForPath(path);
        String quoted = Literals.quoted(text);
        String pattern = switch (options.getStringMatcherForPath(path)) {
            case DEFAULT, EXACT -> ignoresCase ? "^" + quoted + "\\z" : null;
            case STARTING -> "^" + quoted;
            case ENDING -> quoted + "\\z";
            case CONTAINING -> quoted;
            case REGEX -> text;
        };
        return pattern == null ? null : new BsonRegularExpression(pattern, ignoresCase ? "i" : "");
    }
}
