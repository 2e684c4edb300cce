package dev.urva.mongo.internal.query;

import dev.urva.internal.cast.Caster;
import dev.urva.internal.codec.Decoder;
import dev.urva.internal.codec.LoadedDefaults;
import dev.urva.internal.codec.Reading;
import dev.urva.internal.path.SubtypeChoices;
import dev.urva.internal.plan.ArrayNode;
import dev.urva.internal.plan.Declaration;
import dev.urva.internal.plan.Limits;
import dev.urva.internal.plan.MapNode;
import dev.urva.internal.plan.Miscast;
import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.Nodes;
import dev.urva.internal.plan.ObjectNode;
import dev.urva.internal.plan.Paths;
import dev.urva.internal.plan.Plan;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.scalar.Basic;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.Numbers;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.filter.MappedValue;
import dev.urva.mongo.internal.names.PathNames;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonDouble;
import org.bson.BsonNull;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** Casts the values in a filter by the schema. Unknown paths are for {@code KnownPaths} to judge; the input is never changed. */
public final class FilterCaster {
    /** Hears of each value that a condition asks for exactly, as opposed to a bound. */
    public interface Literals {
        void found(String path, Node node, @Nullable Object value);
    }

    public static final Literals IGNORED = (path, node, value) -> {};

    private static final Node BOOLEAN = new ScalarNode(new Declaration(), Basic.BOOLEAN);

    /** The operators whose operands are numbers, whatever the path holds. */
    private static final Set<String> OF_NUMBERS = Set.of(
            "$size",
            "$mod",
            "$bitsAllSet",
            "$bitsAllClear",
            "$bitsAnySet",
            "$bitsAnyClear",
            "$near",
            "$nearSphere",
            "$geoWithin",
            "$geoIntersects",
            "$maxDistance",
            "$minDistance");

    private final Plan plan;
    private final CastReport report;
    private final SubtypeChoices choices;

    /** If set, a value that does not fit stays as it is, and is counted here. */
    private final @Nullable AtomicInteger misses;

    private int depth;

    public FilterCaster(Plan plan, CastReport report, SubtypeChoices choices) {
        this(plan, report, choices, null, 0);
    }

    private FilterCaster(
            Plan plan, CastReport report, SubtypeChoices choices, @Nullable AtomicInteger misses, int depth) {
        this.plan = plan;
        this.report = report;
        this.choices = choices;
        this.misses = misses;
        this.depth = depth;
    }

    FilterCaster under(SubtypeChoices narrower) {
        return new FilterCaster(plan, report, narrower, misses, depth);
    }

    FilterCaster lenient() {
        return new FilterCaster(plan, report, choices, new AtomicInteger(), depth);
    }

    boolean hasMissed() {
        return misses != null && misses.get() > 0;
    }

    public static BsonDocument cast(Plan plan, BsonDocument filter) {
        CastReport report = new CastReport(plan);
        BsonDocument cast = new FilterCaster(plan, report, SubtypeChoices.NONE)
                .filter(PathNames.of(plan).filter(filter), UnaryOperator.identity(), IGNORED);
        report.throwIfFailed();
        return cast;
    }

    /** Casts a filter whose keys {@code pathOf} turns into paths of the schema. */
    public BsonDocument filter(BsonDocument filter, UnaryOperator<String> pathOf, Literals literals) {
        Limits.checkDepth(++depth);
        BsonDocument cast = new BsonDocument();
        List<BsonDocument> bySubtype = new ArrayList<>(0);

        filter.forEach((key, condition) -> {
            if (Clauses.LOGICAL.contains(key) && condition instanceof BsonArray parts && parts.isEmpty()) {
                // All of no conditions always hold, but a list of alternatives may be empty by mistake.
                if (!key.equals("$and")) {
                    throw new IllegalArgumentException(key + " needs at least one filter");
                }
            } else if (Clauses.LOGICAL.contains(key)) {
                cast.put(key, Clauses.mapParts(condition, part -> filter(part, pathOf, literals)));
            } else if (key.equals("$expr")) {
                cast.put(key, new ExpressionCaster(plan, this, report).cast(condition, depth));
            } else if (key.startsWith("$")) {
                cast.put(key, condition);
            } else {
                String path = pathOf.apply(key);
                List<Node> nodes = choices.resolve(plan, path).nodes();
                if (Nodes.castAlike(nodes)) {
                    cast.put(
                            key,
                            condition(path, nodes.isEmpty() ? MixedNode.PLAIN : nodes.get(0), condition, literals));
                } else {
                    bySubtype.add(new SubtypeClause(plan, choices, this, key, path).cast(condition, filter));
                }
            }
        });
        depth--;
        return bySubtype.isEmpty() ? cast : bySubtype.stream().reduce(cast, Clauses::both);
    }

    /** Casts one clause, whose key is the end of {@code path}. */
    BsonDocument clause(String key, String path, BsonValue condition) {
        return filter(new BsonDocument(key, condition), unused -> path, IGNORED);
    }

    private BsonValue condition(String path, Node node, BsonValue condition, Literals literals) {
        if (!Clauses.isOperators(condition)) {
            return literal(path, node, condition, literals);
        }
        Limits.checkDepth(++depth);
        BsonDocument cast =
                Bsons.mapValues(condition.asDocument(), (name, given) -> operand(path, node, name, given, literals));
        depth--;
        return cast;
    }

