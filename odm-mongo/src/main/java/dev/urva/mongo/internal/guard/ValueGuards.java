package dev.urva.mongo.internal.guard;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.plan.MixedNode;
import dev.urva.internal.plan.Node;
import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.rule.Checks;
import dev.urva.internal.rule.Rule;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.JavaScalars;
import dev.urva.internal.scalar.Numbers;
import dev.urva.mongo.internal.preview.Expressions;
import dev.urva.mongo.internal.preview.Outcomes;
import dev.urva.mongo.internal.write.Effect;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.bson.BsonArray;
import org.bson.BsonBoolean;
import org.bson.BsonDecimal128;
import org.bson.BsonDocument;
import org.bson.BsonDouble;
import org.bson.BsonInt64;
import org.bson.BsonNull;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.bson.types.Decimal128;
import org.jspecify.annotations.Nullable;

/** The guards of the operators that compute a single value. True is no condition, and false one that no expression can say. */
final class ValueGuards {
    /**
     * The numbers of a type for which the server's arithmetic is simple. What lies beyond is left to a preview.
     *
     * @param storedTypes those whose sum with an operand stays a value of the type
     */
    private record Range(long least, long most, List<String> storedTypes) {}

    /** Up to here, the server's integers and doubles agree. */
    private static final Range BINARY = new Range(-(1L << 52), 1L << 52, List.of("double", "int", "long", "missing"));

    private static final Range DECIMAL =
            new Range(-Long.MAX_VALUE, Long.MAX_VALUE, List.of("decimal", "int", "long", "missing"));

    /** A sum that overflows downward becomes the least long, as a double, so that is left out. */
    private static final Map<Class<?>, Range> RANGES = Map.of(
            Byte.class,
            whole(Byte.MIN_VALUE, Byte.MAX_VALUE),
            Short.class,
            whole(Short.MIN_VALUE, Short.MAX_VALUE),
            Integer.class,
            whole(Integer.MIN_VALUE, Integer.MAX_VALUE),
            Long.class,
            whole(-Long.MAX_VALUE, Long.MAX_VALUE),
            Number.class,
            BINARY,
            Double.class,
            BINARY,
            Float.class,
            BINARY,
            BigDecimal.class,
            DECIMAL,
            Decimal128.class,
            DECIMAL);

    private ValueGuards() {}

    private static Range whole(long least, long most) {
        return new Range(least, most, List.of("int", "long", "missing"));
    }

    /** Whether any value but null passes. */
    static boolean asksPresence(Rule rule) {
        return rule.check() instanceof Checks.Required || rule.check() instanceof Checks.NotNull;
    }

    static BsonValue hasType(BsonValue value, String... types) {
        return Bsons.call("$in", new BsonDocument("$type", value), Bsons.map(List.of(types), BsonString::new));
    }

    /** Joins conditions on one level, as the server limits the depth of a command. */
    static BsonValue all(List<BsonValue> conditions) {
        BsonArray flat = new BsonArray();
        conditions.forEach(each -> flat.addAll(
                each instanceof BsonDocument and && and.containsKey("$and") ? and.getArray("$and") : List.of(each)));
        flat.removeIf(BsonBoolean.TRUE::equals);
        return flat.contains(BsonBoolean.FALSE)
                ? BsonBoolean.FALSE
                : flat.isEmpty() ? BsonBoolean.TRUE : new BsonDocument("$and", flat);
    }

    /** Returns what an operator leaves, also where nothing is stored. */
    static BsonValue outcome(Effect effect, BsonValue stored) {
        BsonValue outcome = requireNonNull(Outcomes.of(effect, stored));
        return effect.operator().equals("$min") || effect.operator().equals("$max")
                ? Expressions.when(hasType(stored, "missing"), Bsons.literal(effect.operand()), outcome)
                : outcome;
    }

