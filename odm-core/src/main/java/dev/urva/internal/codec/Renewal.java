package dev.urva.internal.codec;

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
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/**
 * Brings stored BSON into today's form: former names and constants, and values in an older type. The result loads as the
 * original does. What the plan lacks or cannot read stays, and what needs no change stays the same instance.
 */
public final class Renewal {
    private final boolean namesSubtypes;
    private final Consumer<String> superseded;

    private Renewal(boolean namesSubtypes, Consumer<String> superseded) {
        this.namesSubtypes = namesSubtypes;
        this.superseded = superseded;
    }

    /** Returns a tree, which may share parts with the one that is given. */
    public static BsonDocument of(Plan plan, BsonDocument stored) {
        return new Renewal(false, path -> {}).document(plan, stored);
    }

    /**
     * The same, but a subtype that another mapper has named is also named as Urva does it.
     *
     * @param superseded hears of each former name whose value gives way to a different one
     */
    public static BsonDocument inFull(Plan plan, BsonDocument stored, Consumer<String> superseded) {
        return new Renewal(true, superseded).document(plan, stored);
    }

    private BsonDocument document(Plan plan, BsonDocument stored) {
        return fields(plan, stored instanceof RawBsonDocument ? Bsons.tree(stored) : stored, "");
    }

    private BsonValue value(Node node, BsonValue stored, String parent, String name) {
        if (node instanceof ScalarNode scalar) {
            return single(scalar, stored);
        }
        if (node instanceof ArrayNode array && stored instanceof BsonArray elements) {
            return elements(array.element(), elements, Paths.join(parent, name));
        }
        if (!(stored instanceof BsonDocument fields)) {
            return stored;
        }
        return node instanceof ObjectNode object
                ? fields(object.plan(), fields, Paths.join(parent, name))
                : node instanceof MapNode map ? entries(map, fields, Paths.join(parent, name)) : stored;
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
        BsonValue today = Encoder.toBson(node, Decoder.read(node, stored, Reading.LOAD));
        return today.equals(stored) ? stored : today;
    }

    @SuppressWarnings("ReferenceEquality") // What has not changed is the same instance.
    private BsonArray elements(Node element, BsonArray stored, String path) {
        BsonArray result = stored;
        for (int i = 0; i < stored.size(); i++) {
            BsonValue renewed = value(element, stored.get(i), path, String.valueOf(i));
            if (renewed != stored.get(i)) {
                result = result == stored ? new BsonArray(stored) : result;
                result.set(i, renewed);
            }
        }
        return result;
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
                ? result.clone().append(plan.spec.discriminatorKey, new BsonString(subtype))
                : result;
    }

    private static String nameOf(Plan plan, String key) {
        int slot = plan.slotOfOtherName(key);
        return slot >= 0 && plan.nodes[slot].declared.formerNames.contains(key) ? plan.names[slot] : key;
    }

    private BsonDocument entries(MapNode map, BsonDocument stored, String path) {
        return renamed(stored, path, map::renewed, name -> keyIn(map, stored, name), name -> map.entry());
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
    @SuppressWarnings("ReferenceEquality") // As above.
    private BsonDocument renamed(
            BsonDocument stored,
            String path,
            UnaryOperator<String> nameOf,
            UnaryOperator<String> source,
            Function<String, @Nullable Node> nodeOf) {
        BsonDocument result = new BsonDocument();
        boolean changed = false;
        for (Map.Entry<String, BsonValue> field : stored.entrySet()) {
            String key = field.getKey();
            String name = nameOf.apply(key);
            String holder = name.equals(key) ? key : source.apply(name);
            if (holder.equals(key) || !stored.containsKey(holder)) {
                Node node = nodeOf.apply(name);
                BsonValue value = node == null ? field.getValue() : value(node, field.getValue(), path, name);
                result.put(name, value);
                changed |= value != field.getValue();
            } else if (!field.getValue().equals(stored.get(holder))) {
                superseded.accept(Paths.join(path, key));
            }
            changed |= !name.equals(key);
        }
        return changed ? result : stored;
    }
}