    private BsonValue operand(String path, Node node, String operator, BsonValue given, Literals literals) {
        return switch (operator) {
            case "$eq" -> literal(path, node, given, literals);
            case "$ne" -> literal(path, node, given);
            case "$gt", "$gte", "$lt", "$lte" ->
                given.isNumber() && isStoredNumber(node) ? given : literal(path, node, given);
            case "$in" -> each(given, item -> literal(path, node, item, literals));
            case "$nin" -> each(given, item -> literal(path, node, item));
            case "$all" -> each(given, item -> condition(path, node, item, IGNORED));
            case "$not" -> condition(path, node, given, IGNORED);
            case "$elemMatch" -> node instanceof ArrayNode list ? element(path, list.element(), given, IGNORED) : given;
            case "$exists" -> given.isString() ? report.stored(path, BOOLEAN, false, given) : given;
            default -> OF_NUMBERS.contains(operator) ? report.numbers(path, given) : given;
        };
    }

    /** Casts a condition on one element of the array at {@code path}, as in {@code $elemMatch} and {@code $pull}. */
    public BsonValue element(String path, Node element, BsonValue condition, Literals literals) {
        boolean onFields = Clauses.isOnFields(condition) && !(element instanceof ScalarNode);
        if (!onFields) {
            return condition(path, element, condition, literals);
        }
        return element instanceof ObjectNode
                ? filter(condition.asDocument(), key -> path + "." + key, literals)
                : condition;
    }

    public BsonValue literal(String path, Node node, BsonValue given) {
        return literal(path, node, given, IGNORED);
    }

    private BsonValue literal(String path, Node node, BsonValue given, Literals literals) {
        if (given.isNull() || given.isRegularExpression() || node instanceof MixedNode) {
            return given;
        }
        if (node instanceof ArrayNode array) {
            Node element = array.element();
            Node inner = element instanceof ScalarNode ? element : node;
            return given.isArray()
                    ? each(given, item -> literal(path, item.isArray() ? inner : element, item, literals))
                    : literal(path, element, given, literals);
        }
        if (given instanceof BsonDocument fields && !(node instanceof ScalarNode)) {
            return object(path, node, fields, literals);
        }
        if (given.isObjectId()
                && node instanceof ScalarNode scalar
                && scalar.mayHoldObjectId()
                && node.declared.generated) {
            return given;
        }
        if (misses != null && Caster.cast(node, given, 1) instanceof Miscast) {
            misses.incrementAndGet();
            return given;
        }
        Object value = report.cast(path, node, plan.resolve(path).sensitive(), given, 1);
        if (value == null) {
            report.refuseBlank(path, node, given);
        }
        literals.found(path, node, value);
        try {
            return withoutRounding(node, value, report.toBson(node, value));
        } catch (RuntimeException unfit) {
            // The converter's own message may quote a sensitive value.
            report.refuse(
                    path,
                    node,
                    given,
                    "its converter throws " + unfit.getClass().getSimpleName());
            return given;
        }
    }

    /** A converter may round a number to a whole one. The number then stands between two stored ones, and equals neither. */
    private static BsonValue withoutRounding(Node node, @Nullable Object value, BsonValue stored) {
        return node instanceof ScalarNode scalar
                        && scalar.hasLookalikeForm
                        && (stored.isInt32() || stored.isInt64())
                        && value instanceof Number given
                        && Decoder.read(node, stored, Reading.BARE) instanceof Number kept
                        && Numbers.compare(given, kept) != 0
                ? new BsonDouble(stored.asNumber().longValue() + Math.signum(Numbers.compare(given, kept)) / 2.0)
                : stored;
    }

    /** Puts the fields into the order in which they are stored. */
    private BsonDocument object(String path, Node node, BsonDocument given, Literals literals) {
        Limits.checkDepth(++depth);
        Plan own = node instanceof ObjectNode object ? object.plan().variantOf(given) : null;
        BsonDocument fields = new BsonDocument();
        given.forEach((key, value) -> fields.put(
                node instanceof MapNode map
                        ? map.nameOf(map.keyOf(key))
                        : own == null || own.slotOfInput(key) < 0 ? key : own.names[own.slotOfInput(key)],
                value));
        BsonDocument cast = new BsonDocument();
        boolean isMapped = given instanceof MappedValue;
        if (own != null) {
            own.spec.paths.forEach((name, child) -> {
                BsonValue value = fields.get(name);
                if (value != null) {
                    cast.put(
                            name,
                            literal(path + "." + name, child, isMapped ? MappedValue.marked(value) : value, literals));
                } else if (isMapped && own.isTyped() && LoadedDefaults.ofAbsent(own, own.slotOf(name)) != null) {
                    // A field that a map leaves out stands for its default, and one that an object lacks is null.
                    cast.put(name, BsonNull.VALUE);
                }
            });
        }

        fields.forEach((name, value) -> cast.putIfAbsent(
                name,
                node instanceof MapNode map && Paths.isSafeKey(name)
                        ? literal(
                                path + "." + name, map.entry(), isMapped ? MappedValue.marked(value) : value, literals)
                        : value));
        depth--;
        return cast;
    }

    /** Whether a number means the same to the server as to the path. */
    static boolean isStoredNumber(Node node) {
        return node.pastArrays() instanceof ScalarNode scalar && scalar.isNumeric() && !scalar.hasLookalikeForm;
    }

    /** A single value stands for a list of one. */
    private static BsonArray each(BsonValue items, UnaryOperator<BsonValue> cast) {
        return items instanceof BsonArray list ? Bsons.map(list, cast) : Bsons.array(cast.apply(items));
    }
}