    static BsonValue of(Effect effect, Node node, BsonValue stored) {
        boolean hasNoBounds = node.rules().stream().allMatch(ValueGuards::asksPresence);
        if (effect.operator().equals("$currentDate")) {
            return BsonBoolean.valueOf(hasNoBounds
                    && node.valueType() == Instant.class
                    && effect.operand().isBoolean());
        }
        boolean chooses = effect.operator().equals("$min") || effect.operator().equals("$max");
        if (chooses && !GivenValues.isValid(node, effect.operand())) {
            return BsonBoolean.FALSE;
        }
        // A converter may refuse any outcome.
        boolean isPlain = node instanceof ScalarNode scalar && scalar.type().equals(JavaScalars.of(node.valueType()));
        Range range = isPlain ? RANGES.get(node.valueType()) : null;
        if (range != null) {
            return all(List.of(
                    hasType(stored, range.storedTypes().toArray(String[]::new)),
                    ofNumber(node, range, outcome(effect, stored))));
        }
        if (chooses && hasNoBounds && node instanceof ScalarNode) {
            return node.ruleArray().length == 0
                    ? BsonBoolean.TRUE
                    : Bsons.call(
                            "$gt",
                            outcome(effect, stored),
                            node.valueType() == String.class ? new BsonString("") : BsonNull.VALUE);
        }
        return BsonBoolean.valueOf(hasNoBounds && node instanceof MixedNode && !chooses);
    }

    private static BsonValue ofNumber(Node node, Range range, BsonValue outcome) {
        Number least = range.least();
        Number most = range.most();
        List<BsonValue> conditions = new ArrayList<>(2);
        for (Rule rule : node.ruleArray()) {
            if (rule.check() instanceof Checks.Bound bound) {
                Number edge = edgeOf(bound, node.valueType(), range);
                if (edge == null) {
                    return BsonBoolean.FALSE;
                }
                least = bound.side() > 0 && Numbers.compare(edge, least) > 0 ? edge : least;
                most = bound.side() < 0 && Numbers.compare(edge, most) < 0 ? edge : most;
            } else if (rule.check() instanceof Checks.OneOf allowed
                    && allowed.values().stream().allMatch(Numbers::isIntegral)
                    && !range.equals(BINARY)) {
                conditions.add(
                        Bsons.call("$in", outcome, Bsons.map(allowed.values(), value -> toBson((Number) value))));
            } else if (!asksPresence(rule)) {
                return BsonBoolean.FALSE;
            }
        }
        conditions.add(Bsons.call("$gte", outcome, toBson(least)));
        conditions.add(Bsons.call("$lte", outcome, toBson(most)));
        return all(conditions);
    }

    /** Returns a number of the type at or next to a bound, which the check itself confirms; null if there is none. */
    private static @Nullable Number edgeOf(Checks.Bound bound, Class<?> type, Range range) {
        double limit = bound.limit().doubleValue();
        double inward = bound.side() * Double.POSITIVE_INFINITY;
        List<Number> near;
        if (type == Float.class) {
            near = List.of((float) limit, Math.nextAfter((float) limit, inward));
        } else if (range.equals(BINARY) || !Double.isFinite(limit)) {
            near = List.of(limit, Math.nextAfter(limit, inward));
        } else if (range.equals(DECIMAL)) {
            BigDecimal exact = Numbers.decimalOf(bound.limit()).round(MathContext.DECIMAL128);
            near = List.of(exact, exact.add(BigDecimal.valueOf(bound.side(), 15), MathContext.DECIMAL128));
        } else {
            long whole = Numbers.isIntegral(bound.limit()) ? bound.limit().longValue() : (long) limit;
            near = List.of(whole, whole + bound.side());
        }
        return near.stream()
                .filter(each -> bound.test(each, unused -> null))
                .findFirst()
                .orElse(null);
    }

    private static BsonValue toBson(Number number) {
        return number instanceof BigDecimal decimal
                ? new BsonDecimal128(new Decimal128(decimal))
                : Numbers.isIntegral(number) ? new BsonInt64(number.longValue()) : new BsonDouble(number.doubleValue());
    }
}
