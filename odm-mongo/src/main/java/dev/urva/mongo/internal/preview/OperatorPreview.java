package dev.urva.mongo.internal.preview;

import static java.util.Objects.requireNonNull;

import dev.urva.internal.plan.Paths;
import dev.urva.internal.scalar.Bsons;
import dev.urva.internal.text.Display;
import dev.urva.mongo.internal.filter.Clauses;
import dev.urva.mongo.internal.write.Effect;
import dev.urva.mongo.internal.write.Write;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.bson.BsonInt64;
import org.bson.BsonNull;
import org.bson.BsonString;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/**
 * What update operators make of one document. The server works out each value and matches each element; this asks for those, and
 * puts the answers in their places.
 */
final class OperatorPreview {
    /** In a row that is matched, the element, and an array of just that. */
    static final String ELEMENT = "element";

    static final String WRAPPED = "wrapped";

    private static final Set<String> KNOWN =
            Set.of("$set", "$setOnInsert", "$unset", "$currentDate", "$rename", "$bit", "$inc", "$mul", "$min", "$max");

    private final Write write;
    private final List<Effect> effects;
    private final String prefix;

    /** By name, the expressions to ask for. Those of {@link #matchers} are lists of elements. */
    private final BsonDocument expressions = new BsonDocument();

    /** By name, which of those elements are wanted. */
    final Map<String, BsonDocument> matchers = new LinkedHashMap<>();

    /** {@code item} keeps its names apart from those of other writes in the same aggregation. */
    OperatorPreview(Write write, int item) {
        this.write = write;
        effects = Effect.inOrder(write.operation().body().asDocument());
        prefix = "m" + item + "e";
    }

    /** Works out what to ask the server, and returns the expressions. */
    BsonDocument ask() {
        IntStream.range(0, effects.size()).forEach(this::ask);
        return expressions;
    }

    private void ask(int index) {
        Effect effect = effects.get(index);
        List<String> path = List.of(Paths.split(effect.path()));
        if (!effect.isOnArray() && !KNOWN.contains(effect.operator())) {
            throw new IllegalArgumentException("Urva cannot check the operator " + Display.line(effect.operator())
                    + "; send the update with castOnly()");
        }
        for (int depth = 0; depth < path.size(); depth++) {
            BsonDocument matcher = Positions.matcherOf(write, path.subList(0, depth), path.get(depth));
            if (matcher != null) {
                askForMatches(nameOf(index, depth), path.subList(0, depth), matcher);
            }
        }
        if (effect.pullsByCondition()) {
            askForMatches(
                    nameOf(index, path.size()),
                    path,
                    Clauses.isOnFields(effect.operand())
                            ? new BsonDocument(WRAPPED, new BsonDocument("$elemMatch", effect.operand()))
                            : new BsonDocument(ELEMENT, effect.operand()));
        } else if (Outcomes.of(effect, Preview.DOCUMENT) != null) {
            expressions.put(
                    "v" + index,
                    at(
                            Preview.DOCUMENT,
                            path,
                            stored -> Expressions.orElse(
                                    requireNonNull(Outcomes.of(
                                            effect, isArithmetic(effect) ? Expressions.number(stored) : stored)),
                                    BsonNull.VALUE)));
        }
    }

    private String nameOf(int effect, int depth) {
        return prefix + effect + "d" + depth;
    }

    private void askForMatches(String name, List<String> path, BsonDocument matcher) {
        BsonValue elements = at(Preview.DOCUMENT, path, Expressions::elements);
        for (long depth = path.stream().filter(Paths::isPositional).count(); depth > 0; depth--) {
            elements = Expressions.reduce(
                    elements,
                    new BsonArray(),
                    Bsons.call("$concatArrays", new BsonString("$$value"), Expressions.THIS));
        }
        expressions.put(name, elements);
        matchers.put(name, matcher);
    }

    /** Returns what {@code end} makes of the value at a path; at a positional operator, an array of that for every element. */
    private static BsonValue at(BsonString holder, List<String> path, UnaryOperator<BsonValue> end) {
        if (path.isEmpty()) {
            return end.apply(holder);
        }
        String segment = path.get(0);
        List<String> rest = path.subList(1, path.size());
        BsonString field = new BsonString(holder.getValue() + "." + segment);
        BsonString variable = Expressions.variable(rest.size());
        if (Paths.isPositional(segment)) {
            return Expressions.map(Expressions.elements(holder), variable, at(variable, rest, end));
        }
        if (Paths.index(segment) < 0) {
            return at(field, rest, end);
        }
        BsonValue element = Bsons.call("$arrayElemAt", holder, new BsonInt32(Paths.index(segment)));
        return Expressions.with(
                Expressions.when(Bsons.call("$isArray", holder), element, field), variable, at(variable, rest, end));
    }

