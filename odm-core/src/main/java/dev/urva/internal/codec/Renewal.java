package dev.urva.internal.codec;

import dev.urva.error.StrictModeException;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.JavaScalars;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/**
 * Brings stored BSON into today's form: former names and constants, and values in an older type. The result loads as the
 * original does. What the plan lacks or cannot read stays.
 */
public record Renewal(boolean namesSubtypes, BiConsumer<String, String> superseded) {
    /** Returns a tree, which may share parts with the one that is given. */
    public static BsonDocument of(Plan plan, BsonDocument stored) {
        return new Renewal(false, (former, today) -> {})
                .fields(plan, stored instanceof RawBsonDocument ? Bsons.tree(stored) : stored, "");
    }

    /** The same, but a subtype that another mapper has named is also named as Urva does it, and no value is given up. */
    public static BsonDocument inFull(Plan plan, BsonDocument stored) {
        return new Renewal(true, (former, today) -> {
                    throw refusal(former);
                })
                .fields(plan, Bsons.tree(stored), "");
    }

    /** Returns the former names whose values a renewal would erase, each with the path that holds another value in its place. */
    public static Map<String, String> supersededIn(Plan plan, BsonDocument stored) {
        Map<String, String> found = new LinkedHashMap<>();
        new Renewal(false, found::put).fields(plan, Bsons.tree(stored), "");
        return found;
    }

    /** Either value may be the later one, as an older release goes on writing the former name. */
    public static StrictModeException refusal(String former) {
        return new StrictModeException(
                former,
                "is a former name, and holds another value than the name that took its place; set the field to the one to keep with updateOne, or have the function of migrate remove one");
    }

    private BsonValue value(Node node, BsonValue stored, String parent, String name) {
        if (node instanceof ScalarNode scalar) {
            return single(scalar, stored);
        }
        String path = Paths.join(parent, name);
        if (node instanceof ArrayNode array && stored instanceof BsonArray elements) {
            return new BsonArray(IntStream.range(0, elements.size())
                    .mapToObj(i -> value(array.element(), elements.get(i), path, String.valueOf(i)))
                    .toList());
        }
        if (node instanceof MapNode map && stored instanceof BsonDocument entries) {
            return renamed(entries, path, map::renewed, key -> keyIn(map, entries, key), key -> map.entry());
        }
        return node instanceof ObjectNode object && stored instanceof BsonDocument fields
                ? fields(object.plan(), fields, path)
                : stored;
    }

    private static BsonValue single(ScalarNode node, BsonValue stored) {
        // The JDK's types read several spellings, of which a filter finds one. A user's converter may write another
        // each time.
        boolean mayBeRespelled = stored.isString()
                && (node.hasFormerValues
                        || (node.type() != Basic.STRING && node.type().equals(JavaScalars.of(node.valueType()))));
        if (node.hasTodaysType(stored) && !mayBeRespelled) {
            return stored;
        }
        return Encoder.toBson(node, Decoder.read(node, stored, Reading.LOAD));
    }

    private BsonDocument fields(Plan base, BsonDocument stored, String path) {
        Plan plan = base.variantOf(stored);
        BsonDocument result = renamed(
                stored,
                path,
                key -> nameOf(plan, key),
                name -> plan.nameIn(stored, plan.slotOf(name)),
                name ->
                        // The server lets no document change its id.
                        path.isEmpty() && name.equals(Plan.ID) ? null : plan.spec.paths.get(name));
        String subtype = plan.spec.discriminatorValue;
        return namesSubtypes && subtype != null && !result.containsKey(plan.spec.discriminatorKey)
                ? result.append(plan.spec.discriminatorKey, new BsonString(subtype))
                : result;
    }

    private static String nameOf(Plan plan, String key) {
        int slot = plan.slotOfOtherName(key);
        return slot >= 0 && plan.nodes[slot].declared.formerNames.contains(key) ? plan.names[slot] : key;
    }

    private static String keyIn(MapNode map, BsonDocument stored, String name) {
        List<String> former = map.key() == null ? List.of() : map.key().declared.formerValuesOf(name);
        return Stream.of(List.of(name), former, List.of(map.keyOf(name)))
                .flatMap(List::stream)
                .filter(stored::containsKey)
                .findFirst()
                .orElse(name);
    }

    /** {@code source} tells which of the keys that come to one name holds its value. */
    private BsonDocument renamed(
            BsonDocument stored,
            String path,
            UnaryOperator<String> nameOf,
            UnaryOperator<String> source,
            Function<String, @Nullable Node> nodeOf) {
        BsonDocument result = new BsonDocument();
        for (Map.Entry<String, BsonValue> field : stored.entrySet()) {
            String key = field.getKey();
            String name = nameOf.apply(key);
            String holder = name.equals(key) ? key : source.apply(name);
            if (holder.equals(key) || !stored.containsKey(holder)) {
                Node node = nodeOf.apply(name);
                result.put(name, node == null ? field.getValue() : value(node, field.getValue(), path, name));
            } else if (!field.getValue().equals(stored.get(holder))) {
                superseded.accept(Paths.join(path, key), Paths.join(path, name));
            }
        }
        return result;
    }
}
