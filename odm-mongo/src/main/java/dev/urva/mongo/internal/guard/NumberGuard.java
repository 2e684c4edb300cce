package dev.urva.mongo.internal.guard;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.plan.ScalarNode;
import dev.urva.internal.rule.Check;
import dev.urva.internal.rule.Checks;
import dev.urva.internal.rule.Rule;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.scalar.Numbers;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.write.Effect;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.bson.BsonDocument;
import org.bson.types.Decimal128;
import org.jspecify.annotations.Nullable;

/** Works back from the numbers that a path allows to the stored ones that an operator takes there. */
final class NumberGuard {
    /** Smaller than any step that matters, to get past an exclusive bound. */
    private static final BigDecimal NUDGE = new BigDecimal("1e-40");

    private static final int QUOTIENT_DIGITS = 50;

    private record Interval(BigDecimal low, BigDecimal high) {
        static final Interval EMPTY = new Interval(BigDecimal.ONE, BigDecimal.ZERO);

        boolean isEmpty() {
            return low.compareTo(high) > 0;
        }

        Interval within(BigDecimal least, BigDecimal most) {
            return new Interval(low.max(least), high.min(most));
        }

        boolean has(BigDecimal value) {
            return low.compareTo(value) <= 0 && value.compareTo(high) <= 0;
        }
    }

    private final String path;
    private final ScalarNode node;
    private final RepresentableNumbers grid;

    /** Numbers that are certain to be valid. */
    private final List<Interval> valid = new ArrayList<>(1);

    NumberGuard(String path, ScalarNode node, RepresentableNumbers grid) {
        this.path = path;
        this.node = node;
        this.grid = grid;
        valid.add(new Interval(grid.least, grid.most));
        for (Rule rule : node.ruleArray()) {
            narrow(requireNonNull(rule.check()));
        }
    }

    private void narrow(Check check) {
        if (check instanceof Checks.Bound bound) {
            BigDecimal edge = edgeOf(bound);
            if (edge == null) {
                valid.clear();
            } else {
                valid.replaceAll(
                        each -> bound.side() > 0 ? each.within(edge, grid.most) : each.within(grid.least, edge));
            }
        } else if (check instanceof Checks.OneOf allowed
                && node.valueType() != Double.class
                && grid != RepresentableNumbers.FLOAT) {
            List<BigDecimal> points = allowed.values().stream()
                    .map(value -> exact((Number) value))
                    .filter(Objects::nonNull)
                    .filter(this::isValid)
                    .toList();
            valid.clear();
            points.forEach(point -> valid.add(new Interval(point, point)));
        } else if (!Guards.asksPresence(check)) {
            valid.clear();
        }
    }

    /** Returns the last number that passes, as the check itself confirms; null if there is none. */
    private @Nullable BigDecimal edgeOf(Checks.Bound bound) {
        double limit = bound.limit().doubleValue();
        BigDecimal wanted =
                Double.isFinite(limit) ? Numbers.decimalOf(bound.limit()) : limit > 0 ? grid.most : grid.least;
        BigDecimal edge = grid.round(grid.clamp(wanted), 0);
        if (passes(bound, edge)) {
            return edge;
        }
        edge = grid.round(grid.clamp(bound.side() > 0 ? edge.add(NUDGE) : edge.subtract(NUDGE)), bound.side());
        return passes(bound, edge) ? edge : null;
    }

    private boolean passes(Check check, BigDecimal point) {
        return check.test(grid.value(point), unused -> null);
    }

    private boolean isValid(BigDecimal value) {
        return valid.stream().anyMatch(each -> each.has(value));
    }

    /** The condition that the stored number is valid as it is. */
    BsonDocument ofStored() {
        return within(UnaryOperator.identity());
    }

    /** The condition that an {@code $inc} or {@code $mul} gives a valid number. */
    BsonDocument of(Effect effect, boolean mayBeAbsent) {
        BigDecimal amount = Bsons.plain(effect.operand()) instanceof Number number ? exact(number) : null;
        if (amount == null || amount.compareTo(grid.stored().clamp(amount)) != 0) {
            return Conditions.NEVER;
        }
        boolean adds = effect.operator().equals("$inc");
        BsonDocument present = within(each -> adds ? beforeAdding(each, amount) : beforeMultiplying(each, amount));
        return mayBeAbsent && isValid(adds ? amount : BigDecimal.ZERO)
                ? Conditions.or(present, Clauses.exists(path, false))
                : present;
    }

    private static Interval beforeAdding(Interval after, BigDecimal amount) {
        return new Interval(after.low().subtract(amount), after.high().subtract(amount));
    }

    private Interval beforeMultiplying(Interval after, BigDecimal factor) {
        if (factor.signum() == 0) {
            return after.has(BigDecimal.ZERO) ? new Interval(grid.stored().least, grid.stored().most) : Interval.EMPTY;
        }
        BigDecimal low = factor.signum() > 0 ? after.low() : after.high();
        BigDecimal high = factor.signum() > 0 ? after.high() : after.low();
        return new Interval(
                low.divide(factor, new MathContext(QUOTIENT_DIGITS, RoundingMode.CEILING)),
                high.divide(factor, new MathContext(QUOTIENT_DIGITS, RoundingMode.FLOOR)));
    }

    /** The condition that the stored number lies in what a function makes of the valid ones. */
    private BsonDocument within(UnaryOperator<Interval> before) {
        RepresentableNumbers stored = grid.stored();
        List<BsonDocument> alternatives = new ArrayList<>(1);
        for (Interval after : valid) {
            Interval each = after.isEmpty() ? after : before.apply(after).within(stored.least, stored.most);
            if (!each.isEmpty()) {
                alternatives.add(new BsonDocument(
                        path,
                        new BsonDocument("$gte", stored.toBson(stored.round(each.low(), 1)))
                                .append("$lte", stored.toBson(stored.round(each.high(), -1)))
                                .append("$type", stored.bsonTypes())));
            }
        }
        return alternatives.isEmpty() ? Conditions.NEVER : Clauses.anyOf(alternatives);
    }

    /** Returns null for what is not finite. */
    private static @Nullable BigDecimal exact(Number number) {
        if (number instanceof Double binary) {
            return Double.isFinite(binary) ? new BigDecimal(binary) : null;
        }
        return number instanceof Decimal128 decimal && !decimal.isFinite() ? null : Numbers.decimalOf(number);
    }
}