    /** Whether the outcome on a document can be had without asking, given that no element must be matched. */
    boolean isKnownOn(BsonDocument document) {
        return effects.stream()
                .allMatch(effect -> !effect.readsStored()
                        || (effect.isExactOnAbsent()
                                && effect.path().indexOf('$') < 0
                                && Bsons.at(document, effect.path()) == null));
    }

    /** Puts the server's answers, by name, in their places. */
    Shown apply(FilledDocument document, Map<String, List<BsonValue>> answers, Positions positions) {
        BsonDocument before = document.filled();
        boolean inserts = document.inserts();
        boolean differs = document.differs();
        List<Effect> placed = new ArrayList<>();
        BsonDocument after = Bsons.tree(before);
        BsonDocument operators = new BsonDocument();
        boolean accepted = true;
        for (int index = 0; index < effects.size(); index++) {
            Effect effect = effects.get(index);
            String[] path = Paths.split(effect.path());
            Placing placing = new Placing(index, before, after, answers);
            int dollar = List.of(path).indexOf("$");
            if (dollar >= 0 && !inserts) {
                Predicate<BsonValue> matched = placing.matched(dollar);
                // Where the server is asked for the element, it gives that as it is stored.
                path[dollar] = positions.of(
                        matched == null ? document.stored() : before,
                        String.join(".", List.of(path).subList(0, dollar)),
                        matched);
            }
            Bsons.open(operators, effect.operator()).put(String.join(".", path), effect.operand());
            if (inserts || !effect.operator().equals(Effect.SET_ON_INSERT)) {
                accepted &= placing.below(
                        path,
                        0,
                        "",
                        answers.getOrDefault("v" + index, List.of(BsonNull.VALUE))
                                .get(0));
            }
            placed.addAll(placing.placed);
            differs |= placing.addsLess;
        }
        if (accepted && differs) {
            return document.carriedOver(placed, after);
        }
        return new Shown(
                document.stored(),
                accepted ? after : null,
                operators.isEmpty() ? write.operation().body() : operators);
    }

    private static boolean isArithmetic(Effect effect) {
        return effect.operator().equals("$inc") || effect.operator().equals("$mul");
    }

    /** Puts one effect in each place that its path stands for. Its methods return false where the server would refuse that. */
    private final class Placing {
        private final int index;
        private final Effect effect;
        private final BsonDocument before;
        private final BsonDocument after;
        private final Map<String, List<BsonValue>> answers;
        private final Map<Integer, Set<ByteBuffer>> matches = new HashMap<>();

        /** The effect at each of its places. */
        final List<Effect> placed = new ArrayList<>(1);

        /** Whether the server would add an element that a load shows already. */
        boolean addsLess;

        Placing(int index, BsonDocument before, BsonDocument after, Map<String, List<BsonValue>> answers) {
            this.index = index;
            this.before = before;
            this.after = after;
            this.answers = answers;
            effect = effects.get(index);
        }

        /** Returns the test of the elements at a depth; null if the server was not asked about them. */
        @Nullable
        Predicate<BsonValue> matched(int depth) {
            String name = nameOf(index, depth);
            if (!matchers.containsKey(name)) {
                return null;
            }
            Set<ByteBuffer> found = matches.computeIfAbsent(
                    depth,
                    unused -> answers.getOrDefault(name, List.of()).stream()
                            .map(Positions::bytesOf)
                            .collect(Collectors.toSet()));
            return element -> found.contains(Positions.bytesOf(element));
        }

        boolean below(String[] path, int depth, String place, BsonValue answer) {
            if (depth == path.length) {
                return at(place, depth, answer);
            }
            if (!Paths.isPositional(Paths.split(effect.path())[depth])) {
                return below(path, depth + 1, Paths.join(place, path[depth]), answer);
            }
            if (!(Bsons.at(before, place) instanceof BsonArray elements) || path[depth].equals("$")) {
                return false;
            }
            Predicate<BsonValue> matched = matched(depth);
            int position = Paths.index(path[depth]);
            boolean accepted = true;
            for (int i = 0; i < elements.size(); i++) {
                if (position >= 0 ? i == position : matched == null || matched.test(elements.get(i))) {
                    accepted &= below(
                            path, depth + 1, place + "." + i, answer instanceof BsonArray each ? each.get(i) : answer);
                }
            }
            return accepted;
        }

        private boolean at(String place, int depth, BsonValue answer) {
            BsonValue stored = Bsons.at(before, place);
            if (effect.renames()) {
                return stored == null || rename(place, stored);
            }
            LoadedElements loaded = write.isEdit() ? null : LoadedElements.addedBy(write.plan(), effect);
            if (loaded != null && answer instanceof BsonArray all && (stored == null || stored.isArray())) {
                return addToSet(place, loaded, stored == null ? new BsonArray() : stored.asArray(), all);
            }
            placed.add(new Effect(effect.operator(), place, effect.operand()));
            if (effect.operator().equals("$bit")) {
                BsonValue bits = withBits(stored == null ? new BsonInt32(0) : stored);
                return bits != null && Bsons.put(after, place, bits);
            }
            if (effect.isGiven()
                    || effect.operator().equals(Effect.SET_ON_INSERT)
                    || effect.operator().equals("$currentDate")
                    || (stored == null && effect.isExactOnAbsent())) {
                return Bsons.put(after, place, effect.onAbsent());
            }
            if (stored != null
                    && (effect.isOnArray()
                            ? !stored.isArray()
                            : isArithmetic(effect) && !isComputable(stored, answer))) {
                return false;
            }
            return Bsons.put(
                    after,
                    place,
                    effect.pullsByCondition() ? pulled(requireNonNull(stored).asArray(), depth) : answer);
        }

        private boolean rename(String place, BsonValue value) {
            String target = effect.operand().asString().getValue();
            placed.add(new Effect("$unset", place, new BsonInt32(1)));
            placed.add(new Effect(Effect.SET, target, value));
            return Bsons.put(after, place, null) && Bsons.put(after, target, Bsons.copy(value));
        }

        /** {@code all} is what the server would leave. */
        private boolean addToSet(String place, LoadedElements loaded, BsonArray stored, BsonArray all) {
            BsonArray added = loaded.newAmong(all.subList(stored.size(), all.size()), stored);
            addsLess |= stored.size() + added.size() < all.size();
            placed.add(new Effect(effect.operator(), place, new BsonDocument("$each", added)));
            BsonArray outcome = new BsonArray(stored);
            outcome.addAll(added);
            return Bsons.put(after, place, outcome);
        }

        /** A filter sees into an array in an array, where a condition on fields in {@code $pull} does not. */
        private BsonArray pulled(BsonArray elements, int depth) {
            Predicate<BsonValue> matched = requireNonNull(matched(depth));
            boolean onFields =
                    requireNonNull(matchers.get(nameOf(index, depth))).containsKey(WRAPPED);
            return new BsonArray(elements.stream()
                    .filter(element -> !matched.test(element) || (onFields && !element.isDocument()))
                    .toList());
        }

        /** Past 64 bits an expression goes on in doubles, where an update fails. */
        private boolean isComputable(BsonValue stored, BsonValue outcome) {
            return (stored.isNumber() || stored.isDecimal128())
                    && !(outcome.isDouble()
                            && !stored.isDouble()
                            && !effect.operand().isDouble());
        }

        /** Servers before 6.3 have no expressions for these. */
        private @Nullable BsonValue withBits(BsonValue stored) {
            BsonValue value = stored;
            for (Map.Entry<String, BsonValue> step : effect.operand() instanceof BsonDocument steps
                    ? steps.entrySet()
                    : Set.<Map.Entry<String, BsonValue>>of()) {
                if (!Stream.of(value, step.getValue()).allMatch(each -> each.isInt32() || each.isInt64())) {
                    return null;
                }
                long held = value.asNumber().longValue();
                long given = step.getValue().asNumber().longValue();
                long bits = step.getKey().equals("and")
                        ? held & given
                        : step.getKey().equals("or") ? held | given : held ^ given;
                value = value.isInt32() && step.getValue().isInt32() ? new BsonInt32((int) bits) : new BsonInt64(bits);
            }
            return value;
        }
    }
}
